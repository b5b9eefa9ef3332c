"""The `[fusion]` table of a profile: every constant of the quality measures and of the switching."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from streams.files import Stored

Seconds = Annotated[float, Field(gt=0, le=600)]
Window = Annotated[float, Field(ge=0.25, le=10)]  # seconds of samples that are looked at together
Points = Annotated[float, Field(ge=0, le=1000)]  # of quality: `_cost` for each event, `_rate` for each second
Count = Annotated[int, Field(ge=1, le=1000)]
Share = Annotated[float, Field(gt=0, le=1)]


class Clicks(Stored):
    """Too many commands, or none."""

    burst_count: Count
    burst_seconds: Seconds
    burst_cost: Points = 20
    silence_seconds: Seconds
    silence_rate: Points = 6


class SipPuff(Clicks):
    """The pointer's buttons."""

    burst_count: Count = 3
    burst_seconds: Seconds = 5
    silence_seconds: Seconds = 10
    moving_pixels: float = Field(default=20, gt=0)  # a click after this much path within `moving_seconds` is dropped
    moving_seconds: Annotated[float, Field(gt=0, le=2)] = 0.15
    moving_cost: Points = 10
    right_clicks: Count = 2
    right_cost: Points = 20


class Brain(Clicks):
    """An EEG parser's clicks and its signal."""

    burst_count: Count = 3
    burst_seconds: Seconds = 10
    silence_seconds: Seconds = 20
    limit_microvolts: float = Field(default=300, gt=0)
    mean_share: Share = 0.8
    window_seconds: Window = 3
    band_hz: tuple[float, float] = (8, 30)
    band_microvolts: tuple[float, float] = (0.05, 150)  # the band's RMS must lie between these
    flat_share: Share = 0.1
    fault_rate: Points = 15


class Body(Clicks):
    """Hand, arm and muscle signals."""

    burst_count: Count = 12
    burst_seconds: Seconds = 3
    silence_seconds: Seconds = 20
    still_seconds: Window = 2  # a resting hand can repeat its values, so it counts as flat later than EMG does
    saturated_share: Share = 0.5
    attempt_share: Share = 0.5  # of the threshold: more effort than this is an attempt
    attempt_seconds: Seconds = 0.3
    failed_attempts: Count = 3
    fatigue_cost: Points = 25
    tremor_swing: float = Field(default=0.4, gt=0)  # in effort
    tremor_reversals: Count = 18
    tremor_seconds: Seconds = 3
    fault_rate: Points = 20


class Motion(Stored):
    """The pointer's motion."""

    screen: tuple[Annotated[int, Field(ge=100)], Annotated[int, Field(ge=100)]] = (1920, 1080)
    still_share: Share = 1 / 40  # of the screen's width
    still_seconds: Seconds = 2
    still_rate: Points = 4
    reversals: Count = 5
    reversal_seconds: Seconds = 3
    reversal_pixels: float = Field(default=15, gt=0)
    edge_seconds: Seconds = 2
    fault_rate: Points = 20


class FusionSettings(Stored):
    """Quality runs from 0 to 100."""

    lock_source: str = ""  # this mapping gives all its commands, whatever its quality
    lock_movement: Literal["auto", "pointer", "radar"] = "auto"
    always_due: bool = False  # count silence outside the game too
    low: float = Field(default=20, gt=0, lt=100)
    high: float = Field(default=50, gt=0, lt=100)
    recovery_rate: Points = 2
    dead_rate: Points = 100
    dead_seconds: Window = 1
    radar_seconds: float = Field(default=20, ge=0, le=600)  # more silence is allowed while waiting for the radar
    hold_seconds: float = Field(default=3, ge=0, le=600)  # the least time between two changes of one role
    step_seconds: float = Field(default=0.25, ge=0.05, le=0.25)
    settle_seconds: float = Field(default=1, ge=0.5, le=10)  # from the evidence to the change: time for late samples
    sip_puff: SipPuff = Field(default_factory=SipPuff)
    brain: Brain = Field(default_factory=Brain)
    body: Body = Field(default_factory=Body)
    motion: Motion = Field(default_factory=Motion)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low >= self.high:
            raise ValueError("low must be below high, or sources would change back and forth")
        return self

    def unlocked(self) -> Self:
        """A copy that switches by itself again."""
        return self.model_copy(update={"lock_source": "", "lock_movement": "auto"})
