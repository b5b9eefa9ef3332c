"""Print each connected device as a JSON line, for `wingbeat.hardware.devices.detect`."""

import json
from dataclasses import asdict

import typer

app = typer.Typer()


@app.command()
def detect_devices() -> None:
    """One line an offer or a faulty driver, as soon as it is known, so that a later crash loses none."""
    from wingbeat.hardware.probe import live_offers, probe_all

    for offer in live_offers():
        print(json.dumps(asdict(offer), default=str), flush=True)
    for answer in probe_all():
        if answer.faulty:
            print(json.dumps({"device": answer.device, "fault": answer.problem}), flush=True)
        for offer in answer.offers:
            print(json.dumps(asdict(offer), default=str), flush=True)
