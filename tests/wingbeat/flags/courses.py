"""Simulated courses of eight weeks: as summaries, which are quick, and as real recordings of known angles."""

import math
import random
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from parsers.finger import FingerParser
from parsers.mapping import Mapping
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.model import Run
from streams.prescription import Prescription
from streams.vocabulary import MARKER_OF
from tests.recorder.sessions import DEGREES, START, hand, start_event, texts
from wingbeat.clinic import trends

DAYS = 56
MONDAY = date(2026, 1, 5)
PRESCRIPTION = Prescription(repetitions=100, minutes=10)
DECLINES = ("slowly declining", "declining under recalibration")
SORTS = ("improving", "stable and noisy", *DECLINES, "token play", "pain")


@dataclass(frozen=True)
class Visit:
    """One session. `degrees` is the true range, and `calibrated` the range at the last calibration."""

    when: datetime
    degrees: float
    calibrated: float
    moves: bool = True
    pain: int = 0
    checked: float | None = None  # the weekly check's range


def course(sort, seed, fall=None):
    """A patient with habits of their own: days, hours, weaker evenings, swings that last, and the odd bad day."""
    dice = random.Random(f"{sort} {seed}")
    first = dice.uniform(8, 20) if sort == "improving" else dice.uniform(18, 45)
    end = dice.uniform(1.3, 3) if sort == "improving" else 1
    if sort in DECLINES:
        end = 1 - (fall or dice.uniform(0.3, 0.6))
    noise = dice.uniform(0.1, 0.25) if sort == "stable and noisy" else dice.uniform(0.04, 0.12)
    attendance, weaker, hour = dice.uniform(0.55, 0.95), dice.uniform(0, 0.3), _habit(dice)
    recalibrates = sort == "declining under recalibration" or (sort != "slowly declining" and dice.random() < 0.5)
    hurts_from = dice.randrange(DAYS - 14) if sort == "pain" else DAYS
    visits, swing, calibrated, week = [], dice.gauss(0, noise), first, 0
    for day in range(DAYS):
        swing = 0.3 * swing + math.sqrt(1 - 0.3**2) * dice.gauss(0, noise)
        if dice.random() > attendance:
            continue
        when = datetime.combine(MONDAY + timedelta(day), time()) + timedelta(minutes=round(60 * hour(day)))
        degrees = first * (1 + (end - 1) * day / (DAYS - 1)) * math.exp(swing) * (0.7 if dice.random() < 0.03 else 1)
        degrees *= 1 - weaker * min(1, max(0, (when.hour - 12) / 7))
        new_week, week = day // 7 > week, day // 7
        calibrated = degrees / 0.75 if new_week and recalibrates else calibrated
        checked = 1.25 * degrees * math.exp(dice.gauss(0, 0.05)) if new_week else None
        pain = 2 * (day >= hurts_from and not any(visit.pain for visit in visits))
        visits.append(Visit(when, degrees, calibrated, sort != "token play" or day < 7, pain, checked))
    return visits


def _habit(dice):
    usual, changes = dice.uniform(8, 20), dice.randrange(14, 49)
    return dice.choice(
        [
            lambda day: usual + dice.uniform(-1, 1),
            lambda day: dice.choice([9, 19]) + dice.uniform(-1, 1),
            lambda day: dice.uniform(8, 21),
            lambda day: 19 if dice.random() < (0.2 if day < changes else 0.8) else 9,  # drifts to the evenings
        ]
    )


def summary(visit, **changes):
    """What the flags read of a summary."""
    count = 100 if visit.moves else 0
    counts = {"attempts": count, "gave_command": count, "repetitions": count}
    names = {"movement": "index-up", "side": "left", "sensor": "leap"}
    sizes = {"channel": "Index Proximal", "unit": "degrees", "sizes": {"Index Proximal": visit.degrees}}
    practised = names | counts | sizes | {"sized_by": "", "calibration": str(visit.calibrated)}
    check = names | {"channels": ["Index Proximal"], "unit": "degrees", "day": str(visit.when.date())}
    return {
        **dict.fromkeys(("tiredness", "fatigue", "sparc", "reaction_seconds", "success")),
        **counts,
        "file": f"{visit.when:%j-%H%M}.xdf",
        "when": visit.when,
        "is_session": True,
        "simulated": False,
        "seconds": 600 if visit.moves else 10,
        "active_minutes": 8 if visit.moves else 8 / 60,
        "commands": count,
        "signal_share": 1,
        "pain": visit.pain,
        "range": visit.degrees / visit.calibrated,
        "practised": [practised] if visit.moves else [],
        "weekly_checks": [check | {"range": {"value": visit.checked, "trials": 3}}] if visit.checked else [],
    } | changes


def flags_on(day, sessions):
    today = MONDAY + timedelta(day)
    return trends.standing([one for one in sessions if one["when"].date() <= today], PRESCRIPTION, today).flags


def _lifts(degrees, count):
    return [(START + 1 + 1.6 * number, "up", degrees / -DEGREES["up"]) for number in range(count)]


def cued(degrees):
    lifts = _lifts(degrees, 4)
    cues = [(START, "rest")] + [cue for at, *_ in lifts for cue in ((at - 0.1, "up"), (at + 0.9, "rest"))]
    return Run(hand(lifts, 8, seed=99), [*cues, (START + 8, "end")])


def calibrated_at(degrees):
    return Mapping(parser="finger", calibration=FingerParser.fit([cued(degrees)], FingerParser.Settings()))


def record(path, visit, mapping, lifts=4, **start):
    """A Leap's recording, run through the real parser. The day's dose is its few lifts."""
    leap = hand(_lifts(visit.degrees, lifts * visit.moves), seconds := 1.6 * lifts + 2, seed=visit.when.day)
    presses = mapping.build(0).run(Run(leap, []))
    start = {"prescription": {"repetitions": lifts, "minutes": 10, "days_per_week": 5}} | start
    events = [
        (START, start_event([mapping], **start)),
        (START + seconds - 0.2, {"event": "feeling", "pain": visit.pain}),
        (START + seconds - 0.1, {"event": "end"}),
    ]
    markers = [(press.time + 0.002, str(MARKER_OF[press.command])) for press in presses]
    return write_xdf(path, [leap, texts(catalog.MARKERS, markers), texts(catalog.EVENTS, events)], visit.when)


def record_course(profile, visits):
    mappings = {degrees: calibrated_at(degrees) for degrees in {visit.calibrated for visit in visits}}
    for number, visit in enumerate(visits):
        record(profile.sessions / f"{number}.xdf", visit, mappings[visit.calibrated], profile=profile.id)
