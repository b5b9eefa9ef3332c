"""The journey on the home screen, in a rest and at the end of a session."""

import math
from collections.abc import Callable, Sequence
from datetime import date, timedelta

import pygame

from game.app.canvas import Canvas
from game.app.host import Host
from game.app.journey_words import gift_words, week_words
from game.app.words import _
from game.journey import pictures
from game.journey.route import GIFTS, STEPS_A_WEEK, WEEKS, Gift
from game.journey.travel import Journey
from game.view import art
from game.view.palette import GOLD, INK, MUTED, PAPER

Picture = Callable[[Canvas, float], None]

CALENDAR_WEEKS = 3
NEST_WIDTH = 460
SITTING = 0.45  # the point of a wingbeat at which the wings are folded
MOST_SHOWN = 3  # gifts side by side


def flying(canvas: Canvas, age: float, px: float, name: str = "") -> pygame.Surface:
    """A bird that beats its wings, unless motion is reduced."""
    return art.bird(canvas.px(px), 0.2 if canvas.still else age * 0.7, mirror=canvas.mirror, name=name)


def bob(canvas: Canvas, age: float, height: float = 4) -> float:
    """A slow rise and fall."""
    return 0.0 if canvas.still else height * math.sin(age * 2.4)


def draw_trail(canvas: Canvas, journey: Journey, left: float, y: float, width: float, age: float) -> None:
    """This week's gifts along a bar. Those to come are shadows, and the next one stirs."""
    first = min(journey.week, WEEKS - 1) * STEPS_A_WEEK
    pitch = width / (STEPS_A_WEEK + 0.4)
    size, share = pitch * 0.8, (journey.way - first) / STEPS_A_WEEK
    start = left + pitch * 0.4
    canvas.bar((left, y - 9, start + pitch * (STEPS_A_WEEK - 0.5) - left, 18), 0)
    # The gold runs in the gaps between the discs, so that every round moves it visibly.
    whole, part = divmod(share * STEPS_A_WEEK, 1)
    gap_begins = start + pitch * (whole - 0.5) + size / 2 if whole else left
    end = gap_begins + part * (start + pitch * (whole + 0.5) - size / 2 - gap_begins)
    if share > 0.001:
        canvas.bar((left, y - 9, max(min(end + 6, left + width - pitch / 2) - left, 18), 18), 1)
    for number, gift in enumerate(GIFTS[first : first + STEPS_A_WEEK]):
        x, reached = start + pitch * (number + 0.5), first + number < journey.steps
        is_next = first + number == journey.steps
        at = y + bob(canvas, age, 3) * is_next
        canvas.picture(pictures.disc(canvas.px(size), GOLD if reached else PAPER if is_next else pictures.GREY), x, at)
        _draw_small(canvas, gift, reached, size, x, at)


def _draw_small(canvas: Canvas, gift: Gift, reached: bool, size: float, x: float, y: float) -> None:
    if gift.kind == "place":  # the week's aim is no secret
        canvas.picture(pictures.picture(gift, canvas.px(size * 1.15)), x, y)
        if not reached:
            canvas.picture(art.badge("lock", canvas.px(size * 0.5)), x + size * 0.34, y + size * 0.34)
        return
    px = canvas.px(size * (0.62 if gift.kind == "bird" else 0.68))
    canvas.picture(pictures.picture(gift, px) if reached else pictures.shadow(gift, px), x, y)


def draw_nest(canvas: Canvas, journey: Journey, x: float, rim: float, age: float) -> None:
    """The patient's bird in its nest, with the egg that has not hatched yet."""
    eggs = journey.found("egg")[len(journey.found("bird")) :]
    back, front = pictures.nest(canvas.px(NEST_WIDTH), len(journey.found("nest")), "".join(eggs), canvas.mirror)
    _, top, width, height = pictures.NEST_BOX
    middle = rim + (top + height / 2) * NEST_WIDTH / width
    canvas.picture(back, x, middle)
    bird = art.bird(canvas.px(150), SITTING, mirror=canvas.mirror)
    canvas.picture(bird, x - (34 if eggs else 4), rim - 28 + bob(canvas, age, 2))
    canvas.picture(front, x, middle)


def _days_played(host: Host) -> int:
    monday = date.today() - timedelta(date.today().weekday())
    return sum(monday <= day <= date.today() for day in host.progress.days)


def _draw_tick(canvas: Canvas, x: float, y: float, size: float, done: bool) -> None:
    canvas.picture(pictures.day_tick(canvas.px(size)) if done else pictures.disc(canvas.px(size * 0.6)), x, y)


def _draw_today(canvas: Canvas, host: Host, left: float, y: float) -> None:
    canvas.picture(art.icon("movement", canvas.px(32)), left + 16, y)
    canvas.text(
        f"{host.progress.today.repetitions} / {host.prescription.repetitions}", (left + 36, y - 20, 140, 40), 28
    )


def home(host: Host) -> Picture:
    """The nest in the open, over a card with the week, today's repetitions, the days played and the trail."""

    def draw(canvas: Canvas, age: float) -> None:
        journey = host.progress.journey
        draw_nest(canvas, journey, 430, 364, age)
        for number, name in enumerate([bird for bird in journey.birds if bird != art.chosen_bird()][-2:]):
            x, y = ((140, 290), (716, 250))[number]
            canvas.picture(flying(canvas, age + number * 0.6, 92, name), x, y + bob(canvas, age + number, 6))
        canvas.panel((70, 446, 740, 146))
        canvas.text(week_words(journey), (88, 454, 250, 42), 28)
        _draw_today(canvas, host, 366, 475)
        days, played = host.prescription.days_per_week, _days_played(host)
        for number in range(days):
            _draw_tick(canvas, 774 - 33 * (days - 1 - number), 475, 30, number < played)
        draw_trail(canvas, journey, 92, 537, 696, age)

    return draw


def draw_gift(canvas: Canvas, gift: Gift, x: float, y: float, size: float, age: float) -> None:
    """Something new, in its glory."""
    canvas.picture(pictures.glory(canvas.px(size * 1.5)), x, y)
    sprite = flying(canvas, age, size, gift.name) if gift.kind == "bird" else pictures.picture(gift, canvas.px(size))
    canvas.picture(sprite, x, y + bob(canvas, age))


def at_rest(host: Host, stars: int) -> Picture:
    """The round's stars, the session's latest gift, and the trail."""

    def draw(canvas: Canvas, age: float) -> None:
        journey = host.progress.journey
        if journey.news:
            draw_gift(canvas, journey.news[-1], 416, 290, 112, age)
        canvas.picture(flying(canvas, age, 160), 226 if journey.news else 320, 288)
        for index in range(3):
            lit = index < stars and (canvas.still or age > 0.4 * (index + 1))
            canvas.picture(art.star(canvas.px(104), lit), 200 + 120 * index, 440 - 14 * (index == 1))
        draw_trail(canvas, journey, 88, 538, 464, age)

    return draw


def at_end(host: Host, gifts: Sequence[Gift]) -> Picture:
    """What the session has brought, or else the nest, and what comes next."""

    def draw(canvas: Canvas, age: float) -> None:
        journey, shown = host.progress.journey, gifts[-MOST_SHOWN:]
        pitch = 456 / max(len(shown), 1)
        for number, gift in enumerate(shown):
            left = 92 + pitch * number
            draw_gift(canvas, gift, left + pitch / 2, 318, min(150, pitch / 1.5), age + number)
            canvas.text(gift_words(gift), (left + 4, 430, pitch - 8, 64), 30 if len(shown) == 1 else 24)
        if not shown:
            draw_nest(canvas, journey, 320, 380, age)
        draw_trail(canvas, journey, 88, 538, 464, age)

    return draw


def calendar(host: Host) -> Picture:
    """Today's goal, and the last weeks with a tick for each day played. Other days are simply empty."""

    def draw(canvas: Canvas, age: float) -> None:
        progress, goal, today = host.progress, host.prescription, date.today()
        done = progress.today.repetitions
        canvas.text(_("Today: {done} of {goal}").format(done=done, goal=goal.repetitions), (96, 204, 448, 48), 32)
        canvas.bar((104, 254, 432, 28), done / goal.repetitions)
        monday = today - timedelta(today.weekday())
        columns = range(7)[:: -1 if canvas.mirror else 1]  # a week reads from the left, also on a mirrored screen
        for column, letters in zip(columns, _("Mo Tu We Th Fr Sa Su").split(), strict=False):
            canvas.text(letters, (96 + 64 * column, 296, 64, 30), 21, MUTED)
        for number in range(7 * CALENDAR_WEEKS):
            day = monday + timedelta(number - 7 * (CALENDAR_WEEKS - 1))
            x, y = 128 + 64 * columns[number % 7], 356 + 58 * (number // 7)
            if day == today:
                canvas.picture(pictures.disc(canvas.px(58), GOLD), x, y)
            if day in progress.days:
                _draw_tick(canvas, x, y, 44, True)
            else:
                canvas.text(str(day.day), (x - 26, y - 18, 52, 36), 22, INK if day == today else MUTED)
        week = _("This week: {done} of {goal} days").format(done=_days_played(host), goal=goal.days_per_week)
        canvas.text(week, (96, 520, 448, 48), 24)

    return draw
