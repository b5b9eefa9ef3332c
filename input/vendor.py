"""Loading a vendor's C library. Only this computer decides where from: never a profile or a set-up."""

import ctypes
import sys
from collections.abc import Iterable
from pathlib import Path

from streams.errors import WingbeatError


def load(places: Iterable[Path], missing: str, *, stdcall: bool = False) -> ctypes.CDLL:
    """The first of `places` that exists. `missing` is the message if none does."""
    path = next((place for place in places if place.is_file()), None)
    if path is None:
        raise WingbeatError(missing)
    try:
        if sys.platform == "win32" and stdcall:
            return ctypes.WinDLL(str(path.resolve()))
        return ctypes.CDLL(str(path.resolve()))
    except OSError as error:
        bits = 8 * ctypes.sizeof(ctypes.c_void_p)
        raise WingbeatError(f"{path} could not be loaded ({error}). Install its {bits}-bit edition.") from error


def labelled(given: tuple[str, ...], defaults: Iterable[str]) -> tuple[str, ...]:
    """The `labels` setting, checked against the channels that there are."""
    labels = tuple(defaults)
    if given and len(given) != len(labels):
        raise WingbeatError(f"`labels` has {len(given)} names for {len(labels)} channels. Give one name a channel.")
    return given or labels
