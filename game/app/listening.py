"""How menus hear a hand that is slow or tired, or whose sensor has slipped."""

import math
from collections.abc import Sequence

from game.app.host import SeenMotion, SourceView
from game.app.words import _
from streams.traits import traits_of
from streams.vocabulary import Command

STIRRING = 0.14  # the effort at which a movement is under way
GENTLE = 0.25  # the effort that is enough in a menu
CLEAR = 1.5  # times any other command's effort
GENTLE_SECONDS = 0.35  # without growing: longer than a tremor, and a strong movement gets to give its own command
GROWTH = 0.03
QUIET_SECONDS = 0.5  # between two movements, so that a swing past rest is not a second one
LONGEST_SECONDS = 8.0  # an effort that lasts longer is a rest that has shifted, and nothing waits for it
LAG_SECONDS = 1.0  # a parser may give its command this long before the movement is plain without it
UNHEARD, UNHEARD_SECONDS = 3, 45.0


def _takes_gently(source: SourceView) -> bool:
    """Whether a small effort of this source is a small movement, and not noise."""
    traits = traits_of(source)
    return source.active and traits.graded and not (traits.imagined or traits.pointing)


def gentle_efforts(sources: Sequence[SourceView]) -> dict[Command, float]:
    """Each command's effort, from the sources whose small movements count in a menu."""
    efforts: dict[Command, float] = {}
    for source in filter(_takes_gently, sources):
        for command, effort in source.efforts.items():
            efforts[command] = max(effort, efforts.get(command, 0.0))
    return efforts


class GentleKeys:
    """Gives a command for a movement that stops short of its threshold. Each movement counts once."""

    def __init__(self) -> None:
        self._lasted: float | None = None  # of the movement under way
        self._quiet = self._steady = self._peak = 0.0
        self._answered = False
        self._owed: set[Command] = set()  # the parser may yet give these for a movement that has had its answer

    @property
    def under_way(self) -> bool:
        """Whether a movement has begun and is not yet released."""
        return self._lasted is not None and self._lasted < LONGEST_SECONDS

    def spend(self) -> None:
        """The movement under way was meant for the screen before."""
        if self.under_way and not self._answered:
            self._answered, self._owed = True, set(Command)

    def accepts(self, command: Command) -> bool:
        """A parser has given this command. False if its movement has been answered already."""
        late = self.under_way and command in self._owed
        self._answered, self._owed = True, set()
        self._lasted, self._quiet = self._lasted or 0.0, 0.0
        return not late

    def step(self, dt: float, sources: Sequence[SourceView]) -> Command | None:
        """Call each frame."""
        efforts = gentle_efforts(sources)
        ranked = sorted(efforts.values(), reverse=True)
        first, second = (*ranked, 0.0, 0.0)[:2]
        self._follow(dt, first)
        if first < max(GENTLE, CLEAR * second) or first > self._peak + GROWTH:
            self._peak, self._steady = first, 0.0
            return None
        self._steady += dt
        if self._answered or self._steady < GENTLE_SECONDS:
            return None
        command = max(efforts, key=lambda one: efforts[one])
        self._answered, self._owed = True, {command}
        return command

    def _follow(self, dt: float, effort: float) -> None:
        self._quiet = 0.0 if effort >= STIRRING else self._quiet + dt
        if self._quiet >= QUIET_SECONDS:
            self._lasted, self._answered, self._owed = None, False, set()
        elif effort >= STIRRING or self._lasted is not None:
            self._lasted = (self._lasted or 0.0) + dt


class Stirring:
    """Movements as the sensor sees them, without any calibration: a sign that somebody is there."""

    def __init__(self) -> None:
        self.motion: SeenMotion | None = None
        self.used = False  # the movement under way has chosen something, so its command must not choose again
        self._now = self._quiet = 0.0
        self._began: float | None = None
        self._told = False
        self._heard = -math.inf  # when the last command came
        self._unheard: list[float] = []  # when movements ended that gave no command

    @property
    def under_way(self) -> bool:
        """Whether a movement has begun and is not yet released."""
        return self._began is not None and self._now - self._began < LONGEST_SECONDS

    @property
    def unheard(self) -> bool:
        """Whether the last few movements all gave no command."""
        return len(self._unheard) >= UNHEARD and self._now - self._unheard[-UNHEARD] < UNHEARD_SECONDS

    def heard(self) -> None:
        """A command has come, or a new screen: the movement under way is accounted for, and counting starts anew."""
        self._heard, self._unheard = self._now, []

    def step(self, dt: float, motion: SeenMotion | None) -> bool:
        """Call each frame. True once for each movement that is more than a twitch and has given no command."""
        self._now, self.motion = self._now + dt, motion
        moving = bool(motion and motion.moving)
        self._quiet = 0.0 if moving else self._quiet + dt
        if self._began is None:
            self._began = self._now if moving else None
            return False
        unanswered = self._heard < self._began - LAG_SECONDS
        if self._quiet >= QUIET_SECONDS:
            if self._told and unanswered:
                self._unheard = [*self._unheard[-UNHEARD:], self._now]
            self._began, self._told, self.used = None, False, False
        elif moving and unanswered and not self._told and self._now - self._began >= GENTLE_SECONDS:
            self._told = True
            return True
        return False


class RestNotes:
    """What to say about a rest position that has shifted. The parser mends it."""

    SHOWN_SECONDS = 3.0

    def __init__(self) -> None:
        self.words = ""
        self._shifts: dict[str, int] = {}
        self._left = 0.0

    def step(self, dt: float, sources: Sequence[SourceView]) -> None:
        """Call each frame, then read `words`."""
        used = [source for source in sources if source.active]
        shifted = any(source.rest_shifts > self._shifts.get(source.key, 0) for source in used)
        self._shifts = {source.key: source.rest_shifts for source in sources}
        self._left = self.SHOWN_SECONDS if shifted else self._left - dt
        if any(source.rest_in_doubt for source in used):
            self.words = _("Relax for a moment")
        else:
            self.words = _("Wingbeat has found your new resting position") if self._left > 0 else ""
