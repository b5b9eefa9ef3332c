"""Real glove recordings of the single fingers play `song`.

Usage: python -m benchmarks.song FOLDER of the public recordings
"""

import sys
from collections import Counter
from pathlib import Path

from game.song.measures import findings
from tests.game.playing import events_of, stamped
from tests.game.song.gloved import glove_trials, play_trials
from tests.recordings import GLOVE
from wingbeat.profiles.calibration import fit

TAUGHT = 3  # trials of each finger, as in the guided calibration


def main(data: Path) -> None:
    """For each person: the fingers learned, what became of the seven later trials of each, and the drag."""
    total: Counter[str] = Counter()
    for person in range(1, 5):
        runs, later = glove_trials(data, person, TAUGHT)
        mapping = fit("fingers", runs)
        round, counts = play_trials(mapping, GLOVE, later, 100)
        measures = {measure.key: measure.value for measure in findings(stamped(events_of(round))).measures}
        print(f"S{person}: {mapping.calibration.summary} {dict(counts)}; other fingers {measures['other_fingers']}")
        total += counts
    print(f"All: {dict(total)} of {total.total()}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
