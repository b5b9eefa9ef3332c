"""A self-paced switch: the live step, and a calibration that is judged on stretches it did not learn from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np

from parsers.base import Calibration, Progress
from parsers.eeg.clicks import GRACE_SECONDS, Clicker, Ints, Leveller, SwitchSettings, Timeline
from parsers.eeg.common import SIGNIFICANCE, EegParser, plain, require_trials, unpacked, without_lost
from parsers.eeg.detectors import Detector, Model, TrainingSet
from parsers.eeg.frontend import Flags, Windows, pieces, roughness, spoiled
from parsers.eeg.gate import usual_by_run
from streams.errors import WingbeatError
from streams.model import Floats, Run
from streams.vocabulary import Command, Press

FOLDS = 6
THRESHOLDS = np.arange(0.04, 2.01, 0.02).round(2).tolist()


@dataclass(frozen=True)
class _Material:
    """Every window of the calibration runs."""

    timeline: Timeline
    run: Ints
    fold: Ints
    clean: Flags
    since_start: Floats
    since_stop: Floats
    usual: Floats
    measures: dict[str, Floats]


@dataclass(frozen=True)
class _Candidate:
    model: Model
    threshold: float
    figures: dict[str, Any]
    merit: float


if TYPE_CHECKING:
    import typing_extensions

    W = typing_extensions.TypeVar("W", bound=SwitchSettings, default=Any)
else:
    W = TypeVar("W", bound=SwitchSettings)


class SwitchParser(EegParser[W]):
    """Effort is the detector's smoothed score above its resting level, as a share of a usual trial's peak."""

    commands = (Command.SHOOT,)
    detectors: ClassVar[dict[str, type[Detector]]]

    def reset(self) -> None:
        super().reset()
        model = self.calibration.model
        self._model = unpacked(model)
        self._detector = self.detectors[model["method"]](self.placed)
        self._leveller = Leveller(self.settings, self.hop(self.settings), model["rest"], model["spread"])
        self._clicker = Clicker(self.settings)

    def needed(self) -> Flags:
        model = self.calibration.model
        return self.detectors[model["method"]](self.placed).needed(model)

    def decide(self, windows: Windows) -> list[Press]:
        detector, model, presses = self._detector, self._model, []
        measures = without_lost(detector.measure(self.recentred(windows.values)), model, windows)
        scores = detector.score(detector.features(measures, model), model)
        scores[self.spoiled(windows)] = np.nan
        for time, score in zip(windows.times.tolist(), scores.tolist(), strict=True):
            effort = self._leveller.step(score) / model["scale"]
            self.report(time, [0.0 if effort < 0 else effort])
            if self._clicker.step(time, effort, self.thresholds[Command.SHOOT]):
                presses.append(Press(time, Command.SHOOT))
        return presses

    @classmethod
    def learn(
        cls,
        runs: Sequence[Run],
        settings: W,
        methods: Sequence[str],
        tasks: Sequence[str],
        progress: Progress,
    ) -> Calibration:
        """Try each method on the `tasks` cues, and keep the one that does best on unseen trials."""
        detectors = {name: cls.detectors[name](runs[0].track.spec.labels) for name in methods}
        material = cls._material(runs, settings, detectors, tasks, lambda done: progress(0.3 * done))
        tried: dict[str, _Candidate] = {}
        for index, (name, detector) in enumerate(detectors.items()):

            def part(done: float, index: int = index) -> None:
                progress(0.3 + 0.6 * (index + done) / len(methods))

            tried[name] = cls._candidate(material, name, detector, settings, part)
        best = max(tried.values(), key=lambda candidate: candidate.merit)
        figures: dict[str, Any] = best.figures | {"tried": {name: round(c.merit, 2) for name, c in tried.items()}}
        delay = f", after {figures['delay_seconds']:.1f} s" if figures["hits"] else ""
        summary = (
            f"On trials it had not seen, the switch caught {figures['hits']} of {figures['trials']}{delay}, with "
            f"{figures['false_per_minute']:.1f} false clicks a minute. Chance would catch {figures['chance_hits']:.0f}."
        )
        usable = figures["p"] < SIGNIFICANCE / len(methods)  # each method tried is one more ticket in the lottery
        model = {key: value if isinstance(value, str) else plain(value) for key, value in best.model.items()}
        thresholds = {Command.SHOOT: best.threshold}
        return cls.calibrated(runs, usable, summary, figures, commands=cls.commands, thresholds=thresholds, model=model)

    @classmethod
    def _material(
        cls,
        runs: Sequence[Run],
        settings: W,
        detectors: dict[str, Detector],
        tasks: Sequence[str],
        progress: Progress,
    ) -> _Material:
        parts, spans, end = [], [], 0.0
        for number, run in enumerate(runs):
            cued = list(run.spans())
            if not cued:
                continue
            shift = end + 100 - cued[0][0]  # runs may share a clock or not, so they are laid end to end
            end = cued[-1][1] + shift
            spans += [(start + shift, stop + shift) for start, stop, cue in cued if cue in tasks]
            for w in pieces(run.track, cls.seconds, cls.hop(settings)):
                measures = [detector.measure(w.values) for detector in detectors.values()]
                part = (w.times + shift, np.full(len(w.times), number), roughness(w.values), w.flat, *measures)
                parts.append([item[(w.times >= cued[0][0]) & (w.times < cued[-1][1])] for item in part])
            progress((number + 1) / len(runs))
        require_trials(len(spans) if sum(len(part[0]) for part in parts) else 0, "imagery")
        times, numbers, rough, flat, *measures = map(np.concatenate, zip(*parts, strict=True))
        usual = np.median(rough, axis=0)
        clean = ~spoiled(rough, flat, usual_by_run(rough, numbers), settings.artefact_limit)
        starts, stops = np.array(spans).T
        last = np.searchsorted(starts, times, side="right") - 1
        since_start, since_stop = (np.where(last < 0, np.inf, times - edges[last]) for edges in (starts, stops))
        require_trials(len(set(last[clean & (since_start >= 2.5) & (since_stop < 1)])), "imagery lasting 2 s or more")
        timeline = Timeline(times, np.where(since_stop < GRACE_SECONDS, last, -1), starts, cls.hop(settings))
        fold = last.clip(min=0) * min(FOLDS, len(starts)) // len(starts)  # whole trials, with the rest after them
        measured = dict(zip(detectors, measures, strict=True))
        return _Material(timeline, numbers, fold, clean, since_start, since_stop, usual, measured)

    @classmethod
    def _candidate(cls, m: _Material, name: str, detector: Detector, settings: W, progress: Progress) -> _Candidate:
        line, folds = m.timeline, np.unique(m.fold)
        frame = detector.frame(m.measures[name][m.clean])
        features = detector.features(m.measures[name], frame)

        def learned(rows: Flags) -> Model:
            if (rows & (m.since_stop >= 3)).sum() < 4 or (rows & (line.trial >= 0) & (m.since_start >= 2.5)).sum() < 4:
                raise WingbeatError(
                    "The recording has too little clean EEG to tell imagery from rest. "
                    "Check the electrodes, leave at least 4 s of rest between trials, and calibrate again."
                )
            return detector.learn(TrainingSet(features[rows], m.since_start[rows], m.since_stop[rows], line.hop))

        scores = np.full(len(features), np.nan)
        for fold in folds:
            held = line.times[m.fold == fold]
            apart = (line.times < held.min() - cls.seconds) | (line.times > held.max() + cls.seconds)
            rows = (m.fold == fold) & m.clean
            scores[rows] = detector.score(features[rows], learned(apart & m.clean))
            progress((fold + 1) / (FOLDS + 1))
        idle = scores[m.clean & (line.trial < 0)]
        rest, spread = float(np.median(idle)), float(idle.std()) + 1e-9
        above = np.concatenate(
            [
                list(map(Leveller(settings, line.hop, rest, spread).step, scores[m.run == run].tolist()))
                for run in np.unique(m.run)
            ]
        )
        peaks = [np.nan_to_num(above[line.trial == trial]).max(initial=0) for trial in range(len(line.starts))]
        scale = max(float(np.median(peaks)), 2 * float(np.nanstd(above[line.trial < 0])), 1e-9)
        model = {"method": name, "usual": m.usual, "rest": rest, "spread": spread, "scale": scale}
        model |= frame | learned(m.clean)
        threshold, figures, merit = _judge(m, above / scale, settings, model)
        return _Candidate(model, threshold, {"method": name, **figures}, merit)


def _judge(
    m: _Material, efforts: Floats, settings: SwitchSettings, model: Model
) -> tuple[float, dict[str, Any], float]:
    """The threshold, the figures, and the share of hits averaged over false rates near the wanted one."""
    line, wanted, everywhere = m.timeline, settings.false_per_minute, np.ones(len(efforts), bool)
    sweep = {threshold: line.clicks(efforts, threshold, settings) for threshold in THRESHOLDS}

    def choose(rate: float, windows: Flags) -> float:
        return line.choose(efforts, sweep, rate, windows, settings)

    if getattr(settings, "threshold_rule", "") == "published":
        threshold = float(np.clip((model["published"] - model["rest"]) / model["scale"], 0.01, 10))
        unseen = np.full(len(efforts), threshold)
    else:
        threshold = choose(wanted, everywhere)
        # The threshold is learned too, so each fold is counted with one that the other folds chose.
        chosen = {fold: choose(wanted, m.fold != fold) for fold in set(m.fold.tolist())}
        unseen = np.array([chosen[fold] for fold in m.fold.tolist()])
    curve = [
        [t, line.hits(clicks), round(line.false_rate(clicks), 2), round(float(line.shifted_hits(clicks).mean()), 1)]
        for t, clicks in sweep.items()
    ]
    hits = [line.hits(sweep[choose(wanted * factor, everywhere)]) for factor in (0.25, 0.5, 1, 1.5)]
    figures = line.result(line.clicks(efforts, unseen, settings)) | {"curve": curve}
    return threshold, figures, float(np.mean(hits)) / len(line.starts)
