"""From the home screen through rounds and rests to the end of a session."""

from collections.abc import Callable
from dataclasses import dataclass

from game.app import journey_book, journey_flow, journey_pictures, setup_flow
from game.app.canvas import Canvas
from game.app.first_lesson import FirstLesson
from game.app.gauge import Reach
from game.app.host import Host
from game.app.level_choice import choose_level, is_closed, suits
from game.app.means import commands_of, means_of
from game.app.menu import Busy, Item, Menu
from game.app.round_screen import RoundScreen
from game.app.window import App, Flow
from game.app.words import _, retold
from game.contract import game_blamed, game_named
from game.rules.base import AnyRound
from game.rules.definition import GameLevel
from game.rules.level import DEFAULT_LEVEL
from streams.errors import WingbeatError
from streams.traits import traits_of

SHORTEST_LAST_ROUND = 15.0  # seconds; less would hardly hold a target


@dataclass(frozen=True)
class Wishes:
    """What the command line asked for. `seconds` is of play, for the whole session."""

    seed: int
    level: GameLevel | None = None
    seconds: float | None = None
    label: str = ""
    observer: Callable[[AnyRound], None] | None = None


def next_level(host: Host) -> GameLevel:
    """The prescribed level, else the patient's choice, else the open ones in turn that suit their control."""
    levels, able = host.levels(), host.abilities
    by_name = {level.name.casefold(): level for level in levels}
    wanted = host.prescription.exercise.strip().casefold()
    if wanted and wanted not in by_name:
        raise WingbeatError(
            f"The prescription asks for the level {host.prescription.exercise!r}, which is not here. "
            f"Ask your therapist to choose one of {', '.join(by_name)}."
        )
    special = "glide" if able.steer else "left-right" if able.cue_paced else "one-switch" if able.eeg else ""
    if wanted and not suits(host, by_name[wanted]):
        raise WingbeatError(_("This exercise needs another sensor. Please tell your therapist."))
    by_name = {name: level for name, level in by_name.items() if suits(host, level)}
    if chosen := by_name.get(wanted or host.progress.level.casefold()) or by_name.get(special):
        return chosen
    usual = [level for level in by_name.values() if level.in_mix and not is_closed(host, level)]
    return usual[host.progress.rounds % len(usual)] if host.progress.rounds and usual else by_name[DEFAULT_LEVEL]


def _goal_met(host: Host) -> bool:
    today, goal = host.progress.today, host.prescription
    return today.repetitions >= goal.repetitions or today.seconds >= goal.minutes * 60


def _round_seconds(host: Host, level: GameLevel) -> float:
    """The level's and the prescription's length, or what is left of the day's minutes if that is less."""
    seconds = level.round_seconds(host.prescription)
    if _goal_met(host):
        return seconds
    left = host.prescription.minutes * 60 - host.progress.today.seconds
    return min(seconds, max(left, SHORTEST_LAST_ROUND))


def _round(host: Host, level: GameLevel, seed: int, seconds: float) -> AnyRound:
    able, game = host.abilities, game_named(level.game)
    holds = means_of(host).held if game.reads_efforts else None
    with game_blamed(level.game, game):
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


def _fly(app: App, screen: RoundScreen) -> Flow:
    """One round with its pauses. However it ends, it is counted. Returns False if the patient wants to stop."""
    host, round = app.host, screen.round
    screen.app = app
    try:
        while (outcome := (yield screen)) == "pause":
            host.event("pause", reason="user")
            items = [Item(_("Fly on"), True), Item(_("Finish for today"), False)]
            if not (yield Menu(_("Taking a break"), items, escape=True)):
                return False
            if screen.playing:  # else the round resumes by itself, once the signal is back
                host.event("resume")
        with game_blamed(round.level.game, game_named(round.level.game)):
            round.finish(outcome)
        return True
    finally:
        host.playing = False
        round.finish("stopped")
        screen.flush()
        app.sound.music(None)
        if round.time:
            host.progress = host.progress.after(
                round.repetitions, round.time, round.stars, round.difficulty, round.level.game
            )
            journey_flow.travel(host, round)
            host.adapt(round.results)
            host.save()


def straight(app: App, wishes: Wishes) -> Flow:
    """One round at once, with no menus."""
    host, level = app.host, wishes.level or next_level(app.host)
    if failed := (yield Busy(_("Get ready"), lambda progress: host.begin_session(level, wishes.seed))):
        raise failed
    round = _round(host, level, wishes.seed, wishes.seconds or level.seconds or host.prescription.minutes * 60)
    try:
        yield from _fly(app, RoundScreen(round, Reach(), unattended=True, label=wishes.label, observer=wishes.observer))
    finally:
        host.end_session(reason=round.reason, repetitions=round.repetitions, active_seconds=round.time)


class Rest(Menu):
    """The round's stars and the prescribed rest. Flying on is offered when the rest is over."""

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
            self.items[0] = Item(_("Fly on"), True)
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


def session(app: App, wishes: Wishes) -> Flow:
    """Rounds with rests between, until the goal is met or the patient stops."""
    host, reach, rounds = app.host, Reach(), list[AnyRound]()
    try:
        level = wishes.level or next_level(host)
    except WingbeatError as error:
        yield setup_flow.tell(error)
        return False
    app.stage(level.game)
    yield from setup_flow.quick_check(app)
    if failed := (yield Busy(_("Get ready"), lambda progress: host.begin_session(level, wishes.seed))):
        yield setup_flow.tell(failed)
        return False
    reason, extra = "stopped", _goal_met(host)
    try:
        while True:
            yield from first_lesson(app, level)
            left = wishes.seconds - sum(round.time for round in rounds) if wishes.seconds else float("inf")
            seconds = min(_round_seconds(host, level), left)
            rounds.append(round := _round(host, level, wishes.seed + len(rounds), seconds))
            week = host.progress.journey.week
            if not (yield from _fly(app, RoundScreen(round, reach, observer=wishes.observer))):
                break
            if round.time >= left or (_goal_met(host) and not extra):
                reason = "goal" if _goal_met(host) else "time"
                break
            if not (yield Rest(round, host.prescription.rest_seconds, host.progress.journey.week > week)):
                break
            level = wishes.level or next_level(host)
        hurts = yield from _feeling(host)
    finally:
        done = sum(round.repetitions for round in rounds)
        host.end_session(reason=reason, repetitions=done, active_seconds=sum(round.time for round in rounds))
    problem = yield Busy(_("Saving"), lambda progress: host.exchange())
    gifts = yield from journey_flow.tell_news(app)
    title = _("Today's goal is reached!") if _goal_met(host) else _("Well done. Every movement counts.")
    note = _("Please tell your therapist about the pain.") if hurts else _("Movements: {count}").format(count=done)
    items = [Item(_("Close"), True), Item(_("Back to the start"), False)]
    app.sound.play("fanfare")
    return (yield Menu(title, items, gifts, note=retold(str(problem)) if problem else note, escape=True))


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
        app.toast(retold(str(problem)))
    while True:
        if not host.preferences.control and not host.abilities.commands:
            yield from setup_flow.choose_control(app)
        items = [Item(_("Play"), session)]
        items += [] if host.prescription.exercise or wishes.level else [Item(_("Choose a level"), choose_level)]
        items.append(Item(_("My journey"), journey_book.book, "map"))
        if any(traits_of(source).practice for source in host.sources()):
            items.append(Item(_("Practise"), setup_flow.practise))
        items += [Item(_("Settings"), setup_flow.settings), Item(_("Close"), None)]
        title = _("Hello, {name}!").format(name=host.name)
        chosen = yield journey_flow.home(host, title, items, note=host.prescription.note)
        if chosen is None or (yield from (session(app, wishes) if chosen is session else chosen(app))):
            return
