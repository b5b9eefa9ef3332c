"""EEG parsers on the PhysioNet recordings made harder, and on people whom no method was chosen on.

Usage: python -m benchmarks.eeg_robustness [weak] [faults] [days] [new]. All four are the default.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from tests.support import DATA, isolate_lsl

isolate_lsl()

import numpy as np  # noqa: E402
from threadpoolctl import threadpool_limits  # noqa: E402

from benchmarks.eeg_methods import Split, splits  # noqa: E402
from parsers.base import Parser  # noqa: E402
from parsers.eeg import montage  # noqa: E402
from parsers.registry import parser_class  # noqa: E402
from parsers.scoring import tally  # noqa: E402
from streams.model import Floats, Run, Track  # noqa: E402
from tests.eeg_recordings import EPOC, FEET, HANDS, blind, physionet_run  # noqa: E402

RESTED = ("S001", "S003", "S015")  # those with a separate minute of rest, run 1
FIRST_NEW = "S024"


def changed(run: Run, change: Callable[[Floats], Floats], labels: Sequence[str] = montage.MOTOR) -> Run:
    """These electrodes of the run, with other values."""
    track = run.track.pick(labels)
    return Run(Track(track.spec, track.times, change(track.values.astype(float))), run.cues)


def fitted(name: str, seen: list[Run]) -> Parser:
    """A parser calibrated with its default settings."""
    parser = parser_class(name)
    return parser(parser.Settings(), parser.fit(seen, parser.Settings()))


def counted(parser: Parser, run: Run) -> Floats:
    """Hits, trials, other commands, all commands, windows with a signal, and all windows, from a fresh start."""
    fresh = type(parser)(parser.settings, parser.calibration)
    fresh.history = []
    actions = fresh.run(blind(run))
    count = tally(actions, run, 0.5 if parser.cue_paced else 2.0)
    heard = np.isfinite([efforts[1] for efforts in fresh.history])
    return np.array([count.hits, count.trials, count.false, len(actions), heard.sum(), len(heard)], dtype=float)


def show(title: str, counts: Sequence[Floats]) -> None:
    """One line for the sum of several `counted`."""
    hits, trials, false, commands, heard, windows = np.sum(counts, axis=0)
    print(
        f"{title:44} {hits:.0f} of {trials:.0f} ({hits / trials:.1%}), {false:.0f} wrong, {commands:.0f} commands; "
        f"the gate passed {heard / windows:.0%}",
        flush=True,
    )


def _drowned(values: Floats) -> Floats:
    """With the person's own EEG played backwards on top, which has the same rhythms and follows no cue."""
    return values + values[::-1]


def weak() -> None:
    """`imagery` with less to go on: a weaker effect, few electrodes, or the hands' sides exchanged."""
    mirrored = {"up": "down", "down": "up"}
    kinds: dict[str, Callable[[Run], Run]] = {
        "own EEG added": lambda run: changed(run, _drowned),
        "C3, Cz, C4": lambda run: changed(run, np.copy, ("C3", "Cz", "C4")),
        "an EPOC's sites": lambda run: changed(run, np.copy, EPOC),
        "hands exchanged": lambda run: changed(Run(run.track, [(t, mirrored.get(c, c)) for t, c in run.cues]), np.copy),
    }
    for title, make in kinds.items():
        cases = splits(HANDS, (4, 8, 12))
        show(f"imagery, {title}", [counted(fitted("imagery", list(map(make, s))), make(u)) for s, u in cases])


def _faulty(kind: str, values: Floats) -> Floats:
    dice, column = np.random.default_rng(0), montage.MOTOR.index("FC1")
    if kind == "a dead electrode":
        values[:, column] = 0
    elif kind == "a noisy electrode":
        values[:, column] += dice.normal(0, 200, len(values))
    elif kind == "blinks":
        for row in range(0, len(values) - 64, 400):
            values[row : row + 64] += 600 * np.hanning(64)[:, None]
    return values


def _last_runs(name: str) -> Iterator[Split]:
    cases = splits(HANDS, (4, 8, 12)) if name == "imagery" else splits(FEET, (6, 10, 14), (5, 9, 13))
    for seen, unseen in list(cases)[2::3]:
        yield [changed(run, np.copy) for run in seen], unseen


def faults() -> None:
    """A fault that lasts through the parsed run: FC1 fails, or a blink of 600 µV comes every 2.5 s."""
    for name in ("imagery", "brain-switch"):
        cases = [(fitted(name, seen), unseen) for seen, unseen in _last_runs(name)]
        for kind in ("no fault", "a dead electrode", "a noisy electrode", "blinks"):
            counts = [counted(p, changed(run, lambda values, k=kind: _faulty(k, values))) for p, run in cases]
            show(f"{name}, {kind}", counts)


def _put_on_again(values: Floats) -> Floats:
    """The cap 0.3 of a step to the right, and each electrode's gain off by about 15%."""
    rows = values.reshape(len(values), 3, 7).copy()
    rows[..., :-1] += 0.3 * np.diff(rows, axis=-1)
    return np.asarray(rows.reshape(len(values), -1) * np.exp(np.random.default_rng(1).normal(0, 0.15, 21)))


def days() -> None:
    """The check at the start, on 20 s of a separate recording of rest. The last run is parsed."""
    for name, cues, numbers in (("imagery", HANDS, (4, 8, 12)), ("brain-switch", FEET, (6, 10, 14))):
        counts: dict[str, list[Any]] = {}
        for person in RESTED:
            if not all((DATA / "eeg" / f"{person}R{number:02}.edf").exists() for number in numbers):
                continue
            *seen, unseen, rest = (physionet_run(DATA, person, number, cues) for number in (*numbers, 1))
            parser = fitted(name, [changed(run, np.copy) for run in seen])
            for title, change in (("cap as it was", np.copy), ("cap moved", _put_on_again)):
                check = parser.check(changed(Run(rest.track.between(30, 50), []), change))
                checked = type(parser)(parser.settings, check.calibration or parser.calibration)
                for step, one in (("no check", parser), ("checked", checked)):
                    counts.setdefault(f"{name}, {title}, {step}", []).append(counted(one, changed(unseen, change)))
        for title, some in counts.items():
            show(title, some)


def new() -> None:
    """`imagery` for people from 24 on, with whichever runs there are: each in turn, calibrated on the others."""
    for title, numbers in (("imagined", (4, 8, 12)), ("executed", (3, 7, 11))):
        for person in sorted({file.name[:4] for file in DATA.glob("eeg/S???R??.edf") if file.name >= FIRST_NEW}):
            there = [number for number in numbers if (DATA / "eeg" / f"{person}R{number:02}.edf").exists()]
            runs = [physionet_run(DATA, person, number, HANDS) for number in there]
            if len(runs) > 1:
                counts = [counted(fitted("imagery", [r for r in runs if r is not run]), run) for run in runs]
                show(f"imagery, {person}, {title}", counts)


if __name__ == "__main__":
    PARTS: dict[str, Callable[[], None]] = {"weak": weak, "faults": faults, "days": days, "new": new}
    if not DATA.is_dir() or not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(f"{__doc__}The recordings must be in the folder that WINGBEAT_DATA names.")
    with threadpool_limits(1):
        for part in sys.argv[1:] or PARTS:
            PARTS[part]()
