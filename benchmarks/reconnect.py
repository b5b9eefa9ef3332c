"""Seconds from plugging a fake device in again to its first sample at an LSL inlet, for each driver.

A short absence keeps the stream; after a long one the inlet has to find it again.
"""

import tempfile
import time
from pathlib import Path

from tests.support import isolate_lsl, until

ABSENCES = (0.0, 3.5)  # seconds more, after the driver has noticed


def main() -> None:
    """Print one row a fake. The USB fakes share a bus and both Leap fakes a stream, hence two groups."""
    isolate_lsl()
    print(f"{'device':<12}{'short (s)':>10}{'long (s)':>10}")
    for group in (("leap", "myo", "5dt", "cyberglove", "emotiv"), ("leapc", "5dt-serial", "eego", "biopac", "mouse")):
        with tempfile.TemporaryDirectory() as folder:
            for name, seconds in _measure(group, Path(folder)).items():
                print(f"{name:<12}" + "".join(f"{value:>10.2f}" for value in seconds))


def _measure(names: tuple[str, ...], folder: Path) -> dict[str, list[float]]:
    from concurrent.futures import ThreadPoolExecutor

    from input.registry import driver_class
    from streams import lsl
    from tests.input.bench import Bench, gathered

    with Bench(folder) as bench:
        rigs = {}
        for name in names:
            fake, device, settings = bench.fake(name)
            rigs[name] = fake, bench.drive(device, **settings), bench.tap(driver_class(device).streams[0].name)

        def cycle(name: str) -> list[float]:
            (fake, link, tap), seconds = rigs[name], []
            gathered(tap, 5)
            for absence in ABSENCES:
                fake.plug(False)
                until(lambda: link.state == "lost")
                time.sleep(absence)
                fake.plug(True)
                gathered(tap, 1, after=(plugged := lsl.now()))
                seconds.append(lsl.now() - plugged)
            return seconds

        with ThreadPoolExecutor(len(names)) as pool:
            return dict(zip(names, pool.map(cycle, names), strict=True))


if __name__ == "__main__":
    main()
