"""The `emg` parser: samples to windows, windows to patterns, patterns to efforts, and efforts to commands."""

import math
import random
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from pydantic import Field

from parsers.activity import MovementSignal
from parsers.base import Calibration, Check, Parser, Progress, cued_commands, no_progress
from parsers.emg.checking import checked
from parsers.emg.effort import FirstVersionReader, Reader
from parsers.emg.features import HOP_SECONDS, WINDOW_SECONDS, Envelope
from parsers.emg.learning import learned, signal_for, without_lookalikes
from parsers.emg.letting_go import LettingGo
from parsers.emg.model import GestureModel
from parsers.emg.rest import EmgRestFollower
from parsers.emg.windows import EmgWindows, MuscleSignal
from parsers.judging import validated
from parsers.trigger import Trigger, TriggerSettings
from streams.matching import Need
from streams.model import Floats, Run, StreamSpec
from streams.traits import MUSCLES, cue_movements
from streams.vocabulary import OTHER, REST, Command, Press, Prompt

OTHER_GESTURES = ("open", "flex", "extend")
OTHER_THRESHOLD = 0.5  # the effort at which a gesture that gives no command counts as made
FIRST_VERSION_DWELL = 0.1  # the default that such a model was calibrated and played with
FAINT_SECONDS = 0.2  # a faint gesture takes this much longer to tell from rest


class EmgSettings(TriggerSettings):
    """Settings of `emg`."""

    dwell_seconds: float = Field(0.15, ge=0, le=2, description="A gesture must last this long")
    let_go_seconds: float = Field(0.25, ge=0, le=2, description="A gesture must be gone this long before the next")


class EmgParser(Parser[EmgSettings]):
    """Effort is how far a gesture's muscles are over rest, so a weak fist still moves the gauge. It counts only while
    the pattern is clearly that gesture's, and not while the arm is letting go of another.
    """

    name = "emg"
    kind = "emg"
    traits = replace(MUSCLES, way="muscles")
    movements = cue_movements({OTHER + name: name for name in OTHER_GESTURES})
    Settings = EmgSettings
    wants = Need(("MyoEMG",), ("EMG",))

    @classmethod
    def prompts(cls, settings: EmgSettings, commands: Sequence[Command], seed: int = 0) -> list[Prompt]:
        # Up and down are made by bending the wrist, so those two cannot also be gestures that give nothing.
        taken = {"extend": Command.UP, "flex": Command.DOWN}
        others = [OTHER + name for name in OTHER_GESTURES if taken.get(name) not in commands]
        cues = [command.value for command in commands] * 3 + others * 2
        random.Random(seed).shuffle(cues)
        return [Prompt(REST, 3.0), *(step for cue in cues for step in (Prompt(cue, 3.0), Prompt(REST, 2.0)))]

    @classmethod
    def movement_signal(cls, spec: StreamSpec) -> MovementSignal:
        return MuscleSignal(spec)

    @classmethod
    def fit(cls, runs: Sequence[Run], settings: EmgSettings, progress: Progress = no_progress) -> Calibration:
        cued_commands(runs)  # a recording without cues is told so first
        signal = signal_for(runs)
        runs, alike = without_lookalikes(runs, signal)
        muscles = [MuscleSignal(run.track.spec, isinstance(signal, Envelope)) for run in runs]
        return validated(cls, settings, partial(learned, signal=signal, alike=alike), runs, muscles)

    def check(self, run: Run) -> Check:
        """Learns how the band sits and how strong the arm is today."""
        return checked(self._rebuilder(run), self.calibration, run)

    def reset(self) -> None:
        stored, channels = self.calibration.model, len(self.calibration.channels)
        model = GestureModel.read(stored, channels)
        self._commands, self._gestures = self.calibration.commands, len(model.shares)
        self._rate = self.rate or self.calibration.rate
        self._windows, self._signal = EmgWindows(self._rate, channels), model.signal
        self._reader = Reader(model) if "version" in stored else FirstVersionReader(stored)
        self._rest = EmgRestFollower(model, repeats=bool(self.settings.repeat_seconds))
        self._hums = deque([0.0], maxlen=round(WINDOW_SECONDS / HOP_SECONDS))
        faint = FAINT_SECONDS * model.faintness
        self._letting_go = LettingGo(len(self._commands), self.settings.let_go_seconds, faint)
        self._trigger = Trigger(self, self._dwell(), self.settings.let_go_seconds)
        self._fresh = True

    def _dwell(self) -> float:
        is_first_version = "version" not in self.calibration.model
        is_chosen = "dwell_seconds" in self.settings.model_fields_set
        return FIRST_VERSION_DWELL if is_first_version and not is_chosen else self.settings.dwell_seconds

    def step(self, times: Floats, values: Floats) -> list[Press]:
        presses = []
        for rows, windows, broken in self._windows.step(times, values):
            if rows:
                presses += self._decide(times[rows].tolist(), *self._signal.describe(windows, self._rate))
            for row in broken:
                self._trigger.disarm()
                self._fresh = True
                if not np.isfinite(values[row]).all():
                    self.report(float(times[row]), [math.nan] * len(self._commands))
        return presses

    def _decide(self, times: list[float], patterns: Floats, hums: Floats) -> list[Press]:
        """Rest changes between blocks of windows, so each block is read on its own."""
        presses, first = [], 0
        levels = patterns[:, -self._signal.channels :].mean(axis=1).tolist()
        thresholds = [self.thresholds[command] for command in self._commands]
        thresholds += [OTHER_THRESHOLD] * (self._gestures - len(thresholds))
        lows = [self.settings.release * threshold for threshold in thresholds]
        while first < len(times):
            block = slice(first, first + self._rest.room)
            sizes, leads = self._reader.read(patterns[block])
            rows = zip(times[block], levels[block], sizes.tolist(), leads.tolist(), hums[block].tolist(), strict=True)
            active = 0
            for row in rows:
                if press := self._window(*row, lows):
                    presses.append(press)
                active += self._letting_go.gesturing
            if self._rest.add(patterns[block], active):
                self._reader.rest_at(self._rest.rest)
            first = block.stop
        return presses

    def _window(
        self, time: float, level: float, sizes: list[float], leads: list[float], hum: float, lows: list[float]
    ) -> Press | None:
        if self._fresh:
            self._letting_go.begin(time, None, self._rest.level(self._rest.rest))
            self._fresh = False
        if self._hum_changes(hum) and not self._trigger.held:
            sizes = [0.0] * len(sizes)
        press = self._trigger.step(time, self._letting_go.efforts(time, level, sizes, leads, lows))
        if press and not press.repeat:
            self._letting_go.begin(time, self._commands.index(press.command), self._rest.level(self._rest.rest))
        return press

    def _hum_changes(self, hum: float) -> bool:
        """Hum that fills only a part of the window cannot be taken out of it, and would pass for a muscle."""
        before = self._hums[0]
        self._hums.append(hum)
        return hum > 0 and not before / 2 <= hum <= 2 * before
