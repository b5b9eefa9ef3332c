"""Making one patient of two: one added at the clinic, and the same person's profile that came from home."""

import filecmp
import shutil
from collections.abc import Sequence
from pathlib import Path

from recorder.xdf.folder import recordings_in
from streams import disk
from streams.errors import WingbeatError
from wingbeat.clinic.notes import add_notes, read_notes
from wingbeat.clinic.pain import add_acknowledged, read_acknowledged
from wingbeat.clinic.patients import delete_patient
from wingbeat.clinic.prescribed import revising, take_history
from wingbeat.exchange.state import ClinicLink, HomeLink
from wingbeat.profiles.profile import Profile, safe_name


def namesakes(profile: Profile, profiles: Sequence[Profile]) -> list[Profile]:
    """For a patient who came from home: those of the same name who exist on this computer alone."""
    alike = [other for other in profiles if other.name.strip().casefold() == profile.name.strip().casefold()]
    if len(alike) < 2 or not ClinicLink.load(profile.folder).reply_key:
        return []
    return [o for o in alike if not ClinicLink.load(o.folder).reply_key and not HomeLink.load(o.folder).folder]


def place_for(file: Path, folder: Path, name: str) -> Path:
    """Where a file belongs in a folder: a free name, or that of its identical copy."""
    folder.mkdir(exist_ok=True)
    stem, number = safe_name(Path(name).stem if name.lower().endswith(file.suffix.lower()) else name), 1
    while (target := folder / f"{stem}{f'_{number}' if number > 1 else ''}{file.suffix}").exists():
        if filecmp.cmp(file, target, shallow=False):
            break
        number += 1
    return target


def merge(other: Profile, into: Profile) -> None:
    """Copy what `other` holds, and only then delete it. Its prescription wins; its controls are added."""
    if other.folder not in [profile.folder for profile in namesakes(into, [into, other])]:
        raise WingbeatError("Only a patient added here can be joined to one of the same name who came from home.")
    mappings, notes = other.mappings(), read_notes(other.folder)
    names = {file.name: _copy(file, into.sessions) for file in recordings_in(other.sessions)}
    for folder in ("calibrations", "levels"):
        for file in filter(Path.is_file, sorted((other.folder / folder).glob("*"))):
            _copy(file, into.folder / folder)
    add_notes(into.folder, [n.model_copy(update={"session": names.get(n.session, n.session)}) for n in notes])
    if acknowledged := read_acknowledged(other.folder):
        add_acknowledged(into.folder, acknowledged)
    for mapping in mappings:
        if mapping.key not in [own.key for own in into.mappings()]:
            into.save_mapping(mapping)
    if (other.folder / "prescription.toml").exists():
        take_history(other, into)
        with revising(into):
            into.save_prescription(other.prescription())
            if other.programme().exercises or into.programme().exercises:
                into.save_programme(other.programme())
    delete_patient(other)


def _copy(file: Path, folder: Path) -> str:
    if not (target := place_for(file, folder, file.name)).exists():
        part = Path(shutil.copy2(file, folder / ".copy.part"))
        with part.open("rb+") as written:
            disk.sync(written.fileno())
        disk.replace(part, target)
    return target.name
