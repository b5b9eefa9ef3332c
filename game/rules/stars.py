"""Stars for doing what was asked."""

FEWEST = 4  # targets; a shorter round is judged as if it had so many
TWO, THREE = 0.5, 0.7  # shares of the targets; the difficulty settles just above the second


def stars_for(done: int, asked: int, whole: bool) -> int:
    """One for taking part, two for half of what was asked, and three for most of it in a `whole` round."""
    share = done / max(asked, FEWEST)
    return 1 + (share >= TWO) + (share >= THREE and whole)
