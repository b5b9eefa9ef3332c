"""Feeds damaged packets to every decoder: `python -m tests.input.fuzz [CASES] [SEED]`.

A decoder may give a sample of the right width or raise ValueError, and nothing else.
"""

import json
import random
import struct
import sys
import warnings

import numpy as np

from input import mouse
from input.emotiv import samples
from input.gloves import packets as gloves
from input.leap import frames, leapc
from input.myo import packets as myo
from tests.input.fakes.servers import flat_hand

ODD = [
    None,
    True,
    "",
    "x",
    "12",
    [],
    {},
    [[]],
    [0, 0, 0],
    [1, 2],
    -1,
    0,
    1.5,
    1e308,
    10**400,
    float("nan"),
    float("inf"),
]
COLUMNS = ["COUNTER", "AF3", ["F7", "OVERALL"]]


def _leap(text):
    frame = frames.decode(text)
    return list(frame.hands.values()) if frame else []


def _framed(framer, decode):
    return lambda data: [decode(frame) for frame in framer().feed(data) if frame[:2] != b"<I"]


_PACKED_HAND = struct.pack("<271f", *np.sin(np.arange(271) ** 2))
# name: (bytes to a list of samples, a good packet, a sample's width)
DECODERS = {
    "leap": (_leap, json.dumps(flat_hand()).encode(), 20),
    "leapc": (lambda data: _leap(leapc.frame_text(1, 1, 90.0, data)), _PACKED_HAND, 20),
    "myo emg": (myo.emg, bytes(range(16)), 8),
    "myo imu": (lambda data: [np.concatenate(myo.imu(data))], struct.pack("<10h", 16384, *range(9)), 13),
    "myo pose": (lambda data: [[myo.Gestures().feed(data) or 0]], b"\x03\x01\0\0\0\0", 1),
    "ultra": (lambda data: [gloves.ultra(data, 14)], bytes(64), 19),
    "old 5": (_framed(gloves.five_framer, gloves.five), b"\x8012345678" * 8, 8),
    "old 16": (_framed(gloves.sixteen_framer, gloves.sixteen), (b"<D" + bytes(34)) * 3, 19),
    "cyberglove": (_framed(lambda: gloves.cyber_framer(18), gloves.cyber), (b"S" * 19 + b"\0") * 3, 18),
    "mouse": (lambda data: [mouse.decode(data)], b"\x01\x02\x03\x04", 4),
    "cortex": (lambda data: [samples.pick(COLUMNS, json.loads(data), ("AF3", "F7"))], b"[1,4200.5,[4,100]]", 2),
}


def survives(name, data):
    """Whether the decoder accepted `data`; fails if it does anything that it may not."""
    decode, _, width = DECODERS[name]
    try:
        decoded = decode(data)
    except ValueError:
        return False
    for sample in decoded:
        assert len(sample) == width and not np.isinf(np.array(sample, np.float32)).any(), (name, data)
    return len(decoded) > 0


def _swapped(value, rng):
    if not isinstance(value, list | dict) or not value or rng.random() < 0.15:
        return rng.choice(ODD)
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if rng.random() < 0.1:
        del value[key]
    else:
        value[key] = _swapped(value[key], rng)
    return value


def damaged(good, rng):
    if good[:1] in b"{[" and rng.random() < 0.7:
        return json.dumps(_swapped(json.loads(good), rng)).encode()
    data = bytearray(good)
    for _ in range(rng.randint(1, 6)):
        at, size = rng.randrange(len(data) + 1), rng.randint(1, 8)
        data[at : at + size] = rng.randbytes(rng.choice([size, size, size, 0, 2 * size]))
    return bytes(data)


def fuzz(cases, seed):
    """How many of `cases` damaged packets each decoder accepted."""
    rng = random.Random(seed)
    return {
        name: sum(survives(name, damaged(good, rng)) for _ in range(cases)) for name, (_, good, _) in DECODERS.items()
    }


if __name__ == "__main__":
    warnings.simplefilter("error")
    count, seed = (*map(int, sys.argv[1:]), *(20000, 1)[len(sys.argv) - 1 :])
    for name, accepted in fuzz(count, seed).items():
        print(f"{name:<12}{count} cases, {accepted} accepted, the rest refused")
