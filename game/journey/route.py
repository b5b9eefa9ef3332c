"""What lies along the way. Each week has seven steps, so that any prescribed day reaches one at least."""

from dataclasses import dataclass
from typing import Literal

from game.view.birds import FIRST_BIRD

Kind = Literal["nest", "keepsake", "egg", "bird", "place"]


@dataclass(frozen=True)
class Leg:
    """One week: its landscape, the two keepsakes that lie there, and the bird that hatches."""

    place: str
    keepsakes: tuple[str, str]
    bird: str


@dataclass(frozen=True)
class Gift:
    """What one step brings. `name` is a keepsake's, a bird's (also for its egg) or a place's."""

    kind: Kind
    name: str = ""


LEGS = (
    Leg("meadow", ("clover", "ladybird"), "sunny"),
    Leg("forest", ("acorn", "toadstool"), "fern"),
    Leg("coast", ("shell", "crab"), "finn"),
    Leg("lavender", ("honey", "butterfly"), "lila"),
    Leg("mountains", ("crystal", "cowbell"), "otto"),
    Leg("lake", ("lily", "boat"), "kiki"),
    Leg("autumn", ("apple", "leaf"), "maple"),
    Leg("desert", ("cactus", "jug"), "zara"),
    Leg("jungle", ("pineapple", "hibiscus"), "rio"),
    Leg("snow", ("snowflake", "mitten"), "yuki"),
    Leg("blossom", ("cherries", "lantern"), "rosa"),
    Leg("clouds", ("rainbow", "kite"), "goldie"),
)
HOME = "festival"  # where the journey ends
PLACES = (*(leg.place for leg in LEGS), HOME)
BIRDS = (FIRST_BIRD, *(leg.bird for leg in LEGS))


def _week(leg: Leg, next_place: str) -> tuple[Gift, ...]:
    first, second = (Gift("keepsake", name) for name in leg.keepsakes)
    nest = Gift("nest")
    return first, nest, Gift("egg", leg.bird), second, nest, Gift("bird", leg.bird), Gift("place", next_place)


GIFTS = tuple(gift for leg, place in zip(LEGS, PLACES[1:], strict=True) for gift in _week(leg, place))
WEEKS = len(LEGS)
STEPS_A_WEEK = len(GIFTS) // WEEKS
