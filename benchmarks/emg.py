"""`emg` over several sittings of public recordings: calibrate on one, check with the start of another, parse the rest.

Usage: emg [uncut] [brief] [light] [days]. docs/figures.md describes the tasks.
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from streams import catalog
from streams.model import Floats, Run, Track
from streams.vocabulary import Press
from tests.support import DATA, isolate_lsl

RATE = 200
COMMANDS = {"extend": "up", "flex": "down", "fist": "shoot"}
MINUTES = (2, 1, 7)  # the clips that hold those gestures
HELD_OUT = {"L6666", "R19999", "R40052", "R45744", "R54321", "R69069", "R95142", "P5"}  # never choose a method on these
EARLY_SECONDS = 0.5  # these people keep a beat, and may start before the cue
Pairs = list[tuple[Floats, str, Floats]]  # a rest, and the command and samples of the gesture after it
Test = tuple[str, Pairs, Pairs]  # the condition, the check, and what is parsed


def spans_of(file: Path) -> list[tuple[int, str, Floats]]:
    """The clip, label and samples of each stretch. A label that changes twice within half a second is a flicker."""
    arrays = np.load(file)
    values, labels, clips = arrays["signal"] * float(arrays["scale"]), arrays["label"].astype(int), arrays["clip"]
    changes = np.flatnonzero(np.diff(labels) | np.diff(clips.astype(int))) + 1
    gaps = np.diff([0, *changes, np.inf])
    lasting = (np.minimum(gaps[:-1], gaps[1:]) > RATE / 2) | (clips[changes] != clips[changes - 1])
    starts, names = [0, *changes[lasting]], arrays["names"].tolist()
    parts = np.split(values, starts[1:])
    return [(int(clips[at]), names[labels[at]], part) for at, part in zip(starts, parts, strict=True)]


def rounds(file: Path, first: int, last: int) -> Pairs:
    """These repetitions of each gesture, from uncut minutes of rest and gesture in turn."""
    spans, pairs = spans_of(file), []
    for minute in MINUTES:
        own = [span for span in spans if span[0] == minute][2 * first : 2 * last]
        pairs += [(rest[2], COMMANDS[one[1]], one[2]) for rest, one in zip(own[::2], own[1::2], strict=False)]
    return pairs


def clips(file: Path, repetitions: range) -> Pairs:
    """These repetitions of each gesture, from separate clips."""
    named = defaultdict(list)
    for _, name, values in spans_of(file):
        named[name].append(values)
    wanted = [(n, name) for n in repetitions for name in COMMANDS if n < min(len(named[name]), len(named["rest"]))]
    return [(named["rest"][n][: 2 * RATE], COMMANDS[name], named[name][n]) for n, name in wanted]


def calmed(pairs: Pairs) -> Pairs:
    """Each rest without the release before it and the onset after it."""
    return [(rest[len(rest) // 3 : -RATE // 2], command, gesture) for rest, command, gesture in pairs]


def shortened(pairs: Pairs) -> Pairs:
    return [(rest, command, np.concatenate([gesture[:220], rest[:380]])) for rest, command, gesture in calmed(pairs)]


def weakened(pairs: Pairs) -> Pairs:
    return [(rest, command, np.rint(0.15 * one) + np.resize(rest, one.shape)) for rest, command, one in calmed(pairs)]


def cases(task: str) -> Iterator[tuple[str, Pairs, list[Test]]]:
    """Each person, what calibrates, and the tests."""
    folder = DATA / ("days" if task == "days" else "sittings")
    for person in sorted({file.stem.split("_")[0] for file in folder.glob("*.npz")}):
        first, *later = files = sorted(folder.glob(f"{person}_*.npz"))
        if task == "days":
            tests = [("days", clips(file, range(1)), clips(file, range(1, 4))) for file in later[::4]]
            yield person, clips(first, range(3)), tests
        elif any(len(rounds(file, 0, 6)) < 18 for file in files):
            continue
        elif task == "uncut":
            tests = [("uncut, other sitting", rounds(file, 0, 1), rounds(file, 1, 7)) for file in later]
            yield person, rounds(first, 0, 3), [("uncut, same sitting", [], rounds(first, 3, 7)), *tests]
        elif task == "brief":
            yield person, shortened(rounds(first, 0, 3)), [("brief", [], shortened(rounds(first, 3, 6)))]
        else:
            light = ("light", weakened(rounds(first, 3, 4)), weakened(rounds(first, 4, 7)))
            yield person, rounds(first, 0, 3), [light]


def run_of(pairs: Pairs, closing_rest: bool, early: float = 0.0) -> Run:
    parts = [part for rest, command, gesture in pairs for part in (("rest", rest), (command, gesture))]
    parts += [("rest", pairs[-1][0])] * closing_rest
    values = np.concatenate([samples for _, samples in parts])
    starts = np.cumsum([0, *(len(samples) for _, samples in parts)]) / RATE
    cues = [(at - early * (cue != "rest"), cue) for at, (cue, _) in zip(starts.tolist(), parts, strict=False)]
    return Run(Track(catalog.MYO_EMG, np.arange(len(values)) / RATE, values), [*cues, (starts[-1], "end")])


def counted(presses: list[tuple[float, str]], run: Run, grace: float) -> dict[str, float]:
    """A second right command within a trial is a double, and not a false one."""
    end = run.cues[-1][0]
    count = {"trials": 0, "hits": 0, "doubles": 0, "false": len(presses), "idle": end}
    for start, stop, cue in run.spans():
        if cue != "rest":
            given = [command for at, command in presses if start <= at < stop + grace]
            hit = given[:1] == [cue]
            count["trials"] += 1
            count["hits"] += hit
            count["doubles"] += hit * (given.count(cue) - 1)
            count["false"] -= given.count(cue)
            count["idle"] -= min(stop + grace, end) - start
    return count


def main() -> None:
    isolate_lsl()
    from parsers.emg import EmgParser, EmgSettings

    settings, tasks = EmgSettings.model_validate({}), ("uncut", "brief", "light", "days")
    if set(sys.argv[1:]) - set(tasks):
        raise SystemExit(__doc__)
    totals: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for task in sys.argv[1:] or tasks:
        spliced = task == "days"
        for person, lesson, tests in cases(task):
            taught = EmgParser.fit([run_of(lesson, spliced)], settings)
            for condition, check, parsed in tests:
                checked = EmgParser(settings, taught).check(run_of(check, spliced)).calibration if check else None
                run = run_of(parsed, spliced, 0.0 if spliced else EARLY_SECONDS)
                actions = EmgParser(settings, checked or taught).run(run)
                presses = [(action.time, action.command) for action in actions if isinstance(action, Press)]
                for group in ("all", "held out" if person in HELD_OUT else "chosen on"):
                    totals[condition, group].update(counted(presses, run, 0.3 if spliced else 1.0))
    if not totals:
        raise SystemExit(f"There are no sittings or days in {DATA}. Set WINGBEAT_DATA.")
    for (condition, group), total in sorted(totals.items()):
        hits, false = total["hits"] / total["trials"], 60 * total["false"] / total["idle"]
        print(f"{condition}, {group}: {hits:.1%} of {total['trials']}, {false:.2f} false, {total['doubles']} doubles")


if __name__ == "__main__":
    main()
