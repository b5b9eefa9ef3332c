"""Relating a recorded stream's own clock to the recorder's, as `streams/stamps.py` does live."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from streams.model import Floats, Track
from streams.stamps import LEAP_SECONDS, clock_words

PLAIN_SECONDS = 2.0  # a recorder writes samples up to a second after they came, so a smaller lead proves nothing
APART_SECONDS = 60.0


def related(track: Track, arrivals: Floats, played: Sequence[float]) -> Track:
    """The track on the recorder's clock, if its stamps were steadily off.

    `arrivals` has rows of (samples written so far, the recorder's time). `played` are the leads that live play took
    off. They are more exact, and with them the file gives the commands at the times at which they were given.
    """
    rows = arrivals[:, 0].astype(int)
    new = (np.diff(rows, prepend=0) > 0) & (rows <= len(track.times))
    rows, clock = rows[new] - 1, arrivals[new, 1]
    if not len(track.times) or (len(rows) < 2 and not played):
        return track
    # A clock can be set, and a sender can start counting again, so each unbroken stretch is judged alone.
    edges = [0, *(np.flatnonzero(np.abs(np.diff(track.times)) > PLAIN_SECONDS) + 1).tolist(), len(track.times)]
    seen = track.times[rows] - clock
    leads = [_lead(seen[first:stop], played) for first, stop in pairwise(np.searchsorted(rows, edges).tolist())]
    lead = next((lead for lead in leads if lead is not None), played[-1] if played else 0.0)
    filled = [lead := (lead if own is None else own) for own in leads]
    if not any(filled):
        return track
    said = f"{clock_words(max(filled, key=abs))} They are moved to the time at which the samples arrived."
    spec = replace(track.spec, assumed=(*track.spec.assumed, said))
    return Track(spec, track.times - np.repeat(filled, np.diff(edges)), track.values)


def alongside(markers: Track, moved: Sequence[tuple[Track, Track]]) -> Track:
    """Markers on the clock of a signal that was moved go with it. `moved` has each such signal before and after."""
    for sent, signal in moved:
        if lies_apart(markers.times, signal.times) and not lies_apart(markers.times, sent.times):
            rows = np.searchsorted(np.maximum.accumulate(sent.times), markers.times).clip(max=len(sent.times) - 1)
            said = f"Its time stamps are on the clock of {signal.spec.name}, and are moved with them."
            spec = replace(markers.spec, assumed=(*markers.spec.assumed, said))
            return Track(spec, markers.times + (signal.times[rows] - sent.times[rows]), markers.values)
    return markers


def by_arrival(markers: Track, arrivals: Floats) -> Track:
    """Markers on a clock of their own, moved if the file shows well enough when they came.

    Each came between two of the recorder's clock readings. Many markers narrow that down to one lead for all.
    """
    if len(arrivals) < 2 or not lies_apart(markers.times, arrivals[:, 1]):
        return markers
    after = np.searchsorted(arrivals[:, 0], np.arange(len(markers.times)), side="right")
    readings = np.r_[-np.inf, arrivals[:, 1], np.inf]
    least, most = (markers.times - readings[after + 1]).max(), (markers.times - readings[after]).min()
    if not abs(most - least) <= LEAP_SECONDS:
        return markers
    lead = float(least + most) / 2
    said = f"{clock_words(lead)} They are moved to the time at which the markers arrived, to within about a second."
    return Track(replace(markers.spec, assumed=(*markers.spec.assumed, said)), markers.times - lead, markers.values)


def _lead(seen: Floats, played: Sequence[float]) -> float | None:
    """Of samples that waited for different times, the quickest tell the clock. None if there are too few."""
    if len(seen) < 2:
        return None
    lead = float(np.quantile(seen, 0.9))
    nearest = min([0.0, *played], key=lambda known: abs(known - lead))
    if abs(nearest - lead) < LEAP_SECONDS:
        return nearest
    steady = lead - np.median(seen) < LEAP_SECONDS
    return lead if steady and abs(lead) > PLAIN_SECONDS else 0.0


def lies_apart(times: Floats, others: Floats) -> bool:
    """Whether two streams have no moment in common, nor nearly."""
    if not len(times) or not len(others):
        return False
    return bool(max(times.min() - others.max(), others.min() - times.max()) > APART_SECONDS)


def unrelated_words(name: str, times: Floats, others: Floats, what: str) -> str:
    """The sentence for a stream that lies apart from `what`."""
    distance = float(np.median(times) - np.median(others))
    return (
        f"The clock of the stream {name} cannot be related to that of {what}. {clock_words(distance)} "
        "Have its program stamp samples with LSL's clock, or record it with Wingbeat."
    )
