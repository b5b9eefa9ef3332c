"""Whole sessions as XDF files, made without LSL: a Leap hand, the real `finger` parser, and the game's events."""

import json
from functools import cache

import numpy as np

from parsers.base import Calibration
from parsers.finger import FingerParser
from parsers.mapping import Mapping
from recorder.xdf.writer import write_xdf
from streams import catalog
from streams.model import Run, StreamSpec, Track
from streams.vocabulary import MARKER_OF

START = 1000.0
RATE = 60
PERIOD = 3.0  # seconds from one movement to the next
LEAD = 2.0  # rest before the first
REACTION = 0.5
DEGREES = {"up": -30.0, "down": 50.0}  # a full movement of the index finger
SIZES = (1, 1, 0.33, 1, 0.33, 1, 1, 0.33, 1, 0.33, 1, 0.33, 1)


def bump(times, start, rise=0.45, hold=0.3):
    """A minimum-jerk movement from 0 to 1 and back."""

    def ramp(x):
        x = np.clip(x, 0, 1)
        return x**3 * (10 - 15 * x + 6 * x**2)

    return ramp((times - start) / rise) - ramp((times - start - rise - hold) / rise)


def hand(movements, seconds, seed=0, tremor=0.0):
    """A Leap stream with these (time, command, share of the range), and uneven frame times."""
    random = np.random.default_rng(seed)
    times = START + (np.arange(int(seconds * RATE)) + random.uniform(-0.2, 0.2, int(seconds * RATE))) / RATE
    angle = tremor * np.sin(2 * np.pi * 5 * times)
    for time, command, size in movements:
        near = slice(*np.searchsorted(times, [time, time + 2]))
        angle[near] += DEGREES[command] * size * bump(times[near], time)
    values = 20 + random.normal(0, 0.15, (len(times), 20))
    values[:, 3] += angle
    values[:, 4] += angle / 2
    return Track(catalog.LEAP, times, values.astype(np.float32))


def texts(spec, pairs):
    pairs = sorted(pairs, key=lambda pair: pair[0])
    words = [text if isinstance(text, str) else json.dumps(text) for _, text in pairs]
    return Track(spec, np.array([time for time, _ in pairs], dtype=float), np.array(words, dtype=object).reshape(-1, 1))


@cache
def finger_mapping():
    moves = [(START + LEAD + PERIOD * n, ("up", "down")[n % 2], 1) for n in range(6)]
    cues = [(START, "rest")]
    for time, command, _ in moves:
        cues += [(time - 0.2, command), (time + 1.0, "rest")]
    run = Run(hand(moves, LEAD + PERIOD * 6, seed=99), [*cues, (START + LEAD + PERIOD * 6, "end")])
    calibration: Calibration = FingerParser.fit([run], FingerParser.Settings())
    return Mapping(parser="finger", calibration=calibration)


def start_event(mappings, **fields):
    return {"event": "start", "version": 1, "mappings": [m.model_dump(mode="json") for m in mappings], **fields}


def eeg(channels, seconds, seed=0, rate=500):
    values = np.random.default_rng(seed).standard_normal((int(seconds * rate), channels), dtype=np.float32)
    values *= 10
    labels = tuple(["C3", "Cz", "C4", *(f"E{n}" for n in range(4, channels + 1))][:channels])
    spec = StreamSpec("eegoSports", "EEG", rate, labels, ("microvolts",) * channels)
    return Track(spec, START + np.arange(len(values)) / rate, values)


def session_tracks(*, sizes=SIZES, profile="id", pain=0, tiredness=0, eeg_channels=0, seed=0, simulated=False):
    """Up and down in turn, in one round. Each has a target before it and a coin after it, taken if it fired."""
    moves = [(START + LEAD + PERIOD * n, ("up", "down")[n % 2], size) for n, size in enumerate(sizes)]
    over = LEAD + PERIOD * len(sizes)
    leap, mapping = hand(moves, over + 3, seed), finger_mapping()
    presses = mapping.build(0).run(Run(leap, []))
    markers = [(press.time + 0.002, str(MARKER_OF[press.command])) for press in presses]
    prescription = {"repetitions": 300, "minutes": 20}
    events = [
        (
            START,
            start_event([mapping], profile=profile, simulated=simulated, level="meadow", prescription=prescription),
        ),
        (START + 0.5, {"event": "round", "level": "meadow", "seed": seed}),
        (START + 0.5, {"event": "bird", "y": 0.5}),
    ]
    y, score = 0.5, 0
    for time, command, _ in moves:
        wanted = min(0.9, max(0.1, y + (-0.2 if command == "up" else 0.2)))
        fired = next((press.time for press in presses if time <= press.time < time + PERIOD), None)
        if fired:
            y = wanted
            events.append((fired, {"event": "bird", "y": y}))
        score += 5 if fired else -5
        events.append((time - REACTION, {"event": "target", "command": command}))
        events.append((time + 1.8, {"event": "coin", "taken": bool(fired), "y": wanted}))
        markers.append((time + 1.8, "c" if fired else "m"))
    events += [
        (START + over, {"event": "round_end", "score": score}),
        (START + over + 2, {"event": "feeling", "pain": pain, "tiredness": tiredness}),
        (START + over + 2.9, {"event": "end", "reason": "done"}),
    ]
    tracks = [leap, texts(catalog.MARKERS, markers), texts(catalog.EVENTS, events), texts(catalog.CUES, [])]
    return tracks + ([eeg(eeg_channels, over + 3, seed)] if eeg_channels else [])


def with_events(tracks, *pairs):
    """The tracks with more (time, event)."""
    return [
        texts(track.spec, [*zip(track.times, track.values[:, 0], strict=True), *pairs])
        if track.spec.name == catalog.EVENTS.name
        else track
        for track in tracks
    ]


def write_session(path, *, started=None, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    return write_xdf(path, session_tracks(**options), started)
