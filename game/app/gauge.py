"""How the sources are doing: their signal, how near each movement is to its trigger, and its size over time."""

from collections.abc import Sequence
from statistics import median

import pygame

from game.app.canvas import Canvas
from game.app.figure import figure
from game.app.host import SourceView
from game.app.listening import GENTLE, gentle_efforts
from game.app.wording import declared_words
from game.app.words import _, explained
from game.view import art
from game.view.palette import GOLD, PAPER
from streams.traits import traits_of
from streams.vocabulary import ATTEMPT, Command

TRIGGER_AT = 0.65  # of the bar
FRESH, RECENT, SHRUNK = 8, 5, 0.7  # the last 5 movements under 70% of the first 8 bring a rest


def troubled(sources: Sequence[SourceView]) -> SourceView | None:
    """The first source in use that has no signal."""
    return next((source for source in sources if source.active and source.state != "live"), None)


def advice(source: SourceView) -> tuple[str, str]:
    """What to do about a source that is not live, as a title and a note."""
    traits = traits_of(source)
    if source.state == "hidden" and traits.out_of_view:
        return declared_words(traits, traits.out_of_view), _("The game goes on by itself.")
    if source.state == "waiting":
        return _("Waiting for {stream}").format(stream=source.stream), _("Switch the device on and plug it in.")
    if source.state in ("lost", "hidden"):
        return _("The signal of {stream} is lost").format(stream=source.stream), _("Check the cable or the battery.")
    return _("{stream} cannot be used").format(stream=source.stream), explained(source.message)


def nearness(sources: Sequence[SourceView]) -> dict[Command, float]:
    """Each command's effort as a share of its threshold, for the sources in use."""
    shares: dict[Command, float] = {}
    for source in sources:
        for command, effort in source.efforts.items() if source.active and not traits_of(source).pointing else ():
            shares[command] = max(shares.get(command, 0.0), effort / (source.thresholds[command] or 1))
    return {command: shares[command] for command in Command if command in shares}


def _chosen_movement(sources: Sequence[SourceView], command: Command, px: int) -> pygame.Surface | None:
    """The picture of the movement behind a command, once a side is chosen: an arrow does not say "open your hand"."""
    traits = next((traits_of(source) for source in sources if source.active and command in source.efforts), None)
    return figure(traits.movement(command), 1.0, px, traits.side) if traits and traits.side else None


def draw_gauges(
    canvas: Canvas, sources: Sequence[SourceView], top: float = 648, only: Sequence[Command] = tuple(Command)
) -> None:
    """A bar for each command, with a line where it fires."""
    shares = {command: share for command, share in nearness(sources).items() if command in only}
    for index, (command, share) in enumerate(shares.items()):
        left = 640 - len(shares) * 150 + index * 300
        canvas.panel((left + 6, top, 288, 62), GOLD if share >= 1 else PAPER)
        canvas.picture(art.icon(command.value, canvas.px(36)), left + 42, top + 29)
        room = 0
        if picture := _chosen_movement(sources, command, canvas.px(50)):
            canvas.picture(picture, left + 94, top + 29)
            room = 56
        canvas.bar((left + 72 + room, top + 15, 204 - room, 28), share * TRIGGER_AT, mark=TRIGGER_AT)


def draw_menu_gauges(canvas: Canvas, sources: Sequence[SourceView]) -> None:
    """Small bars under a menu's picture. Their line is where a gentle movement is enough."""
    shares = nearness(sources)
    for command, effort in gentle_efforts(sources).items():
        shares[command] = max(shares[command], effort / GENTLE)
    for index, (command, share) in enumerate(shares.items()):
        left = 320 - len(shares) * 84 + index * 168
        canvas.panel((left + 2, 594, 164, 46), GOLD if share >= 1 else PAPER)
        picture = _chosen_movement(sources, command, canvas.px(32))
        canvas.picture(picture or art.icon(command.value, canvas.px(26)), left + 26, 615)
        canvas.bar((left + 46, 604, 108, 22), share * TRIGGER_AT, mark=TRIGGER_AT)


class Reach:
    """Notes the peak of each movement over a whole session."""

    def __init__(self) -> None:
        self._peaks: dict[tuple[str, Command], list[float]] = {}
        self._rising: dict[tuple[str, Command], float] = {}
        self.fell_short: tuple[str, Command] | None = None  # source and movement, in the frame of the praise

    def watch(self, sources: Sequence[SourceView]) -> str:
        """Call each frame. Returns a word of encouragement when an attempt has just fallen short."""
        word, self.fell_short = "", None
        for source in (source for source in sources if source.active and traits_of(source).graded):
            for command, effort in source.efforts.items():
                key = (source.key, command)
                if effort > ATTEMPT:
                    self._rising[key] = max(effort, self._rising.get(key, 0.0))
                elif effort < ATTEMPT / 2 and key in self._rising:
                    peak = self._rising.pop(key)
                    if source.state == "live" and not self._rising:  # alone, so no side effect of another movement
                        self._peaks.setdefault(key, []).append(peak)
                        if peak < source.thresholds[command]:
                            word, self.fell_short = _("Good try! A little further."), key
        return word

    def shrunk(self) -> bool:
        """Whether a movement has lost range. Each time it is True, counting starts again after the first eight."""
        for peaks in self._peaks.values():
            if len(peaks) >= FRESH + RECENT and median(peaks[-RECENT:]) < SHRUNK * median(peaks[:FRESH]):
                for own in self._peaks.values():
                    del own[FRESH:]
                return True
        return False
