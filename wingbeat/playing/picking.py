"""Gives the screen that chooses between several streams what it asks of a session."""

from collections.abc import Sequence

from wingbeat.live.session import Session


class StreamPicker:
    """`game.app.stream_choice.Picker` on a real session."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def undecided(self) -> tuple[str, Sequence[str]] | None:
        return self._session.controls.undecided()

    def listen_to(self, key: str, stream: str) -> None:
        self._session.controls.listen_to(key, stream)

    def keep(self, key: str, stream: str) -> None:
        profile = self._session.profile
        if profile and (mapping := profile.mapping(key)):
            profile.save_mapping(mapping.model_copy(update={"settings": mapping.settings | {"stream": stream}}))
            self._session.reload()  # which also tells a recording, so that its report takes the same stream
