"""What every part shares: LSL set-up, inlets and outlets, the vocabulary, and how stored files are read."""

from streams import moves

moves.install()
