"""What the tests of outputs share."""

from streams import lsl
from streams.vocabulary import Command, Press


def shoot(age=0.0):
    """A movement made `age` seconds ago."""
    return Press(lsl.now() - age, Command.SHOOT)
