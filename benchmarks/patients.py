"""How long a first calibration takes for simulated patients, live over LSL, and what it learns."""

import tempfile
from pathlib import Path

from tests.support import isolate_lsl


def main() -> None:
    """Run all patients side by side, and print a row for each."""
    isolate_lsl()
    from tests.game.app.patient import PATIENTS, side_by_side

    with tempfile.TemporaryDirectory() as folder:
        reports = side_by_side(Path(folder))
    print("| Patient | Parser | Prompts take | Learned |\n|---|---|---|---|")
    for name, report in reports.items():
        if isinstance(report, str):
            raise SystemExit(f"{name} failed:\n{report}")
        seconds = " + ".join(f"{one:.0f} s" for one in report["guides"])
        print(f"| {name} | `{PATIENTS[name][0]}` | {seconds} | {', '.join(report['learned']) or 'nothing'} |")


if __name__ == "__main__":
    main()
