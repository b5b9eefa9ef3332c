"""Tells from the fingers' efforts which one was played. A movement plays one finger, whatever comes along."""

from collections.abc import Collection, Mapping

CLEAR_LEAD = 0.15  # of effort over every other finger; a fist plays nothing


class PlayingHand:
    """Call `struck` at each step."""

    def __init__(self) -> None:
        self._struck: set[str] = set()
        self._left_over: set[str] = set()  # still bent from an earlier note
        self._peak = 0.0

    def next_note(self, held: Collection[str]) -> None:
        """A finger that is slow to let go must not stand in the way of the next."""
        self._left_over, self._peak = set(held), 0.0

    def struck(self, efforts: Mapping[str, float], held: Collection[str]) -> str:
        """The finger that has just taken the lead beyond its threshold; empty if none has."""
        self._struck.intersection_update(held)
        self._left_over.intersection_update(held)
        fresh = {finger: size for finger, size in efforts.items() if finger not in self._left_over}
        if not any(finger in held for finger in fresh):
            self._peak = 0.0
            return ""
        leader, *others = sorted(fresh, key=fresh.__getitem__, reverse=True)
        rising, self._peak = fresh[leader] >= self._peak, max(self._peak, fresh[leader])
        clear = all(fresh[leader] - fresh[other] >= CLEAR_LEAD for other in others)
        if leader in self._struck or leader not in held or not (rising and clear):
            return ""
        self._struck.add(leader)
        return leader
