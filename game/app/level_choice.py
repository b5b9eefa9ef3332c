"""Choosing a game and one of its levels. What is still closed is grey, has a lock, and says when it opens."""

from collections.abc import Sequence
from functools import cache, lru_cache, partial

import pygame

from game.app.canvas import Box, Canvas
from game.app.host import Host
from game.app.icons import Icon, picture_of
from game.app.journey_pictures import flying
from game.app.means import means_of
from game.app.menu import Item, Menu
from game.app.window import App, Flow
from game.app.words import _
from game.contract import game_blamed, game_named
from game.journey.pictures import GAME_SIGNS, GREY, game_sign, porthole
from game.journey.route import PLACES
from game.rules.base import RATE
from game.rules.definition import GameLevel
from game.rules.player import play_step
from game.view import art, signs
from game.view.landscape import thumbnail
from game.view.palette import INK

PREVIEW = (94, 212, 452, 236)
PREVIEW_SECONDS = 4
CLOSED_SHOWN = 2  # a patient with one switch waits for the light to pass each


def suits(host: Host, level: GameLevel) -> bool:
    """Whether the patient's controls can play this level's game."""
    game, means = game_named(level.game), means_of(host)
    with game_blamed(level.game, game):
        return game.suits(means)


def is_closed(host: Host, level: GameLevel) -> bool:
    """Whether the journey has yet to reach the level's landscape. Each game's first level is always open."""
    if not host.progress.journey.is_closed(level.landscape):
        return False
    return level.name != next(other.name for other in host.levels() if other.game == level.game)


def _game_title(levels: Sequence[GameLevel], language: str) -> str:
    titles = {"flight": _("Fly"), "glide": _("Glide"), "carry": _("Carry"), "song": _("Sing"), "reach": _("Pick")}
    first = levels[0]
    return titles[first.game] if first.game in titles and len(levels) > 1 else first.text(language)[0]


def _game_icon(game: str) -> Icon:
    """What the game collects. A coin would not tell two games apart."""
    return partial(game_sign if game in GAME_SIGNS else _emblem, game)


@lru_cache(maxsize=32)
def _emblem(name: str, px: int) -> pygame.Surface:
    with game_blamed(name, game := game_named(name)):
        return game.view().emblem(px)


def _icon(level: GameLevel) -> Icon:
    """Its game on its landscape. Levels that share both are numbered by the menu."""
    return _scene_icon(level.game, level.landscape)


@cache
def _scene_icon(game: str, landscape: str) -> Icon:
    @lru_cache(maxsize=4)
    def picture(px: int) -> pygame.Surface:
        scene = (porthole(landscape, px) if landscape in PLACES else thumbnail(landscape, (px, px * 3 // 4))).copy()
        sign = picture_of(_game_icon(game), px * 2 // 3)
        scene.blit(sign, sign.get_rect(center=scene.get_rect().center))
        return scene

    return picture


def _preview(level: GameLevel, size: tuple[int, int], mirror: bool) -> pygame.Surface:
    """A frame of the level, as its simulated player plays it."""
    game, picture = game_named(level.game), pygame.Surface(size, 0, 32)
    with game_blamed(level.game, game):
        round, player, view = game.rules(level, 1), game.player(1.0), game.view()
        view.mirror = mirror
        for _step in range(PREVIEW_SECONDS * RATE):
            play_step(round, player)
            view.update(1 / RATE, round, round.drain().effects)
        view.draw(picture, round)
    return picture


class LevelMenu(Menu):
    """Each item's value is a list of levels: one, a game's, or none for the mix."""

    def __init__(self, title: str, items: Sequence[Item], host: Host) -> None:
        super().__init__(title, items, self._draw_level, escape=False)
        self.closed = {index for index, item in enumerate(items) if item.value and is_closed(host, item.value[0])}
        self._preview = lru_cache(maxsize=32)(lambda index, *how: _preview(self.items[index].value[0], *how))

    def choose(self, index: int) -> None:
        if index in self.closed:
            self.at = index  # its picture tells when it opens
        else:
            super().choose(index)

    def _draw_item(self, canvas: Canvas, index: int, box: Box) -> None:
        if index not in self.closed:
            super()._draw_item(canvas, index, box)
            return
        x, y, width, height = box
        canvas.panel(box, GREY)
        canvas.picture(art.icon("lock", canvas.px(44)), x + 62, y + height / 2 - 3)
        canvas.text(self.items[index].label, (x + 112, y + 2, width - 130, height - 8), 34)
        if index == self.at:
            canvas.picture(signs.marker(canvas.px(44), canvas.mirror), x - 16, y + height / 2 - 3)

    def _draw_level(self, canvas: Canvas, age: float) -> None:
        levels, window = self.items[self.at].value, canvas.rect(PREVIEW)
        if not levels:
            canvas.picture(flying(canvas, age, 200), 320, 340)
            about = "" if levels is False else _("Wingbeat chooses a new level for each round.")
        else:
            preview = self._preview(self.at, window.size, canvas.mirror)
            canvas.surface.blit(pygame.transform.grayscale(preview) if self.at in self.closed else preview, window)
            about = levels[0].text(self.app.language)[1]
            if self.at in self.closed:
                canvas.picture(art.badge("lock", canvas.px(110)), 320, 330)
                about = _("Opens in week {week} of your journey").format(week=PLACES.index(levels[0].landscape) + 1)
            pygame.draw.rect(canvas.surface, INK, window.inflate(4, 4), canvas.px(4), canvas.px(10))
        canvas.text(about, (96, 456, 448, 116), 26)


def _games(host: Host) -> list[list[GameLevel]]:
    """The levels that suit the patient, game by game: the open ones, then the next to open."""
    by_game: dict[str, list[GameLevel]] = {}
    for level in host.levels():
        if (host.abilities.eeg or not level.eeg) and suits(host, level):
            by_game.setdefault(level.game, []).append(level)
    games = []
    for levels in by_game.values():
        closed = sorted((one for one in levels if is_closed(host, one)), key=lambda one: PLACES.index(one.landscape))
        games.append([one for one in levels if one not in closed] + closed[:CLOSED_SHOWN])
    return games


def choose_level(app: App) -> Flow:
    """First the game, then its level."""
    host, back = app.host, Item(_("Back"), False)
    games = [Item(_game_title(levels, app.language), levels, _game_icon(levels[0].game)) for levels in _games(host)]
    while True:
        chosen = yield LevelMenu(_("What do you want to play?"), [Item(_("A mix of all"), []), *games, back], host)
        if chosen is False:
            return
        if len(chosen) > 1:
            items = [Item(level.text(app.language)[0], [level], _icon(level)) for level in chosen]
            chosen = yield LevelMenu(_game_title(chosen, app.language), [*items, back], host)
        if chosen is not False:
            host.progress = host.progress.model_copy(update={"level": chosen[0].name if chosen else ""})
            host.save()
            return
