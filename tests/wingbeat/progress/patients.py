"""Patients with known figures: as summaries, which are quick, and as real recordings."""

from datetime import date, datetime, time, timedelta

from recorder.xdf.writer import write_xdf
from streams.prescription import Prescription
from streams.programme import Programme
from streams.weekly import Figure, WeeklyCheck
from tests.recorder.sessions import START, finger_mapping, session_tracks, with_events
from wingbeat.clinic.course import TherapyCourse
from wingbeat.clinic.index import Listing
from wingbeat.clinic.prescribed import Revision
from wingbeat.clinic.progress.figures import ProgressReport
from wingbeat.clinic.record import Record, Score, editing
from wingbeat.profiles.profile import Profile

FIRST = date(2025, 3, 3)
NAME = "=Zoë <b>O'Neil"


def day(number):
    return FIRST + timedelta(number)


def practice(size, movement="index-up", sensor="leap", side="left", calibration="a", repetitions=120):
    found = {"movement": movement, "side": side, "sensor": sensor, "sized_by": "", "repetitions": repetitions}
    if sensor == "keys":
        return found | {"attempts": 0, "gave_command": 0}
    found |= {"attempts": 160, "gave_command": repetitions, "calibration": calibration}
    return found | ({} if size is None else {"channel": "joint", "unit": "degrees", "sizes": {"joint": size}})


def check(number, size, movement="index-up", hold=4.0):
    figures = {"range": Figure(value=size), "speed": Figure(value=3 * size), "hold": hold and Figure(value=hold)}
    where = {"movement": movement, "side": "left", "sensor": "leap", "channels": ("joint",), "unit": "degrees"}
    return WeeklyCheck(day=day(number), **where, **figures).model_dump(mode="json")


def session(number, *practised, hour=10, **fields):
    return {
        "when": datetime.combine(day(number), time(hour)),
        "file": f"{number}-{hour}.xdf",
        "is_session": True,
        "simulated": False,
        "complete": True,
        "seconds": 700,
        "active_minutes": 10.0,
        "repetitions": sum(one["repetitions"] for one in practised),
        "attempts": sum(one["attempts"] for one in practised),
        "practised": list(practised),
        "pain": None,
        "tiredness": None,
        **fields,
    }


def progress(sessions, since=0, until=55, name="Ann Lee", **record):
    revision = Revision(saved=None, prescription=Prescription(), programme=Programme(exercises=()))
    return ProgressReport(name, Record(**record), TherapyCourse(Listing(sessions), [revision]), day(since), day(until))


def usual():
    """Eight weeks of two exercises, five days a week, with a new calibration in the fifth."""
    sessions = [
        session(
            number,
            practice(14 + number / 4 + number % 3, calibration="ab"[number >= 28], repetitions=100 + number),
            practice(30 - number % 4, "wrist-up", repetitions=90 + 7 * (number % 5)),
            pain={9: 1, 10: 2, 30: 1}.get(number, 0),
            weekly_checks=[check(number, 20 + number / 3), check(number, 35, "wrist-up")] * (number % 7 == 0),
        )
        for number in range(54)
        if number % 7 < 5 and number not in (16, 17)
    ]
    scores = [("Fugl-Meyer, arm", 31, 0), ("Box and Block", 12, 0), ("Fugl-Meyer, arm", 38, 53)]
    return progress(
        sessions,
        number="0047-11",
        side="left",
        goals="Button a shirt without help.\nHold a cup with the left hand.",
        scores=[Score(name=name, value=value, day=day(number)) for name, value, number in scores],
    )


def crowded(word):
    """Everything at its longest, and made of this word."""
    text = word * 5000
    practised = [practice(20, f"{number}{text[:200]}", "camera", repetitions=100 + number) for number in range(40)]
    checks = [[check(at, 20 + at, f"{number}{text[:55]}") for number in range(30)] for at in (0, 55)]
    sessions = [
        session(at, *practised, pain=1 + at % 2, simulated=True, weekly_checks=checks[at > 0]) for at in range(0, 56, 3)
    ]
    scores = [Score(name=f"{n}{text[:95]}", value=1234.5 * at, day=day(at)) for n in range(50) for at in (-1, 50)]
    return progress(sessions, name=text[:200], number=text[:60], side="both", goals=text[:5000], scores=scores)


def recorded():
    """Three sessions of three movements. The finger rises 18° at first and 30° two weeks later."""
    profile = Profile.create(NAME)
    profile.save_mapping(finger_mapping())
    profile.sessions.mkdir()
    for number, size, pain in ((0, 0.6, 0), (7, 0.8, 2), (14, 1, 0)):
        event = START + 0.1, {"event": "weekly_check", **check(number, 20.5 + number)}
        tracks = with_events(session_tracks(sizes=[size] * 3, pain=pain, profile=profile.id, seed=number), event)
        write_xdf(profile.sessions / f"{number}.xdf", tracks, datetime.combine(day(number), time(10, 30)))
    with editing(profile.folder) as record:
        record["number"], record["goals"] = "007", "=1+1\n<i>Write</i>"
        record["scores"].append(Score(name="@Box and Block", value=7.5, day=day(1)))
    return profile
