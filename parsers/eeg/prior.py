"""What is known of left against right hand imagery before any trial: the rhythms fade over the opposite hand area."""

import math
from collections.abc import Sequence

import numpy as np

from parsers.eeg import montage
from parsers.eeg.frontend import Flags
from streams.model import Floats

HAND_AREA = (2, -0.5)  # in 10-10 steps from Cz: between C4 and CP4, and mirrored on the left
AREA_WIDTH, SOURCE_WIDTH = 1.0, 0.7  # standard deviations, in the same steps
HALF_AFTER = 30  # trials of the person's own, after which the prior counts half as much as before any


def usual_difference(labels: Sequence[str]) -> Floats:
    """The left hand's whitened covariance less the right hand's, as anatomy has it: (channels, channels).

    Whitening takes out each person's own signal sizes and leaves each channel at its place, so one pattern fits
    all. Its norm is 1 at most. It fades for a cap that is far from a hand area, and is 0 without 10-10 names.
    """
    pattern = np.zeros((len(labels), len(labels)))
    known = [index for index, label in enumerate(labels) if montage.position(label)]
    if not known:
        return pattern
    places = np.array([montage.position(labels[index]) for index in known], dtype=float)
    sources = np.array([_bell(places, place, SOURCE_WIDTH) for place in places])
    sources /= np.linalg.norm(sources, axis=1, keepdims=True)
    left, right = (_bell(places, np.array(HAND_AREA) * (side, 1), AREA_WIDTH) for side in (-1, 1))
    # The sides weigh the same, or a lopsided cap would take a change of the whole head for one hand.
    weights = (left / left.sum() - right / right.sum()) * min(left.sum(), right.sum())
    pattern[np.ix_(known, known)] = sources.T * weights @ sources
    return pattern / max(float(np.linalg.norm(pattern)), 1.0)


def trust(scores: Floats, own: Floats, left: Flags) -> float:
    """How much the prior counts, from its `scores` on the person's trials and from their `own` model's, left out.

    It gets the benefit of one standard error of doubt. Where the trials speak against it, or where the person's
    own pattern does clearly better, as may be after a stroke, it counts for nothing.
    """
    benefit = min(1.0, 2 - _separation(own, left))
    belief = (1 + math.erf((_separation(scores, left) + benefit) / math.sqrt(2))) / 2
    return belief * 2 * HALF_AFTER / (HALF_AFTER + len(scores))


def _separation(scores: Floats, left: Flags) -> float:
    """By how many standard errors the left hand's scores lie above the right hand's."""
    one, other = scores[left], scores[~left]
    error = math.sqrt(one.var() / max(len(one) - 1, 1) + other.var() / max(len(other) - 1, 1))
    return float((one.mean() - other.mean()) / (error + 1e-12))


def _bell(places: Floats, centre: Floats, width: float) -> Floats:
    return np.asarray(np.exp(-((places - centre) ** 2).sum(axis=1) / (2 * width**2)))
