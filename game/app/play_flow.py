"""From the home screen through rounds and rests to the end of a session."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from game.app import choosing, choosing_flow, journey_book, journey_flow, journey_pictures, setup_flow, weekly_flow
from game.app.canvas import Canvas
from game.app.coach import coach_of
from game.app.first_lesson import FirstLesson
from game.app.gauge import Reach
from game.app.host import Host
from game.app.level_choice import choose_level
from game.app.level_mix import next_level
from game.app.means import commands_of, means_of
from game.app.menu import Busy, Item, Menu
from game.app.programme_flow import Agenda
from game.app.round_screen import RoundScreen
from game.app.window import App, Flow
from game.app.words import _, explained
from game.contract import game_blamed, game_named
from game.rules.base import AnyRound
from game.rules.definition import GameLevel
from streams.errors import WingbeatError
from streams.traits import traits_of


@dataclass(frozen=True)
class Wishes:
    """What the command line asked for. `seconds` is of play, for the whole session."""

    seed: int
    level: GameLevel | None = None
    seconds: float | None = None
    label: str = ""
    observer: Callable[[AnyRound], None] | None = None


def _round(host: Host, level: GameLevel, seed: int, seconds: float) -> AnyRound:
    able, game = host.abilities, game_named(level.game)
    with game_blamed(level.game, game):
        holds = game.holds(means_of(host)) if game.reads_efforts else None
        round = game.rules(
            level, seed, commands_of(host), steer=able.steer, cue_paced=able.cue_paced, holds=holds,
            difficulty=host.progress.difficulty_in(level.game), limits=host.prescription.limits, seconds=seconds,
        )  # fmt: skip
    round.setting = journey_flow.setting_for(host, level)
    return round


def first_lesson(app: App, level: GameLevel) -> Flow:
    """A game's wordless lesson, until the patient has once taken part in it."""
    host = app.host
    if not game_named(level.game).has_lesson or level.game in host.progress.taught:
        return
    if (yield FirstLesson(lambda: _round(host, level, 0, 0))):
        host.progress = host.progress.model_copy(update={"taught": [*host.progress.taught, level.game]})


def _fly(app: App, screen: RoundScreen, agenda: Agenda | None = None) -> Flow:
    """One round with its pauses. However it ends, it is counted. Returns False if the patient wants to stop."""
    host, round = app.host, screen.round
    screen.app = app
    blamed = partial(game_blamed, round.level.game, game_named(round.level.game))
    try:
        while (outcome := (yield screen)) == "pause":
            host.event("pause", reason="user")
            items = [Item(_("Play on"), True), Item(_("Finish for today"), False)]
            if not (yield Menu(_("Taking a break"), items, escape=True)):
                return False
            if screen.playing:  # else the round resumes by itself, once the signal is back
                host.event("resume")
        with blamed():
            round.finish(outcome)
        return True
    finally:
        host.playing = False
        with blamed():
            round.finish("stopped")
        screen.flush()
        app.sound.music(None)
        if round.time:
            host.progress = host.progress.after(
                round.repetitions, round.time, round.stars, round.difficulty, round.level.game
            )
            journey_flow.travel(host, round, agenda.exercise if agenda else None)
            if agenda:
                agenda.credit(round)
            host.adapt(round.threshold_results)
            host.save()


def straight(app: App, wishes: Wishes) -> Flow:
    """One round at once, with no menus."""
    host, level = app.host, wishes.level or next_level(app.host)
    if failed := (yield Busy(_("Get ready"), lambda progress: host.begin_session(level, wishes.seed))):
        raise failed
    level = Agenda(host, level).on_side(level)
    round = _round(host, level, wishes.seed, wishes.seconds or level.seconds or host.prescription.minutes * 60)
    try:
        yield from _fly(app, RoundScreen(round, Reach(), unattended=True, label=wishes.label, observer=wishes.observer))
    finally:
        host.end_session(reason=round.reason, repetitions=round.repetitions, active_seconds=round.time)


class Rest(Menu):
    """The round's stars and the prescribed rest. Playing on is offered when the rest is over."""

    def __init__(self, round: AnyRound, seconds: float, opened: bool) -> None:
        note = _("A new landscape is open!") if opened else journey_flow.counts(round)
        items = [Item(_("Keep resting"), "rest"), Item(_("Finish for today"), False)]
        super().__init__(journey_flow.verdict(round), items, note=note)
        self.seconds, self._round = seconds, round

    def enter(self) -> None:
        self.picture = journey_pictures.at_rest(self.app.host, self._round.stars)
        self.app.sound.play("fanfare" if self._round.repetitions or self._round.tries else "pause")

    def choose(self, index: int) -> None:
        if self.items[index].value != "rest":
            super().choose(index)

    def update(self, dt: float) -> None:
        super().update(dt)
        if self.age >= self.seconds and self.items[0].value == "rest":
            self.items[0] = Item(_("Play on"), True)
            self.app.sound.play("go")

    def draw(self, canvas: Canvas) -> None:
        super().draw(canvas)
        if self.age < self.seconds:
            canvas.bar((610, 560, 600, 26), self.age / self.seconds)


def _feeling(host: Host) -> Flow:
    items = [
        Item(_("Fine"), {"pain": 0, "tiredness": 0}),
        Item(_("A little tired"), {"pain": 0, "tiredness": 1}),
        Item(_("Very tired"), {"pain": 0, "tiredness": 2}),
        Item(_("Some pain"), {"pain": 1}),  # says nothing of tiredness
        Item(_("Tired, with some pain"), {"pain": 1, "tiredness": 2}),
        Item(_("Strong pain"), {"pain": 2}),
    ]
    if answer := (yield Menu(_("How do you feel?"), items, escape={})):
        host.event("feeling", **answer)
    return answer.get("pain") == 2


def _farewell(host: Host, rounds: Sequence[AnyRound], goal_met: bool) -> tuple[str, str, str]:
    """The last screen's title, note and sound. Minutes can run out with no movement, and that earns no praise."""
    done, tries = sum(round.repetitions for round in rounds), sum(round.tries for round in rounds)
    note = (_("Good tries: {count}.") if tries and not done else _("Movements: {count}")).format(count=done or tries)
    if goal_met and (tries or host.progress.today.repetitions):
        return _("Today's goal is reached!"), note, "fanfare"
    if done or tries:
        return _("Well done. Every movement counts."), note, "fanfare"
    return _("That is all right"), _("We try again another day."), "pause"


def session(app: App, wishes: Wishes) -> Flow:
    """The day's exercises, in rounds with rests between, until the goal is met or the patient stops."""
    host, reach, rounds = app.host, Reach(), list[AnyRound]()
    try:
        agenda = Agenda(host, wishes.level)
        level = yield from agenda.prepare(app)
    except WingbeatError as error:
        yield setup_flow.tell(error)
        return False
    if not level:
        return False
    if failed := (yield Busy(_("Get ready"), lambda progress: host.begin_session(level, wishes.seed))):
        yield setup_flow.tell(failed)
        return False
    reason = "stopped"
    try:
        while level:
            reach = Reach() if agenda.arrived else reach
            yield from agenda.before_round(app)
            yield from first_lesson(app, level := agenda.on_side(level))
            left = wishes.seconds - sum(round.time for round in rounds) if wishes.seconds else float("inf")
            seconds = min(agenda.round_seconds(level), left)
            rounds.append(round := _round(host, level, wishes.seed + len(rounds), seconds))
            week = host.progress.journey.week
            if not (yield from _fly(app, RoundScreen(round, reach, observer=wishes.observer), agenda)):
                break
            if round.time >= left or agenda.finished:
                reason = "goal" if agenda.goal_met else "time" if round.time >= left else reason
                break
            if not (yield Rest(round, host.prescription.rest_seconds, host.progress.journey.week > week)):
                break
            level = yield from agenda.prepare(app)
        hurts = yield from _feeling(host)
    finally:
        agenda.tell_recording()
        done = sum(round.repetitions for round in rounds)
        host.end_session(reason=reason, repetitions=done, active_seconds=sum(round.time for round in rounds))
    problem = yield Busy(_("Saving"), lambda progress: host.exchange())
    gifts = yield from journey_flow.tell_news(app)
    title, note, sound = _farewell(host, rounds, agenda.goal_met)
    note = _("Please tell your therapist about the pain.") if hurts else note
    items = [Item(_("Close"), True), Item(_("Back to the start"), False)]
    app.sound.play(sound)
    return (yield Menu(title, items, gifts, note=explained(problem) if problem else note, escape=True))


def _choices(host: Host, wishes: Wishes) -> list[Item]:
    """What the therapist has left to the patient, and their bests once there are any."""
    coach, items = coach_of(host), []
    levels = [exercise.level for exercise in coach.exercises()] or [host.prescription.exercise]
    if not wishes.level and not all(levels):
        items.append(Item(_("Choose a level"), choose_level))
    if choosing_flow.may_choose(host):
        items.append(Item(_("Choose a movement"), choosing_flow.choose_movement, "exercise"))
    if coach.weekly_checks():
        items.append(Item(_("Your bests"), weekly_flow.bests, "bests"))
    return items


def whole(app: App, wishes: Wishes, damage: WingbeatError | None = None) -> Flow:
    """Everything, from the first start on. On later starts one action begins the session.

    `damage` is why the last player could not be opened.
    """
    host = app.host
    if damage:
        yield setup_flow.tell(damage)
    while not host.name:
        yield from setup_flow.choose_player(app, by_itself=not damage)
    if problem := (yield Busy("Wingbeat", lambda progress: host.exchange())):
        app.toast(explained(problem))
    while True:
        if not host.preferences.control and not host.abilities.commands:
            yield from setup_flow.choose_control(app)
        yield from setup_flow.before_home(app)
        yield from choosing.use(app, coach_of(host).own)  # a programme may have ended on another movement
        items = [Item(_("Play"), session), *_choices(host, wishes)]
        items.append(Item(_("My journey"), journey_book.book, "map"))
        if any(traits_of(source).practice for source in host.sources()):
            items.append(Item(_("Practise"), setup_flow.practise))
        items += [Item(_("Settings"), setup_flow.settings), Item(_("Close"), None)]
        title = _("Hello, {name}!").format(name=host.name)
        chosen = yield journey_flow.home(host, title, items, note=host.prescription.note)
        if chosen is None or (yield from (session(app, wishes) if chosen is session else chosen(app))):
            return
