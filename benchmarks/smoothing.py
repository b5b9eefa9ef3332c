"""Each parser's own delay: from a signal that changes at once and in full to the command, in the signal's time.

Each parser is calibrated on one synthetic example and run on five others, with the person's reaction taken out.
"""

from importlib import import_module
from typing import Any

import numpy as np

from input.simulated_eeg import REACTION_SECONDS
from parsers.base import Parser
from parsers.registry import BUILT_IN
from parsers.scoring import tally
from streams.model import Run, Track
from streams.vocabulary import GO, cued_command
from tests.support import isolate_lsl
from wingbeat.profiles.calibration import fit

ONSET_SECONDS = 1.0  # the simulated hand's reaction and movement are over by then
RUNS = 5


def example(name: str, seed: int) -> tuple[Run, dict[str, Any]]:
    """A parser's synthetic, cued recording and its settings."""
    module = import_module(f"tests.parsers.examples.{name.replace('-', '_')}")
    return module.example(seed), getattr(module, "SETTINGS", {})


def instant(run: Run, kind: str) -> Run:
    """The run with each cue at the very moment at which the signal makes its whole change."""
    times, values, cues = run.track.times, run.track.values.copy(), dict(run.cues)
    for start, stop, cue in run.spans():
        if not cued_command(cue):
            continue
        first, plateau, last = np.searchsorted(times, [start, start + ONSET_SECONDS, stop])
        onset = times[first]
        if kind == "eeg":  # the simulated rhythms change from one sample to the next
            onset = start + REACTION_SECONDS
        elif kind == "pointer":  # the whole stroke or click in one report
            values[first], values[first + 1 : last] = values[first:last].sum(axis=0), 0
        elif kind != "pose":
            values[first:plateau] = values[plateau : 2 * plateau - first]
        cues[float(onset)] = cues.pop(start)
    return Run(Track(run.track.spec, times, values), sorted(cues.items()))


def delays(parser: Parser, run: Run) -> list[float]:
    """To each command; for continuous control, to half effort."""
    trials = [(start, stop, command) for start, stop, cue in run.spans() if (command := cued_command(cue))]
    for start, _, _ in trials if parser.cue_paced else ():
        parser.cue(start, GO)
    parser.history = []
    actions = parser.run(run)
    if not parser.continuous:
        return list(tally(actions, run, grace=2.0).delays)
    history, found = np.array(parser.history), []
    for start, stop, command in trials:
        times, efforts = history[:, 0], history[:, 1 + parser.calibration.commands.index(command)]
        found += list(times[(times >= start) & (times < stop) & (efforts >= 0.5)][:1] - start)
    return found


def main() -> None:
    """Print the figures."""
    isolate_lsl()
    for name in BUILT_IN:
        run, settings = example(name, 0)
        mapping, found = fit(name, [run], settings), []
        for seed in range(1, RUNS + 1):
            parser = mapping.build()
            found += delays(parser, instant(example(name, seed)[0], parser.kind))
        low, median, high = 1000 * np.percentile(found, (10, 50, 90))
        method = mapping.calibration.model.get("method", "")
        print(f"{name:<13} median {median:4.0f} ms, 10% to 90%: {low:.0f} to {high:.0f} ms, of {len(found)}  {method}")


if __name__ == "__main__":
    main()
