"""Labels that tell each channel apart, and that say where a numbered plug sits on the head."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from streams.foreign.sites import NO_SITE, site_of
from streams.model import StreamSpec, plain_label

BIOSEMI_BANKS = "ABCDEFGH"
BANK = 32  # plugs
BIOSEMI_CAPS = (32, 64, 128, 160, 256)
SAME_PLACE_METRES = 0.015
UNICORN_RATE = 250
UNICORN = (
    "Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8",
    "Accelerometer X", "Accelerometer Y", "Accelerometer Z", "Gyroscope X", "Gyroscope Y", "Gyroscope Z",
    "Battery", "Counter", "Validation",
)  # fmt: skip
Labels = tuple[str, ...]


def labelled(spec: StreamSpec) -> StreamSpec:
    """The header with such labels. What was sent stays in `sent_labels`, for calibrations that were made on it."""
    if spec.sent_labels or spec.format == "string":
        return spec
    labels, assumed = _relabelled(spec.labels, spec.rate == UNICORN_RATE and spec.type.casefold() in ("data", "eeg"))
    if labels == spec.labels:
        return spec
    return replace(spec, labels=labels, sent_labels=spec.labels, assumed=spec.assumed + assumed)


def is_numbered(labels: Sequence[str]) -> bool:
    """Whether these are only the numbers that unlabelled channels get."""
    return all(label.startswith("Ch") and label[2:].isdigit() for label in labels)


@lru_cache(maxsize=256)
def _relabelled(labels: Labels, like_unicorn: bool) -> tuple[Labels, tuple[str, ...]]:
    assumed = []
    if like_unicorn and len(labels) == len(UNICORN) and is_numbered(labels):
        labels = tuple(f"{label} ({name})" for label, name in zip(labels, UNICORN, strict=True))
        assumed.append("Its 17 unlabelled channels are taken as a Unicorn's: 8 electrodes, then motion and counters.")
    elif plugs := _biosemi_plugs(labels):
        labels = tuple(_with_site(label, _biosemi_sites(plugs)) for label in labels)
        assumed.append(f"Its labels are taken as the plugs of BioSemi's standard cap of {plugs} electrodes.")
    unique = _told_apart(labels)
    if again := [new for new, old in zip(unique, labels, strict=True) if new != old]:
        assumed.append(f"Channels share a label, so the later ones are called {listing(again)}.")
    return unique, tuple(assumed)


def listing(names: Sequence[str], most: int = 6) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def _told_apart(labels: Labels) -> Labels:
    taken, seen, unique = set(map(plain_label, labels)), set(), []
    for label in labels:
        name, count = label, 1
        while plain_label(label) in seen and plain_label(name) in taken:
            count += 1
            name = f"{label} ({count})"
        seen.add(plain_label(label))
        taken.add(plain_label(name))
        unique.append(name)
    return tuple(unique)


def _plug(label: str) -> str:
    """ActiView puts the box's number first where several are chained, and converters put `EEG`."""
    return label.strip().upper().removeprefix("1-").removeprefix("EEG").strip(" :-_")


def _plug_names(count: int) -> list[str]:
    return [f"{BIOSEMI_BANKS[index // BANK]}{index % BANK + 1}" for index in range(count)]


def _biosemi_plugs(labels: Labels) -> int:
    """The size of the largest cap whose plugs are all there, or 0."""
    names = set(map(_plug, labels))
    return max((size for size in BIOSEMI_CAPS if names.issuperset(_plug_names(size))), default=0)


def _with_site(label: str, sites: dict[str, str]) -> str:
    if site := sites.get(_plug(label)):
        return f"{label} ({site})"
    return f"{label} ({NO_SITE})" if site_of(label) else label


@cache
def _biosemi_sites(plugs: int) -> dict[str, str]:
    """The 10-10 site of each plug that lies on one, from MNE's copies of BioSemi's layouts."""
    from mne.channels import make_standard_montage

    cap = make_standard_montage(f"biosemi{plugs}").get_positions()["ch_pos"]
    if plugs <= 64:  # these caps have 10-10 sites, listed in the order of their plugs
        return dict(zip(_plug_names(plugs), cap, strict=True))
    names, places, sites = list(cap), np.array(list(cap.values())), {}
    for site, place in make_standard_montage("biosemi64").get_positions()["ch_pos"].items():
        distances = np.linalg.norm(places - place, axis=1)
        if distances.min() < SAME_PLACE_METRES:
            sites[names[int(distances.argmin())]] = site
    return sites
