"""How long the caseload of `wingbeat review` takes to open with 100 patients of 100 sessions each.

The sessions are links to one short recording. It is analysed once and its index row copied with other dates,
because this measures the daily opening of the page and not the first reading of 10,000 files.
"""

import json
import os
import random
import sqlite3
import statistics
import tempfile
import time
from contextlib import closing
from datetime import datetime, timedelta
from typing import Any

import httpx

from tests.support import isolate_lsl, running

PATIENTS = SESSIONS = 100


def dated(summary: dict[str, Any], days_ago: int) -> dict[str, Any]:
    """With ranges that swing and fall, so that each of the two movements has a flag to be worked out."""
    for one in summary["practised"]:
        factor = (1 + days_ago / SESSIONS) * random.uniform(0.9, 1.1)
        one |= {"attempts": 50, "sizes": {channel: round(size * factor, 3) for channel, size in one["sizes"].items()}}
    return summary | {"file": f"{days_ago}.xdf", "started": f"{datetime.now() - timedelta(days_ago)}"}


def fill() -> None:
    """Make the profiles, their files and their indexes."""
    from tests.recorder.sessions import write_session
    from wingbeat.clinic import index, patients
    from wingbeat.profiles.profile import Profile

    for number in range(PATIENTS):
        profile = Profile.create(f"Patient {number}")
        for repetitions in (100, 150, 200):
            patients.prescribe(profile, {"repetitions": repetitions})
        first = write_session(profile.sessions / "0.xdf", sizes=[1, 1])
        index.listing(profile.sessions, profile.folder / index.FILE)
        with closing(sqlite3.connect(profile.folder / index.FILE)) as database, database:
            stamp, text = database.execute("SELECT stamp, summary FROM sessions").fetchone()
            for day in range(1, SESSIONS):
                os.link(first, profile.sessions / f"{day}.xdf")
                summary = dated(json.loads(text), day)
                database.execute("INSERT INTO sessions VALUES (?, ?, ?)", (f"{day}.xdf", stamp, json.dumps(summary)))


def main() -> None:
    """Ask a fresh server for the page six times."""
    isolate_lsl()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WINGBEAT_HOME"] = folder
        fill()
        with running("review", "--no-browser") as server, httpx.Client(trust_env=False, timeout=60) as client:
            link, seconds = server.stdout.readline().strip(), []
            for _ in range(6):
                began = time.perf_counter()
                page = client.get(link, follow_redirects=True).text
                seconds.append(time.perf_counter() - began)
                if page.count('href="/patients/') != PATIENTS or "still to be read" in page:
                    raise SystemExit("The page is not complete.")
    print(
        f"{PATIENTS} patients of {SESSIONS} indexed sessions, request to last byte: "
        f"first {seconds[0]:.2f} s, then a median of {statistics.median(seconds[1:]):.2f} s"
    )


if __name__ == "__main__":
    main()
