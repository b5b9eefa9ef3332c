"""What a patient's sensors, keys or switch can give a game."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Means:
    """Movements are named as their parser names them: by command, or such as "ring" for a finger."""

    graded: frozenset[str] = frozenset()  # the movements whose size is known
    held: frozenset[str] = frozenset()  # those that can be kept up and let go: graded ones, keys, buttons, poses
    pressed: frozenset[str] = frozenset()  # those that give a command whenever the patient wants
    grips: frozenset[str] = frozenset()  # those of the held ones that close the hand
    position: bool = False  # a pointer
    steer: bool = False  # a steered height
