"""What the screens can tell from a stream without a calibration: that somebody moves, or wants to stop."""

from collections import deque
from collections.abc import Callable
from statistics import median

import numpy as np

from game.app.host import SeenMotion
from parsers.activity import ActivityMeter, MovementSignal, Phase
from parsers.base import Parser, Settings, parser_blamed
from parsers.mapping import Mapping
from parsers.registry import parser_class
from streams import lsl
from streams.follower import Tap
from streams.model import StreamSpec, Track
from streams.plugins import PluginError
from wingbeat.live.controls import Controls

LOOK_EVERY_SECONDS = 0.05
SILENT_SECONDS = 1.0
STILL_BLOCKS, STILL_BLOCK_SECONDS = 3, 0.5  # half a second averages a tremor away
REST_SECONDS = 2.5  # that a new meter is shown
LONGEST_HOLD_SECONDS = 8.0  # after which a posture that nobody asked for is the new rest
ANY = "any"

CLENCH = 3.0  # times the usual fast activity
CLENCH_SECONDS = 4.0  # longer than swallowing, coughing or a word
GONE_SECONDS = 10.0
WINDOW_SECONDS = 0.5


def keeps_still(track: Track, signal: MovementSignal) -> bool:
    """Whether no channel has gone anywhere at the end of this track. It needs no knowledge of the noise at rest."""
    rows = signal.of(track.times, np.asarray(track.values, dtype=np.float64))
    known = np.isfinite(rows[-1])
    ages = (track.times[-1] - track.times) // STILL_BLOCK_SECONDS
    whole = np.isfinite(rows[:, known]).all(axis=1)
    blocks = [rows[whole & (ages == age)][:, known] for age in range(STILL_BLOCKS)]
    if not known.any() or not all(map(len, blocks)):
        return False
    travel = np.ptp([block.mean(axis=0) for block in blocks], axis=0)
    jitter = np.min([block.std(axis=0) for block in blocks], axis=0)
    return bool((travel <= np.maximum(signal.smallest(rows)[known], 2 * jitter)).all())


class MotionWatch:
    """Follows a tap with its parser's activity meter. Call `asked` or `unasked` each frame, and keep to one of them.

    Both give None where the parser has no meter.
    """

    def __init__(self, tap: Tap, parser: type[Parser], settings: Settings) -> None:
        self.tap, self._parser, self._settings = tap, parser, settings
        self._meter: ActivityMeter | None = None
        self._spec: StreamSpec | None = None
        self._motion: SeenMotion | None = SeenMotion(present=False)
        self._cue = ""
        self._fed = self._looked = self._rested = -np.inf

    def ask(self, cue: str) -> None:
        """This movement is asked for now."""
        self._cue, self._looked = cue, -np.inf
        self._guarded(self._ask)

    def asked(self) -> SeenMotion | None:
        """The movement that was last asked for. Before the first, any stirring counts, so that rest is true rest."""
        return self._look(self._follow)

    def unasked(self) -> SeenMotion | None:
        """Any movement from rest."""
        return self._look(self._follow_any)

    def _look(self, follow: Callable[[Track], SeenMotion | None]) -> SeenMotion | None:
        now = lsl.now()
        if self._motion is not None and now - self._looked >= LOOK_EVERY_SECONDS:
            self._looked = now
            self._guarded(follow)
        return self._motion

    def _guarded(self, follow: Callable[[Track], SeenMotion | None]) -> None:
        spec, track = self.tap.spec, self.tap.track(REST_SECONDS)
        try:
            with parser_blamed(self._parser):
                if spec and spec is not self._spec:  # a stream that has come back may have other channels
                    self._spec, self._meter = spec, None
                    self._motion = self._motion if self._new_meter(spec) else None
                if self._motion is not None:
                    flowing = spec and track and lsl.now() - track.times[-1] < SILENT_SECONDS
                    self._motion = follow(track) if flowing and track else SeenMotion(present=False)
        except PluginError:  # it is in the log, and the prompts' own timing still works
            self._motion = None

    def _new_meter(self, spec: StreamSpec) -> ActivityMeter | None:
        return self._parser.activity_meter(self._settings, spec)

    def _ask(self, track: Track) -> SeenMotion | None:
        if not self._meter:
            # Only now: what the patient did before this rest would count as the signal's noise.
            self._meter, self._fed = self._new_meter(track.spec), -np.inf
        if not self._meter:
            return None
        self._feed(self._meter, track)
        self._meter.ask(self._cue)
        return SeenMotion(present=self._meter.present)

    def _feed(self, meter: ActivityMeter, track: Track) -> None:
        new = track.times > self._fed
        meter.step(track.times[new], track.values[new])
        self._fed = track.times[-1]

    def _still(self, track: Track) -> bool:
        meter = self._new_meter(track.spec)
        return meter is not None and keeps_still(track, meter.signal)

    def _follow(self, track: Track) -> SeenMotion | None:
        if not (meter := self._meter):
            present = bool(np.isfinite(track.values[-1].astype(float)).any())
            return self._ask(track) if self._cue else SeenMotion(moving=not self._still(track), present=present)
        self._feed(meter, track)
        moving = meter.present and meter.phase in (Phase.MOVING, Phase.HELD)
        return SeenMotion(meter.level, moving, meter.phase == Phase.HELD, meter.present)

    def _follow_any(self, track: Track) -> SeenMotion | None:
        now = float(track.times[-1])
        if not self._meter or now - self._fed > REST_SECONDS or now - self._rested > LONGEST_HOLD_SECONDS:
            self._meter, self._cue, self._rested = None, ANY, now
            calm = track.between(now - STILL_BLOCKS * STILL_BLOCK_SECONDS, np.inf)
            return self._ask(calm) if self._still(track) else SeenMotion()
        motion = self._follow(track)
        if not (motion and motion.moving):
            self._rested = now
        return self._ask(track) if self._meter.phase == Phase.RELEASED else motion


class StopSign:
    """For EEG, where keeping still is the task: clenched teeth, or an amplifier that has been switched off.

    The jaw's muscles swamp scalp electrodes with fast activity, so this needs no calibration.
    """

    def __init__(self, tap: Tap) -> None:
        self.tap = tap
        self._usual: deque[float] = deque(maxlen=240)
        self._looked = -np.inf
        self._calm = self._heard = lsl.now()

    def share(self) -> float:
        """How much of the sign has been given; at 1 the patient wants to stop. Call it each frame."""
        now = lsl.now()
        if now - self._looked >= WINDOW_SECONDS / 2:
            self._calm = self._calm if self._clenched(now) else now
            self._looked = now
        return max((now - self._calm) / CLENCH_SECONDS, (now - self._heard) / GONE_SECONDS)

    def _clenched(self, now: float) -> bool:
        track = self.tap.track(WINDOW_SECONDS)
        if track is None or now - track.times[-1] > SILENT_SECONDS or len(track.times) < 8:
            return False
        self._heard = now
        # The median: one loose electrode is no sign.
        fast = float(np.median(np.diff(np.nan_to_num(track.values.astype(float)), n=2, axis=0).std(axis=0)))
        if len(self._usual) >= 4 and 0 < CLENCH * median(self._usual) < fast:
            return True
        self._usual.append(fast)
        return False


class Presence:
    """Watches the streams of the mappings in use for any movement. Each costs an inlet, so close it during play."""

    def __init__(self, controls: Controls) -> None:
        self._controls = controls
        self._watches: list[MotionWatch] | None = None

    def stirring(self) -> SeenMotion | None:
        """The clearest movement at any sensor that can tell."""
        if self._watches is None:
            mappings = [mapping for mapping in self._controls.mappings if not mapping.declared().imagined]
            self._watches = [self._watch(mapping) for mapping in mappings]
        motions = [motion for watch in self._watches if (motion := watch.unasked())]
        return max(motions, key=lambda motion: (motion.moving, motion.level), default=None)

    def close(self) -> None:
        """Let go of the streams. The next `stirring` takes the mappings that are in use then."""
        for watch in self._watches or ():
            watch.tap.close()
        self._watches = None

    def _watch(self, mapping: Mapping) -> MotionWatch:
        tap = self._controls.tap(mapping.need, 2 * REST_SECONDS)
        return MotionWatch(tap, parser_class(mapping.parser), mapping.checked_settings())
