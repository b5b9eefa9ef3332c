"""A simulated player: it looks at a round as a patient looks at the screen, and says what it does."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from game.rules.base import AnyRound
from streams.vocabulary import Command

HELD_FROM = 0.5  # the simulated player's threshold


@dataclass(frozen=True)
class Intent:
    """What a player does in one step. What is None stays as it was."""

    press: Command | None = None
    height: float | None = None
    efforts: Mapping[str, float] | None = None
    place: tuple[float, float] | None = None


class SimulatedPlayer:
    """Makes no mistakes, and takes `seconds` for each movement."""

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds

    def act(self, round: Any) -> Intent:
        """Called before each step, with a round of the player's own game."""
        raise NotImplementedError


def play_step(round: AnyRound, player: SimulatedPlayer) -> Intent:
    """Let the player act, and one step pass. Returns what the player did."""
    intent = player.act(round)
    carry_out(round, intent)
    round.step()
    return intent


def carry_out(round: AnyRound, intent: Intent) -> None:
    """Give the round what a perfect sensor would make of this."""
    if intent.press is not None:
        round.press(intent.press)
    if intent.height is not None:
        round.steer(intent.height)
    if intent.efforts is not None:
        round.exert(intent.efforts, [name for name, size in intent.efforts.items() if size >= HELD_FROM])
    if intent.place is not None:
        round.point(*intent.place)
