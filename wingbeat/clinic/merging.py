"""Making one patient of two: one added at the clinic, and the same person's profile that came from home."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from recorder.xdf.folder import recordings_in
from streams.errors import WingbeatError
from streams.programme import Programme
from wingbeat.clinic.notes import add_notes, read_notes
from wingbeat.clinic.pain import add_acknowledged, read_acknowledged
from wingbeat.clinic.patients import delete_patient
from wingbeat.clinic.prescribed import revising, take_history
from wingbeat.clinic.record import LEFT_OUT, editing, number_of, plain, read_record
from wingbeat.clinic.recordings import copy_into
from wingbeat.exchange.state import ClinicLink, HomeLink
from wingbeat.profiles.profile import Profile


def namesakes(profile: Profile, profiles: Sequence[Profile]) -> list[Profile]:
    """For a patient who came from home: those of the same name who exist on this computer alone.

    Two with different record numbers are two people.
    """
    alike = [other for other in profiles if plain(other.name) == plain(profile.name)]
    if len(alike) < 2 or not ClinicLink.load(profile.folder).reply_key:
        return []
    here = [o for o in alike if not ClinicLink.load(o.folder).reply_key and not HomeLink.load(o.folder).folder]
    return [other for other in here if not _numbers_differ(other, profile)]


def merge(other: Profile, into: Profile, profiles: Sequence[Profile] = ()) -> None:
    """Copy what `other` holds, and only then delete it. Its prescription wins; its controls are added."""
    if other.folder not in [profile.folder for profile in namesakes(into, [into, other])]:
        raise WingbeatError("Only a patient added here can be joined to one of the same name who came from home.")
    mappings, notes = other.mappings(), read_notes(other.folder)
    _take_record(other, into)
    for giver in profiles:
        _readdress(giver, other, into)
    names = {file.name: copy_into(file, into.sessions).name for file in recordings_in(other.sessions)}
    _copy_all(other.calibrations, into.calibrations)
    levels = _copy_all(other.folder / "levels", into.folder / "levels")
    add_notes(into.folder, [n.model_copy(update={"session": names.get(n.session, n.session)}) for n in notes])
    if acknowledged := read_acknowledged(other.folder):
        add_acknowledged(into.folder, acknowledged)
    for mapping in mappings:
        if mapping.key not in [own.key for own in into.mappings()]:
            into.save_mapping(mapping)
    if (other.folder / "prescription.toml").exists():
        renamed = {old.stem.casefold(): new.stem for old, new in levels.items() if old.name != new.name}
        _take_prescription(other, into, renamed)
    delete_patient(other)


def _copy_all(source: Path, folder: Path) -> dict[Path, Path]:
    """The place of each file's copy, which has another name if its own was taken."""
    return {file: copy_into(file, folder) for file in sorted(source.glob("*")) if file.is_file()}


def _take_prescription(other: Profile, into: Profile, renamed: dict[str, str]) -> None:
    """An own level that had to be `renamed` is prescribed by its new name."""

    def level(name: str) -> str:
        return renamed.get(name.strip().casefold(), name)

    prescription = other.prescription()
    exercises = tuple(one.model_copy(update={"level": level(one.level)}) for one in other.programme().exercises)
    take_history(other, into)
    with revising(into):
        into.save_prescription(prescription.model_copy(update={"exercise": level(prescription.exercise)}))
        if exercises or into.programme().exercises:
            into.save_programme(Programme(exercises=exercises))


def _take_record(other: Profile, into: Profile) -> None:
    theirs = read_record(other.folder)
    for file in recordings_in(other.folder / LEFT_OUT):
        copy_into(file, into.folder / LEFT_OUT)
    with editing(into.folder) as record:
        record["number"], record["side"] = theirs.number or record["number"], theirs.side or record["side"]
        if theirs.goals not in record["goals"]:
            record["goals"] = f"{theirs.goals}\n{record['goals']}".strip()
        record["archived"] &= theirs.archived
        record["former_names"] += [other.name, *theirs.former_names]
        for part in ("scores", "entries", "removals"):
            record[part] += [one for one in getattr(theirs, part) if one not in record[part]]
        # A session that was moved from one of the two to the other is where it belongs.
        record["removals"] = [one for one in record["removals"] if one.to not in (other.id, into.id)]


def _readdress(giver: Profile, other: Profile, into: Profile) -> None:
    """A session that a third patient's page moved to `other` must still be found when that is undone."""
    with suppress(WingbeatError):  # their own page tells of a damaged record
        if any(one.to == other.id for one in read_record(giver.folder).removals):
            with editing(giver.folder) as record:
                record["removals"] = [
                    one.model_copy(update={"to": into.id}) if one.to == other.id else one for one in record["removals"]
                ]


def _numbers_differ(one: Profile, other: Profile) -> bool:
    return len({plain(number_of(profile)) for profile in (one, other)} - {""}) > 1
