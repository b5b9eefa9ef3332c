"""The EEG pictures. Each fills the rectangle that it is given, and tells nothing by colour alone."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Protocol

import pygame

from game.view import art, text
from game.view.palette import ACCENT, GOLD, GOOD, INK, MUTED, PAPER, css

POSES = 24
SKIN = "#f0bf94"
_FINGERS = ((36, 50), (54, 58), (72, 54), (89, 42))  # from the index finger outward: x and length


class ElectrodeView(Protocol):
    """`place` is in steps of the 10-10 system from Cz, to the right and to the front."""

    @property
    def label(self) -> str: ...
    @property
    def state(self) -> str: ...
    @property
    def place(self) -> tuple[int, int] | None: ...


def _limb(path: str, width: float) -> str:
    return "".join(
        f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{size}" stroke-linecap="round"/>'
        for colour, size in ((css(INK), width + 5), (SKIN, width))
    )


@lru_cache(maxsize=2 * (POSES + 1))
def _hand(height: int, pose: int, left: bool) -> pygame.Surface:
    closed = pose / POSES
    shapes = [
        f'<path d="M44 160V136Q27 126 27 104V74H98V106Q98 126 84 136V160Z" fill="{SKIN}" stroke="{css(INK)}" '
        'stroke-width="2.5" stroke-linejoin="round"/>'
    ]
    for x, length in _FINGERS:
        # Seen from the palm, a finger shortens as it bends, and then its tip comes down over the palm.
        spread = (x - 60) * 0.3 * (1 - closed)
        knuckle = 74 - length * 0.55 * math.cos(closed * 1.35)
        tip = knuckle - length * 0.45 * math.cos(closed * math.pi) * (1 + 0.2 * closed)
        joint = f"{x + spread / 2:.1f} {knuckle:.1f}"
        shapes.append(_limb(f"M{x} 76L{joint}M{joint}L{x + spread + 0.1:.1f} {tip:.1f}", 13))
    shapes.append(_limb(f"M36 118L{2 + 56 * closed:.1f} {84 + 8 * closed:.1f}", 14))
    surface = art.paint("".join(shapes), (height * 124 // 164, height), (-10, 0, 124, 164))
    return surface if left else pygame.transform.flip(surface, True, False)


def draw_hands(surface: pygame.Surface, area: pygame.Rect, left: float, right: float) -> None:
    """The patient's two palms, each from open (0) to a fist (1)."""
    height = round(min(area.height, area.width * 0.62))
    for closed, share in ((left, 0.25), (right, 0.75)):
        hand = _hand(height, round(min(max(closed, 0), 1) * POSES), share < 0.5)
        surface.blit(hand, hand.get_rect(center=(area.left + share * area.width, area.centery)))


def draw_bar(surface: pygame.Surface, area: pygame.Rect, effort: float, threshold: float) -> None:
    """An upright bar with a line at the threshold, and a star on top while the bar is over it."""
    star = art.star(area.width * 0.6, effort >= threshold)
    surface.blit(star, star.get_rect(midtop=area.midtop))
    tube = pygame.Rect(0, 0, area.width * 0.6, area.height - star.get_height() * 1.2)
    tube.midbottom = area.midbottom
    full, edge = max(1.25, 1.25 * threshold), max(area.width // 30, 2)
    height = round(tube.height * min(max(effort / full, 0), 1))
    pygame.draw.rect(surface, PAPER, tube)
    pygame.draw.rect(surface, GOOD if effort >= threshold else ACCENT, (tube.x, tube.bottom - height, tube.w, height))
    pygame.draw.rect(surface, INK, tube, edge)
    line = pygame.Rect(area.x, tube.bottom - tube.height * threshold / full - 2 * edge, area.width, 4 * edge)
    pygame.draw.rect(surface, GOLD, line)
    pygame.draw.rect(surface, INK, line, edge)


def _spots(electrodes: Sequence[ElectrodeView]) -> list[tuple[float, float]]:
    """Places within a circle of radius 1, with y downward; a plain grid if any name is unknown."""
    places = [electrode.place for electrode in electrodes if electrode.place]
    if len(places) < len(electrodes):
        side = math.ceil(math.sqrt(len(electrodes)))
        return [
            ((n % side + 0.5) * 1.4 / side - 0.7, (n // side + 0.5) * 1.4 / side - 0.7) for n in range(len(electrodes))
        ]
    # The rows of the 10-10 system narrow toward the forehead and the neck.
    return [(x / 4.7 * math.sqrt(1 - (y / 4.7) ** 2) * (1.5 if abs(y) == 4 else 1), -y / 4.7) for x, y in places]


def draw_head(surface: pygame.Surface, area: pygame.Rect, electrodes: Sequence[ElectrodeView]) -> None:
    """A head from above, nose up. A good electrode is a dark disc; a poor one is a gold square."""
    radius, centre = min(area.size) * 0.46, pygame.Vector2(area.center) + pygame.Vector2(0, area.height * 0.03)
    nose = [centre + radius * pygame.Vector2(x, y) for x, y in ((-0.13, -0.97), (0, -1.14), (0.13, -0.97))]
    pygame.draw.polygon(surface, MUTED, nose)
    for side in (-1, 1):
        pygame.draw.aacircle(surface, MUTED, centre + pygame.Vector2(side * radius * 0.96, 0), radius * 0.13)
    pygame.draw.aacircle(surface, PAPER, centre, radius)
    pygame.draw.aacircle(surface, MUTED, centre, radius, 3)
    spots = [centre + radius * pygame.Vector2(spot) for spot in _spots(electrodes)]
    gaps = [one.distance_to(other) for index, one in enumerate(spots) for other in spots[:index] if one != other]
    size = max(min([radius * 0.28, *gaps]) * 0.48, radius * 0.07)
    for electrode, spot in sorted(zip(electrodes, spots, strict=True), key=lambda pair: pair[0].state != "good"):
        if good := electrode.state == "good":
            pygame.draw.aacircle(surface, GOOD, spot, size)
        else:
            box = pygame.Rect(spot.x - size, spot.y - size, 2 * size, 2 * size)
            pygame.draw.rect(surface, GOLD, box)
            pygame.draw.rect(surface, INK, box, 2)
        name = text.label(electrode.label[-4:], size * 0.75, PAPER if good else INK)
        surface.blit(name, name.get_rect(center=spot))
