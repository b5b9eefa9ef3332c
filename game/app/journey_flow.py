"""Where the journey joins a session: the home screen, a round's place and its worth, and the news at the end."""

from collections.abc import Sequence
from datetime import date

from game.app import journey_pictures
from game.app.canvas import Canvas
from game.app.host import Host
from game.app.journey_book import Wide, change, draw_flock, draw_map, icon_of
from game.app.journey_words import gift_words, place_name
from game.app.menu import Item, Menu
from game.app.window import App, Flow
from game.app.words import _
from game.journey.route import PLACES, Gift
from game.journey.travel import share_of_goal
from game.rules.base import AnyRound
from game.rules.definition import GameLevel
from game.view import art
from streams.games import DEFAULT_GAME
from streams.programme import Exercise

NEWS_SECONDS = 12.0  # then it goes on by itself: a tired patient need do nothing


def home(host: Host, title: str, items: Sequence[Item], note: str = "") -> Menu:
    """The first screen."""
    return Wide(title, items, journey_pictures.home(host), note=note)


def setting_for(host: Host, level: GameLevel) -> str:
    """The journey's place for the next round, or nothing where the level keeps its own landscape.

    A level that is named for the coast or the mountains is flown there in every second round.
    """
    own = level.landscape == "journey" or (level.landscape != PLACES[0] and host.progress.rounds % 2 == 0)
    return "" if own else host.progress.journey.here


def travel(host: Host, round: AnyRound, exercise: Exercise | None = None) -> None:
    """Move on by what this round did of the day's goal."""
    share = share_of_goal(round, host.prescription, exercise)
    journey = host.progress.journey.after(share, host.prescription, date.today())
    host.progress = host.progress.model_copy(update={"journey": journey})


def verdict(round: AnyRound) -> str:
    """The title of the rest after a round. It is kind, and praises only what happened."""
    if round.reason == "collision":
        return _("A crow was in the way")
    if round.reason == "tired" or not (round.repetitions or round.tries):
        return _("Time for a rest")
    if not round.repetitions:
        return _("Good tries!")
    return _("Well flown!") if round.level.game == DEFAULT_GAME else _("Well played!")


def counts(round: AnyRound) -> str:
    """What a round came to."""
    if round.level.game == DEFAULT_GAME:
        said = _("Movements: {count}. Coins: {coins}.").format(count=round.repetitions, coins=round.coins)
    else:
        said = _("Movements: {count}. Points: {points}.").format(count=round.repetitions, points=round.score)
    return f"{said} {_('Good tries: {count}.').format(count=round.tries)}" if round.tries else said


def tell_news(app: App) -> Flow:
    """A screen for a new bird, a new place and the ending. Returns the picture of all gifts, for the last screen."""
    news = app.host.progress.journey.news
    newest = {gift.kind: gift for gift in news}
    if "bird" in newest:
        yield from _hatched(app, newest["bird"])
    if "place" in newest:
        app.sound.play("star")
        yield _homecoming(app.host) if app.host.progress.journey.over else _arrival(app.host, newest["place"].name)
    if news:
        change(app, told=app.host.progress.journey.steps)
    return journey_pictures.at_end(app.host, news)


def _hatched(app: App, bird: Gift) -> Flow:
    def picture(canvas: Canvas, age: float) -> None:
        journey_pictures.draw_gift(canvas, bird, 320, 386, 244, age)

    items = [
        Item(_("Fly with {name}").format(name=bird.name.title()), True, icon_of(bird)),
        Item(_("Keep my bird"), False, icon_of(Gift("bird", art.chosen_bird()))),
    ]
    app.sound.play("star")
    if (yield Menu(gift_words(bird), items, picture, auto=NEWS_SECONDS, escape=False)):
        change(app, bird=bird.name)


def _arrival(host: Host, place: str) -> Menu:
    def picture(canvas: Canvas, age: float) -> None:
        draw_map(canvas, host.progress.journey, age, place)

    items = [Item(_("Go on"), True)]
    return Wide(place_name(place), items, picture, note=_("A new landscape is open!"), auto=NEWS_SECONDS, escape=True)


def _homecoming(host: Host) -> Menu:
    def picture(canvas: Canvas, age: float) -> None:
        draw_flock(canvas, host.progress.journey, age, "")

    done = sum(day.repetitions for day in host.progress.days.values())
    note = _("You made {count} movements. Every bird and every place is yours to keep.").format(count=done)
    return Wide(_("You have brought them all home!"), [Item(_("Go on"), True)], picture, note=note, escape=True)
