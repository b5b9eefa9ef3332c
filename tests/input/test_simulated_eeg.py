from input.simulated_eeg import SimulatedBrain
from streams import lsl
from streams.vocabulary import Command
from tests.support import until
from wingbeat.live.controls import Controls
from wingbeat.profiles.calibration import fit


def test_an_intention_becomes_a_click_through_lsl_and_the_real_parser():
    brain = SimulatedBrain(1)
    mapping = fit("brain-switch", [brain.calibration_run()])
    assert mapping.playable
    with Controls([mapping]) as controls:
        brain.start()
        try:
            until(lambda: controls.sources()[0].state == "live")
            ready = lsl.now() + 4  # the first window
            until(lambda: lsl.now() > ready)
            controls.drain()
            asked = lsl.now()
            brain.intend(Command.SHOOT)
            assert brain.busy
            click = until(lambda: controls.drain() or brain.intend(None if brain.busy else Command.SHOOT))[0]
        finally:
            brain.stop()
    assert (click.command, click.parser) == (Command.SHOOT, "brain-switch") and click.time > asked
