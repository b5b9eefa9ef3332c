"""How often the caseload flags simulated courses of eight weeks.

Takes the first seed and the number of seeds. The rule's limits were chosen on seeds 0 to 199.
"""

import sys

from tests.wingbeat.flags.courses import DAYS, DECLINES, SORTS, course, flags_on, summary

LOOKS = range(6, DAYS, 7)  # the therapist looks once a week


def shares(sort: str, seeds: range, fall: float | None = None) -> str:
    """Of the courses of one sort, how many carry each flag."""
    found = dict.fromkeys(("range at the end", "range at any look", "adherence", "strong pain"), 0)
    for seed in seeds:
        sessions = [summary(visit) for visit in course(sort, seed, fall)]
        looks = [flags_on(day, sessions) for day in (LOOKS[-1:] if fall else LOOKS)]
        found["range at the end"] += "Range falling" in looks[-1]
        found["range at any look"] += any("Range falling" in flags for flags in looks)
        found["adherence"] += "Under half the prescribed days" in looks[-1] or any("No ses" in f for f in looks[-1])
        found["strong pain"] += "Strong pain" in looks[-1]
    return ", ".join(f"{name} {count / len(seeds):.1%}" for name, count in found.items())


def main(first: int = 10_000, count: int = 500) -> None:
    """A line for each sort, and for falls of a given size."""
    seeds = range(first, first + count)
    for sort in SORTS:
        print(f"{sort}: {shares(sort, seeds)}")
    for fall in (0.2, 0.3, 0.4):
        print(f"a fall of {fall:.0%}: {shares(DECLINES[0], seeds, fall).partition(',')[0]}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
