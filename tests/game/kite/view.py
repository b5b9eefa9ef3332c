import pygame

from game.view.base import GameView
from game.view.palette import INK

RED = (170, 20, 30)


class KiteView(GameView):
    def draw(self, surface, round):
        self.backdrop(surface, round.landscape)
        width, height = surface.get_size()
        pygame.draw.circle(surface, INK, (width / 2, height * (0.8 - 0.6 * round.wind)), height / 12, 3)
        pygame.draw.circle(surface, RED, (width / 2, height * (0.8 - 0.6 * round.pull)), height / 20)
