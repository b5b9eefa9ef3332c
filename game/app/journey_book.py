"""The pages of "My journey": the map, the birds, the keepsakes and the days."""

from functools import partial

from game.app import journey_pictures
from game.app.canvas import Box, Canvas
from game.app.icons import Icon
from game.app.journey_pictures import Picture, bob, flying
from game.app.journey_words import place_name, week_words
from game.app.menu import Item, Menu
from game.app.window import App, Flow
from game.app.words import _
from game.journey import chart, pictures
from game.journey.route import BIRDS, GIFTS, PLACES, STEPS_A_WEEK, Gift
from game.journey.travel import Journey
from game.view import art
from game.view.palette import GOLD
from streams.games import DEFAULT_GAME

PAGE: Box = (70, 190, 740, 400)
CHOICES = (830, 380)  # left and width
MAP_WIDTH = 716


class Wide(Menu):
    """A menu with narrow choices, and a picture that stands in the journey's landscape with no card behind it."""

    framed = False

    def enter(self) -> None:
        super().enter()
        self.app.stage(DEFAULT_GAME)  # another game would put its own scenery behind

    def _boxes(self) -> list[tuple[int, Box]]:
        left, width = CHOICES
        return [(index, (left, top, width, height)) for index, (_x, top, _width, height) in super()._boxes()]


def icon_of(gift: Gift) -> Icon:
    """A bird or a place beside its name."""
    return partial(pictures.picture, gift)


def change(app: App, **changes: object) -> None:
    """Keep a change to the journey, and show it."""
    host = app.host
    host.progress = host.progress.model_copy(update={"journey": host.progress.journey.model_copy(update=changes)})
    art.choose_bird(host.progress.journey.bird)
    host.save()


def draw_map(canvas: Canvas, journey: Journey, age: float, lit: str) -> None:
    """The island with its places, and the bird where it has come to."""
    scale = MAP_WIDTH / chart.WIDTH

    def on_page(x: float, y: float) -> tuple[float, float]:
        return 440 + (x - chart.WIDTH / 2) * scale, 386 + (y - chart.HEIGHT / 2) * scale

    canvas.panel(PAGE)
    canvas.picture(chart.chart(canvas.px(MAP_WIDTH), journey.steps, canvas.mirror), 440, 386)
    for place, stop in zip(PLACES, chart.STOPS, strict=True):
        x, y = on_page(*stop)
        if place == lit:
            canvas.picture(pictures.disc(canvas.px(104), GOLD), x, y)
        if journey.is_closed(place):
            canvas.picture(pictures.disc(canvas.px(52), pictures.GREY), x, y)
            canvas.picture(art.icon("lock", canvas.px(30)), x, y - 1)
        else:
            canvas.picture(pictures.porthole(place, canvas.px(84)), x, y)
    weeks = journey.steps / STEPS_A_WEEK
    x, y = on_page(*chart.spot(weeks))
    leftward = chart.spot(weeks + 0.1)[0] < chart.spot(weeks)[0]
    bird = art.bird(canvas.px(66), 0.2 if canvas.still else age * 0.7, mirror=leftward != canvas.mirror)
    canvas.picture(bird, x, y - 26 + bob(canvas, age, 3))


def draw_flock(canvas: Canvas, journey: Journey, age: float, lit: str) -> None:
    """All birds in three rows. Those that have not hatched are shadows."""
    canvas.panel(PAGE)
    for number, name in enumerate(BIRDS):
        row, column = (0, number + 0.5) if number < 4 else (1, number - 4) if number < 9 else (2, number - 8.5)
        x, y = 160 + 140 * column, 266 + 120 * row
        if name == lit:
            canvas.picture(pictures.disc(canvas.px(136), GOLD), x, y)
        if name in journey.birds:
            canvas.picture(flying(canvas, age if name == lit or journey.over else 0.3, 100, name), x, y)
        else:
            canvas.picture(pictures.shadow(Gift("bird", name), canvas.px(84)), x, y)


def _album(app: App) -> Picture:
    def draw(canvas: Canvas, age: float) -> None:
        progress = app.host.progress
        canvas.panel(PAGE)
        found = progress.journey.found("keepsake")
        for number, gift in enumerate(gift for gift in GIFTS if gift.kind == "keepsake"):
            sprite = (
                pictures.picture(gift, canvas.px(80)) if gift.name in found else pictures.shadow(gift, canvas.px(60))
            )
            canvas.picture(sprite, 132 + 88 * (number % 8), 254 + 102 * (number // 8))
        canvas.picture(art.star(canvas.px(50)), 390, 544)
        canvas.text(str(progress.stars), (420, 518, 110, 52), 36)

    return draw


def _choose_bird(app: App) -> Flow:
    journey = app.host.progress.journey
    items = [Item(name.title(), name, icon_of(Gift("bird", name))) for name in journey.birds]
    menu: Menu = Wide(
        _("Who flies with you?"), items, lambda canvas, age: draw_flock(canvas, journey, age, items[menu.at].value),
        escape=False, start=journey.birds.index(journey.bird) if journey.bird in journey.birds else 0,
    )  # fmt: skip
    if name := (yield menu):
        change(app, bird=name)


def _choose_place(app: App) -> Flow:
    journey = app.host.progress.journey
    items = [Item(place_name(place), place, icon_of(Gift("place", place))) for place in journey.places]
    menu: Menu = Wide(
        _("Where do you want to fly?"), items, lambda canvas, age: draw_map(canvas, journey, age, items[menu.at].value),
        escape=False, start=journey.places.index(journey.here),
    )  # fmt: skip
    if place := (yield menu):
        change(app, place=place)


def _keepsakes(app: App) -> Flow:
    yield Wide(_("Keepsakes"), [Item(_("Back"), False)], _album(app), escape=False)


def _days(app: App) -> Flow:
    yield Menu(_("My days"), [Item(_("Back"), False)], journey_pictures.calendar(app.host), escape=False)


def book(app: App) -> Flow:
    """The map, from which the other pages open."""

    def picture(canvas: Canvas, age: float) -> None:
        draw_map(canvas, app.host.progress.journey, age, app.host.progress.journey.here)

    while True:
        journey = app.host.progress.journey
        items = [
            Item(_("Back"), False),
            Item(_("Birds"), _choose_bird, "birds"),
            Item(_("Places"), _choose_place, icon_of(Gift("place", journey.here))),
            Item(_("Keepsakes"), _keepsakes, "collection"),
            Item(_("My days"), _days, pictures.day_tick),
        ]
        page = yield Wide(week_words(journey), items, picture, note=place_name(journey.here), escape=False)
        if not page:
            return
        yield from page(app)
