"""Visits the screens of a patient who has come far: every path from the home screen, then those behind a sensor."""

from contextlib import closing
from dataclasses import replace
from datetime import date, datetime, timedelta
from types import SimpleNamespace

from game.app import camera_flow, choosing, journey_flow, play_flow, setup_flow, teaching, weekly_flow
from game.app.gauge import Reach
from game.app.host import EarlierCalibration, Offer, Outcome
from game.app.menu import Busy, Menu, Naming
from game.app.round_screen import RoundScreen
from game.app.stored import Progress
from game.app.weekly_result import CheckResult
from game.rules.level import all_levels
from parsers.eeg.common import WHAT_TO_TRY
from parsers.registry import default_traits
from streams.drills import all_drills
from streams.errors import WingbeatError
from streams.vocabulary import Command
from streams.weekly import Figure, WeeklyCheck
from tests.game.journey.travelling import after_steps

DEPTH = 3
PARSERS = ("finger", "emg", "myo-pose", "pointer", "brain-switch", "imagery")
FAULT = "No armband was heard. Charge it, unplug it, move it to wake it, and close Myo Connect. Set `address`."
EEG_SUMMARY = (
    "On trials it had not seen, the switch caught 9 of 30, after 1.5 s, with 2.5 false clicks a minute. "
    f"Chance would catch 8. {WHAT_TO_TRY}"
)


def screens(app):
    """Each has been entered, and is the app's screen until the next is asked for."""
    host = app.host
    host.progress = Progress(journey=after_steps(30, told=30), taught=[level.game for level in all_levels()])
    host.detect = lambda: [Offer("Leap Motion", name, None, True, default_traits(name)) for name in PARSERS[:3]]
    host.earlier_calibrations = lambda: [
        EarlierCalibration(str(n), datetime(2026, 9, n, 9, 5), "LeapMotion (finger)", 8, 9) for n in (28, 29)
    ]
    host.players = lambda: ["Zoë", "李明", "محمد"]
    host.lesson = host.choose_player = host.new_player = host.restore_calibration = _refuse
    kept, seen, paths = (host.preferences, host.progress), set(), [()]
    for path in paths:
        with closing(play_flow.whole(app, play_flow.Wishes(seed=1))) as flow:
            screen = _follow(app, flow, path)
            if screen and (name := name_of(screen)) not in seen:
                seen.add(name)
                yield screen
                if isinstance(screen, Menu) and len(path) < DEPTH:
                    paths += [(*path, at) for at, item in enumerate(screen.items) if not isinstance(item.value, dict)]
        if (host.preferences, host.progress) != kept:
            host.preferences, host.progress = kept
            app.apply_preferences()
    for screen in _others(app):
        yield _entered(app, screen)


def name_of(screen):
    return (type(screen), getattr(screen, "title", ""), *(item.label for item in getattr(screen, "items", ())))


def _refuse(*_):
    raise WingbeatError(FAULT)


def _entered(app, screen):
    app._show(screen)
    return screen


def _follow(app, flow, path):
    """The screen to which these choices lead; None if they end the flow."""
    answers, answer = list(path), None
    try:
        while True:
            screen = _entered(app, flow.send(answer))
            if isinstance(screen, Busy):
                screen.wait()
                screen.update(0)
                answer = screen.result
            elif answers:
                answer = screen.items[answers.pop(0)].value
            else:
                return screen
    except StopIteration:
        return None


def _lesson(parser):
    return SimpleNamespace(
        traits=default_traits(parser), commands=tuple(Command), stream="Sensor", offer=Offer("Sensor", parser),
        signal=lambda seconds: None, problem=lambda: FAULT, cue=lambda cue: None, motion=lambda: None,
        stopping=lambda: 0, stirring=lambda: None,
    )  # fmt: skip


def _others(app):
    host, app.hands_on = app.host, True
    yield Naming("Zoë", 10)
    yield camera_flow.Consent()
    yield next(play_flow._feeling(host))
    for level in {level.game: level for level in reversed(all_levels())}.values():
        yield RoundScreen(round := play_flow._round(host, level, 1, 20), Reach())
        round.repetitions = 12
        yield play_flow.Rest(round, 10, False)
    host.progress = Progress(journey=after_steps(30, told=20))
    yield from journey_flow.tell_news(app)
    for parser in PARSERS:
        lesson = _lesson(parser)
        (preview := teaching.Preview(lesson, setup_flow._("Choose another way to play"))).app = app
        preview.update(0)
        yield preview
        yield teaching.TryOut(Command.UP, lesson.traits)
        yield from setup_flow._movements(app, lesson)
        outcome = Outcome(False, 3, 9, EEG_SUMMARY, alike=(("up", "down"),), unlearned=tuple(Command))
        yield setup_flow._verdict(host, lesson, outcome, False, 1)
        yield setup_flow._verdict(host, lesson, replace(outcome, set_aside=True), False, 1)
        yield next(setup_flow._after_failed_check(app, lesson, outcome))
        if lesson.traits.imagined:
            yield teaching.briefing(lesson, weekly_flow.prompts("hold", Command), setup_flow._("A quick check"))
    drills = list(all_drills().values())
    host.coach.drills = lambda lesson=None: drills[:9]
    yield next(choosing.pick(app, drills[0].movements))
    yield next(choosing.choose_side(app))
    yield weekly_flow.CheckOffering(choosing.Shown(drills[0].movements))
    figures = dict.fromkeys(("range", "hold", "speed"), Figure(value=40))
    check = WeeklyCheck(day=date.today(), movement="wrist-up", sensor="leap", channels=(), unit="degrees", **figures)
    yield CheckResult([check.model_copy(update={"day": date.today() - timedelta(7)}), check], 10)
