"""Each setting of fusion changes the qualities and modes that are announced, and each of the radar where it clicks."""

from types import SimpleNamespace

import numpy as np
import pytest

from game.pointer.radar import RadarSettings
from parsers.fusion.settings import FusionSettings
from recorder.analysis.engine import parse_tracks
from streams.model import StreamSpec, Track
from streams.vocabulary import Command, Press
from tests.parsers.fusion.conftest import scripted_parsers  # noqa: F401 (a fixture)
from tests.parsers.fusion.scenes import BRAIN, STICK, brain, efforts, hand, pulses, stick
from tests.parsers.fusion.test_quality import ALL, DUE, altered, wave
from tests.settings.scratch import scratch_profile
from tests.settings.walk import Changes, assert_complete, assert_real, each, fields, first_column, page, section
from wingbeat.live.controls import Controls
from wingbeat.live.pointer import any_pointer


def scene(*sources, events=DUE):
    """Each source is (mapping, track)."""

    def run(settings):
        tracks = {mapping.key: track for mapping, track in sources}
        parsed = parse_tracks(tracks, [mapping for mapping, _ in sources], settings, events=events, watch=True)
        return parsed.notices, parsed.actions

    return run


def clipped():
    track = altered(efforts(6, []), 0, ALL, lambda times: np.where(times % 0.1 < 0.07, -127, 0)[:, None])
    return Track(StreamSpec("Hand", "Hand", 50, ("Effort",), format="int8"), track.times, track.values)


A, B, FAST = hand("a"), hand("b"), np.arange(1, 6, 0.2)
DYING = scene((A, altered(efforts(12, []), 3, ALL, np.nan)), (B, efforts(12, [])))
SHAKEN = scene((STICK, stick(40, [], (2, 8))), events=())
STILL = scene((STICK, altered(stick(8, []), 0, 0, 0)))
CROSSING = scene((STICK, stick(14, [])))
AT_THE_EDGE = scene((STICK, altered(stick(6, []), 0, 0, 30)), events=())
WOBBLY = scene((STICK, stick(9, [4.5])), events=())
SIPS = scene((STICK, altered(stick(15, []), 0, 3, lambda times: pulses(times, [2, 6, 10]))), events=())
THINKING = scene((BRAIN, brain(24, [])))
SWAMPED = scene((BRAIN, altered(brain(7, []), 4, slice(3), wave(1.3, 600))))
HUMMING = scene((BRAIN, altered(brain(20, []), 12, slice(3), wave(12, 20))))
TIRED = scene((A, efforts(12, np.arange(1, 12, 2), size=0.35)))
TREMBLING = scene((A, altered(efforts(8, []), 3, ALL, wave(5, 0.45))))


def clicks(table, bursting, silent):
    values = {"burst_count": 100, "burst_seconds": 0.1, "burst_cost": 1}
    cases = {name: Changes(value, bursting) for name, value in values.items()}
    cases |= {"silence_seconds": Changes(2, silent), "silence_rate": Changes(1, silent)}
    return {f"{table}.{name}": case for name, case in cases.items()}


FUSION = {
    "lock_source": Changes("a", DYING),
    "lock_movement": Changes("pointer", SHAKEN),
    "always_due": Changes(True, scene((STICK, stick(14, [])), events=())),
    "low": Changes(45, SHAKEN),
    "high": Changes(30, SHAKEN),
    "recovery_rate": Changes(10, SHAKEN),
    "dead_rate": Changes(20, DYING),
    "dead_seconds": Changes(3, DYING),
    "radar_seconds": Changes(0, CROSSING, {"lock_movement": "radar"}),
    "hold_seconds": Changes(60, SHAKEN),
    "step_seconds": Changes(0.1, DYING),
    "settle_seconds": Changes(3, DYING),
    **clicks("sip_puff", scene((STICK, stick(6, np.arange(1.5, 4, 0.4)))), CROSSING),
    "sip_puff.moving_pixels": Changes(500, WOBBLY),
    "sip_puff.moving_seconds": Changes(0.01, WOBBLY),
    "sip_puff.moving_cost": Changes(40, WOBBLY),
    "sip_puff.right_clicks": Changes(5, SIPS),
    "sip_puff.right_cost": Changes(50, SIPS),
    **clicks("brain", scene((BRAIN, brain(8, FAST))), THINKING),
    "brain.limit_microvolts": Changes(5000, SWAMPED),
    "brain.mean_share": Changes(0.01, THINKING),
    "brain.window_seconds": Changes(6, HUMMING),
    "brain.band_hz": Changes([0.5, 30], SWAMPED, {"brain": {"limit_microvolts": 5000}}),
    "brain.band_microvolts": Changes([50, 150], THINKING),
    "brain.flat_share": Changes(1, THINKING),
    "brain.fault_rate": Changes(2, SWAMPED),
    **clicks("body", scene((A, altered(efforts(8, []), 0, 0, lambda t: pulses(t, FAST)))), scene((A, efforts(24, [])))),
    "body.still_seconds": Changes(5, scene((A, altered(efforts(9, []), 3, ALL, 0)))),
    "body.saturated_share": Changes(0.95, scene((A, clipped()))),
    "body.attempt_share": Changes(0.9, TIRED),
    "body.attempt_seconds": Changes(1, TIRED),
    "body.failed_attempts": Changes(1, TIRED),
    "body.fatigue_cost": Changes(5, TIRED),
    "body.tremor_swing": Changes(0.9, TREMBLING),
    "body.tremor_reversals": Changes(100, TREMBLING),
    "body.tremor_seconds": Changes(1, TREMBLING),
    "body.fault_rate": Changes(2, TREMBLING),
    "motion.screen": Changes([20000, 1080], AT_THE_EDGE),
    "motion.still_share": Changes(1, CROSSING),
    "motion.still_seconds": Changes(5, STILL),
    "motion.still_rate": Changes(10, STILL),
    "motion.reversals": Changes(1000, SHAKEN),
    "motion.reversal_seconds": Changes(0.05, SHAKEN),
    "motion.reversal_pixels": Changes(1000, SHAKEN),
    "motion.edge_seconds": Changes(4, AT_THE_EDGE),
    "motion.fault_rate": Changes(5, SHAKEN),
}


def radar_clicks(settings):
    """Where two clicks of the brain, and then two of a hand, land. The second of each pair comes late."""
    with scratch_profile(radar=settings) as profile, Controls([BRAIN, A]) as controls:
        pointer = any_pointer(SimpleNamespace(profile=profile, controls=controls), (1280, 720))
        pointer.radar.at(0)
        presses = [(5, "brain"), (15, "brain"), (20, "a"), (30, "a")]
        places = [pointer.handle(Press(time, Command.SHOOT, source)) for time, source in presses]
    return [place for place in places if place]


RADAR_VALUES = {
    "turn_seconds": 10, "reach_seconds": 5, "wait_seconds": 1, "passes": 1, "brain_delay": 2, "other_delay": 0.8,
}  # fmt: skip
RADAR = {name: Changes(value, radar_clicks) for name, value in RADAR_VALUES.items()}


@each({"fusion": FUSION, "radar": RADAR})
def test_it_has_an_effect(name, case):
    case.check(name)


@pytest.mark.parametrize(("model", "cases"), [(FusionSettings, FUSION), (RadarSettings, RADAR)])
def test_every_setting_has_a_case_and_is_documented(model, cases):
    assert_complete(fields(model), cases, page("fusion.md", "fusion-settings.md"))


@pytest.mark.parametrize("table", ["sip_puff", "brain", "body", "motion"])
def test_each_table_is_documented_as_it_is(table):
    documented = first_column(section("fusion-settings.md", f"`[fusion.{table}]`"))
    if table != "motion":
        documented |= first_column(section("fusion-settings.md", "Too many commands, or none"))
    assert documented == set(fields(FusionSettings.model_fields[table].annotation))


def test_every_documented_setting_exists():
    assert_real(first_column(page("fusion-settings.md")), FUSION)
