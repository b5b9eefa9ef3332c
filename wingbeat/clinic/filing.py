"""Whose session a live recording is. The game names its player, and that counts for more than the page's choice."""

import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from recorder.analysis.identity import players
from recorder.xdf.reader import read_xdf
from streams import catalog
from streams.errors import WingbeatError
from wingbeat.clinic.patients import sessions_of
from wingbeat.clinic.record import labels
from wingbeat.clinic.recordings import place_for
from wingbeat.profiles.profile import Profile


@dataclass(frozen=True)
class Mismatch:
    """The game's player is not the chosen patient. `owner` is the one patient here whose session it is."""

    words: str
    owner: Profile | None = None


def mismatch(ids: Sequence[str], chosen: Profile, profiles: Sequence[Profile]) -> Mismatch | None:
    """What is wrong with filing play by these profile ids under the chosen patient."""
    if set(ids) <= {chosen.id}:
        return None
    if len(ids) > 1:
        return Mismatch("More than one player has played in this recording, so it counts for nobody.")
    owner = next((profile for profile in profiles if profile.id == ids[0]), None)
    if not owner and _has_played_as(chosen, ids[0]):
        return None
    names = labels(profiles)
    name = names.get(chosen.folder, chosen.name)
    if owner:
        return Mismatch(f"The game's player is {names[owner.folder]}, not {name}.", owner)
    return Mismatch(f"The game's player is not known on this computer, and may not be {name}.")


def _has_played_as(profile: Profile, id: str) -> bool:
    """On another computer, a patient who was added here has another id. Their earlier sessions show it."""
    return any(session["profile"] == id for session in sessions_of(profile, deadline=0).sessions)


def file_rightly(path: Path, profiles: Sequence[Profile], seen: Sequence[str] = ()) -> tuple[Path, Mismatch | None]:
    """Move a finished recording to the patient who played it. Gives its place, and what the therapist must be told.

    A recording that began after its session names no player. The ids that were `seen` live then serve.
    """
    ids: list[str] = []
    with suppress(WingbeatError):  # the patient's page names a file that does not open
        ids = players(read_xdf(path, lambda spec: spec.name == catalog.EVENTS.name).events())
    wrong = mismatch(ids or seen, Profile(path.parent.parent), profiles)
    if wrong and wrong.owner:
        path = Path(shutil.move(path, place_for(path, wrong.owner.sessions, path.name)))
    return path, wrong
