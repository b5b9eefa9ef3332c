"""Changing to another movement or side, which is calibrated if it is new."""

from game.app import setup_flow
from game.app.choosing import pick, use
from game.app.coach import coach_of
from game.app.host import Host, Offer
from game.app.menu import Busy
from game.app.window import App, Flow
from game.app.words import _
from streams.drills import Choice
from streams.errors import WingbeatError
from streams.traits import HAND
from streams.vocabulary import Command


def may_choose(host: Host) -> bool:
    """Whether the sensors can see several movements, and the programme leaves the patient any say."""
    coach = coach_of(host)
    exercises = coach.exercises()
    return bool(coach.drills()) and not (exercises and all(exercise.movement for exercise in exercises))


def change_to(app: App, choice: Choice, way: Offer | bool) -> Flow:
    """`way` is the coach's. Returns whether it can now be played; if not, the choice before it is in use again."""
    coach = coach_of(app.host)
    before = coach.choice
    if failed := (yield from use(app, choice)):
        yield setup_flow.tell(failed)
    elif not isinstance(way, Offer) or (
        (yield from setup_flow.calibrate(app, way, seen_before=True)) and coach.has(choice)
    ):
        return True
    yield from use(app, before)
    return False


def choose_movement(app: App) -> Flow:
    """The patient's own movement and side, from the home screen."""
    coach = coach_of(app.host)
    usual = [HAND.movement(command) for command in Command] if coach.has(Choice()) else []
    if not (choice := (yield from pick(app, usual))):
        return
    way = yield Busy(_("Get ready"), lambda progress: coach.way_to(choice))
    if isinstance(way, WingbeatError) or not way:
        yield setup_flow.tell(
            way or WingbeatError(_("This exercise needs another sensor. Please tell your therapist."))
        )
    elif (yield from change_to(app, choice, way)):
        yield from use(app, choice, own=True)
