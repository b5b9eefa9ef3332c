"""Fusion on the public recordings: how good signals are judged, how soon a flat armband yields, and the cost."""

import time
from collections import Counter
from dataclasses import replace

import numpy as np

from tests.support import DATA, isolate_lsl


def main() -> None:
    isolate_lsl()
    from input.replay import read_edf
    from parsers.base import Calibration
    from parsers.fusion.brain import BrainGauge
    from parsers.fusion.gauge import Moment
    from parsers.fusion.settings import FusionSettings
    from parsers.mapping import Mapping
    from parsers.pointer import PointerParser
    from recorder.analysis.engine import parse_tracks
    from streams.model import Track
    from tests.recordings import glove_run, myo_run
    from wingbeat.profiles.calibration import fit

    def lowest(track: Track, mapping: Mapping) -> float:
        notices = parse_tracks({mapping.key: track}, [mapping], watch=True).notices
        return float(min(event["sources"][mapping.key] for _, event in notices if "sources" in event))

    arms, delays = [], []
    for person in ("Female0", "Male0", "Male1", "Male2"):
        mapping, track = fit("emg", [myo_run(DATA, f"{person}_training0")]), myo_run(DATA, f"{person}_Test0").track
        arms.append(lowest(track, mapping))
        flat_at = float(track.times[len(track.times) // 2])
        flat = replace(track, values=track.values * (track.times < flat_at)[:, None])
        spare = mapping.model_copy(update={"name": "spare"})
        notices = parse_tracks({"emg": flat, "spare": track}, [mapping, spare]).notices
        delays += [round(at - flat_at, 2) for at, event in notices if event.get("changes")]
    gloves = [lowest(run.track, fit("finger", [run])) for run in (glove_run(DATA, n, 0, 20) for n in range(1, 5))]
    print(f"Lowest quality: Myo {arms}, glove {gloves}. A flat armband yields after {delays} s.")

    lows, faults, seconds, spent = [], Counter[str](), 0.0, 0.0
    for file in sorted((DATA / "eeg").glob("*.edf")):
        track, gauge = read_edf(file)[0], BrainGauge(FusionSettings.model_validate({}))
        # The signal's own measures on all 64 channels; the parser lends only its list of channels.
        gauge.connect(
            track.spec,
            PointerParser(PointerParser.Settings.model_validate({}), Calibration.of(track.spec, commands=())),
        )
        gauge.observe(track.times, np.asarray(track.values, dtype=float), [])
        began, low = time.process_time(), 100.0
        for start in np.arange(track.times[0], track.times[-1] - 1.25, 0.25):  # some files end in zeros
            gauge.judge(Moment(start, start + 0.25, None), [], in_use=True)
            low = min(low, gauge.quality)
            faults.update([gauge.fault] if gauge.fault else [])
        lows.append(low)
        seconds, spent = seconds + np.ptp(track.times), spent + time.process_time() - began
    print(
        f"EEG signal, {len(lows)} files, {seconds / 60:.0f} min: lowest quality {min(lows):.0f}, "
        f"{sum(low < 20 for low in lows)} files under 20, {spent / seconds:.2%} of a core; steps {dict(faults)}"
    )


if __name__ == "__main__":
    main()
