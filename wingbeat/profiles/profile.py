"""A profile: one patient's folder of mappings, calibrations, prescription and sessions."""

import os
import re
import secrets
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, model_validator

from parsers.mapping import Mapping
from streams import programme
from streams.drills import Choice
from streams.errors import WingbeatError
from streams.files import Stored, check_version, read_toml, validate, write_atomic, write_toml
from streams.prescription import Prescription, read_prescription
from streams.programme import Programme, read_programme
from wingbeat.profiles import exercising
from wingbeat.profiles.records import content_id, read_calibration, write_record
from wingbeat.system import privacy
from wingbeat.system.folders import HOME_VARIABLE as HOME_VARIABLE
from wingbeat.system.folders import home as home

FILE = "profile.toml"
SECTIONS = (
    "mappings",
    "preferences",
    "progress",
    "devices",
    "fusion",
    "radar",
    "outputs",
    "demo",
    "exercise",
    "speech",
    "journey",
    "games",
)
# Windows' device names
_RESERVED = re.compile(r"(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[\d¹²³]) *(\..*)?", re.IGNORECASE)
M = TypeVar("M", bound=BaseModel)


def safe_name(text: str) -> str:
    """Any text as a file name that works on every system."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", unicodedata.normalize("NFC", text))[:60].strip(" .")
    return f"_{name}" if not name or _RESERVED.fullmatch(name) else name


def free_recording(folder: Path, prefix: str = "") -> Path:
    """An unused XDF file name in `folder`, made of the local time."""
    folder.mkdir(parents=True, exist_ok=True)
    stem = f"{prefix}{datetime.now():%Y-%m-%d_%H-%M-%S}"
    path, number = folder / f"{stem}.xdf", 1
    while path.exists():
        path = folder / f"{stem}_{(number := number + 1)}.xdf"
    return path


class _Document(Stored):
    """profile.toml. Further tables are sections, each validated by the part of Wingbeat that uses it."""

    model_config = ConfigDict(extra="allow")

    version: Literal[1] = 1
    id: str = Field(pattern=r"^[A-Za-z0-9-]{4,40}$")  # random: stands for the patient in streams and bundles
    name: str = Field(max_length=200)
    mappings: list[dict[str, Any]] = Field(default_factory=list, max_length=32)

    @model_validator(mode="after")
    def _nothing_astray(self) -> Self:
        for key, value in (self.model_extra or {}).items():
            if key not in SECTIONS and (near := get_close_matches(key, SECTIONS, n=1, cutoff=0.8)):
                raise ValueError(f"[{key}] is not a known table; did you mean [{near[0]}]?")
            if key not in SECTIONS and (key in Mapping.model_fields or not isinstance(value, dict)):
                raise ValueError(f"{key!r} stands outside its table; move it under the [heading] that it belongs to")
        return self


class Profile:
    """Reads its files anew on each call, and changes them atomically under a lock, so programs can share it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        privacy.hide_folder(folder)
        document = self._read()
        self.id, self.name = document.id, document.name
        privacy.hide(self.name)

    @staticmethod
    def locate(given: str | Path) -> Path:
        """The folder that `--profile` means: a path as it is, a name within the user's data."""
        text = str(given)
        path = Path(text).expanduser()
        if path.name.lower() == FILE:
            return path.parent
        if isinstance(given, Path) or "/" in text or os.sep in text or text in (".", "..") or (path / FILE).exists():
            return path
        wanted = safe_name(text)
        known = (folder for folder in _folders() if safe_name(folder.name).casefold() == wanted.casefold())
        if found := next(known, None) or _renamed_to(text):
            return found
        return path if path.is_dir() and not any(path.iterdir()) else home() / "profiles" / wanted

    @classmethod
    def open(cls, given: str | Path, *, create: bool = False) -> "Profile":
        """The profile of this name or folder."""
        folder = cls.locate(given)
        if (folder / FILE).exists():
            return cls(folder)
        if create:
            return cls.create(str(given) if folder.parent == home() / "profiles" and isinstance(given, str) else "",
                              folder)  # fmt: skip
        known = ", ".join(folder.name for folder in _folders()) or "none yet"
        raise WingbeatError(
            f"There is no profile {str(given)!r} (looked in {folder}; known profiles: {known}). "
            "Make one by starting `wingbeat`, or with `wingbeat calibrate PARSER --profile NAME`."
        )

    @classmethod
    def create(cls, name: str, folder: Path | None = None, id: str | None = None) -> "Profile":
        """A new profile. Without `folder` it goes into the user's data, beside any other of the same name."""
        privacy.hide(name)
        if folder is None:
            taken = {other.name.casefold() for other in _folders()}
            names = (safe_name(name) + (f" {number}" if number > 1 else "") for number in range(1, len(taken) + 2))
            folder = home() / "profiles" / next(free for free in names if free.casefold() not in taken)
        elif (folder / FILE).exists():
            raise WingbeatError(f"{folder} already holds a profile. Choose another folder.")
        fields = {"id": id or secrets.token_hex(6), "name": name or folder.resolve().name}
        write_toml(folder / FILE, validate(_Document, fields, "The new profile").model_dump(exclude={"mappings"}))
        return cls(folder)

    @classmethod
    def folders(cls) -> list[Path]:
        """The folders of all profiles in the user's data; open each with `Profile(folder)`."""
        return _folders()

    def rename(self, name: str) -> None:
        """Change the name. The folder keeps its own, by which icons and running programs know it."""
        privacy.hide(name)
        validate(_Document, {"id": self.id, "name": name}, "The new name")
        with self._editing() as data:
            data["name"] = self.name = name

    def mappings(self) -> list[Mapping]:
        """All mappings, the preferred one first."""
        found = [self._load(entry, number) for number, entry in enumerate(self._read().mappings, start=1)]
        keys = [mapping.key for mapping in found]
        if twice := next((key for key in keys if keys.count(key) > 1), None):
            raise WingbeatError(f"{self.folder / FILE}: two mappings are called {twice}. Give each its own `name`.")
        return found

    def playable(self) -> list[Mapping]:
        """The mappings that did better than chance, or that the user asked for anyway, of the movement in use.

        While that has none, those of another movement still work the menus.
        """
        usable, state = [mapping for mapping in self.mappings() if mapping.playable], self.exercising()
        for choice in (state.choice, state.own, Choice(), *(mapping.choice for mapping in usable)):
            if found := [mapping for mapping in usable if mapping.choice == choice]:
                return found
        return []

    def exercising(self) -> exercising.Exercising:
        """The movement in use, and how far today's programme has got."""
        return self.section(exercising.SECTION, exercising.Exercising)

    def save_exercising(self, **changes: Any) -> None:
        """Change some of that."""
        self.save_section(exercising.SECTION, self.exercising().model_copy(update=changes))

    def use(self, choice: Choice) -> None:
        """Use this choice's mappings for now."""
        if self.exercising().choice != choice:
            self.save_exercising(movement=choice.movement, side=choice.side)

    def pick(self, choice: Choice) -> None:
        """Make this the patient's own movement and side, and use its mappings."""
        if (state := self.exercising()).choice != choice or state.own != choice:
            self.save_exercising(
                movement=choice.movement, side=choice.side, own_movement=choice.movement, own_side=choice.side
            )

    def mapping_keys(self) -> list[str]:
        """The key of each mapping, also of a damaged one."""
        return [_key(entry) for entry in self._read().mappings]

    def mapping(self, key: str) -> Mapping | None:
        """One mapping, whatever the state of the others. None if it is absent or damaged."""
        with suppress(WingbeatError):
            for number, entry in enumerate(self._read().mappings, start=1):
                if _key(entry) == key:
                    return self._load(entry, number)
        return None

    def save_mapping(self, mapping: Mapping) -> bool:
        """Add a mapping, or replace the one with its key in place. What it replaces can be restored (`history`).

        One that cannot be played never takes the place of one that can: it is only stored, and False is returned.
        """
        file = self.calibration_file(mapping.key, content_id(mapping.calibration))
        entry, text = _entry(mapping), mapping.calibration.model_dump_json()
        with self._editing() as data:
            if not file.exists() or file.read_bytes() != text.encode():
                write_atomic(file, text)  # first, so that the profile never names a missing file
            keys = [_key(old) for old in data["mappings"]]
            at = keys.index(mapping.key) if mapping.key in keys else len(keys)
            was_playable = at < len(keys) and self._put_by(data["mappings"][at])
            write_record(file, entry)
            if was_playable and not mapping.playable and data["mappings"][at].get("calibration") != file.name:
                return False
            data["mappings"][at : at + 1] = [{**entry, "calibration": file.name}]
        return True

    def store_calibration(self, mapping: Mapping) -> None:
        """Keep a calibration that this profile lacks, so that it can be restored. Nothing in use changes."""
        if not (file := self.calibration_file(mapping.key, content_id(mapping.calibration))).exists():
            write_atomic(file, mapping.calibration.model_dump_json())
            write_record(file, _entry(mapping))

    def remove_mapping(self, key: str) -> None:
        """Stop using a mapping. It can be restored."""
        with self._editing() as data:
            for entry in [entry for entry in data["mappings"] if _key(entry) == key]:
                self._put_by(entry)
                data["mappings"].remove(entry)

    def calibration_file(self, key: str, id: str) -> Path:
        """Where a mapping's calibration with this `records.content_id` is kept."""
        return self.calibrations / f"{safe_name(key)}-{id[:10]}.json"

    def section(self, name: str, model: type[M]) -> M:
        """One table of profile.toml as `model`; the model's defaults if it is absent."""
        return validate(model, self.table(name), f"{self.folder / FILE}, [{name}]")

    def table(self, name: str) -> Any:
        """One table of profile.toml, not validated."""
        return (self._read().model_extra or {}).get(name, {})

    def save_section(self, name: str, value: BaseModel) -> None:
        """Replace one table of profile.toml."""
        with self._editing() as data:
            data[name] = value.model_dump(mode="json", exclude_none=True)

    def prescription(self) -> Prescription:
        """The therapist's prescription, or the default one."""
        path = self.folder / "prescription.toml"
        return read_prescription(path) if path.exists() else Prescription.model_validate({})

    def save_prescription(self, prescription: Prescription) -> None:
        """Replace the prescription."""
        write_toml(self.folder / "prescription.toml", prescription)

    def programme(self) -> Programme:
        """The therapist's programme. It has no exercises if there is none, or if the prescription has replaced it."""
        stored = self.stored_programme()
        return stored if stored.in_force(self.prescription()) else Programme.model_validate({})

    def stored_programme(self) -> Programme:
        """The programme as it was saved, in force or not."""
        path = self.folder / programme.FILE
        return read_programme(path) if path.exists() else Programme.model_validate({})

    def save_programme(self, new: Programme) -> None:
        """Replace the programme, and give the prescription its level and dose."""
        prescription = new.folded_into(self.prescription())
        write_toml(self.folder / programme.FILE, new)
        if new.exercises:
            self.save_prescription(prescription)

    @property
    def sessions(self) -> Path:
        """The folder of session recordings."""
        return self.folder / "sessions"

    @property
    def calibrations(self) -> Path:
        """The folder of fitted models and of the recordings they came from."""
        return self.folder / "calibrations"

    def new_recording(self, calibration_of: str = "") -> Path:
        """A free file name for a session, or for a calibration of this mapping."""
        if calibration_of:
            return free_recording(self.calibrations, f"{safe_name(calibration_of)}-")
        return free_recording(self.sessions)

    def _read(self) -> _Document:
        path = self.folder / FILE
        data = read_toml(path)
        check_version(data, 1, path)
        return validate(_Document, data, path)

    def _file_of(self, entry: dict[str, Any], place: str) -> Path:
        file = {key.lower(): value for key, value in entry.items()}.get("calibration")
        if not isinstance(file, str) or not file or re.search(r"[/\\:]", file):
            raise WingbeatError(f"{place}: `calibration` must name a file in {self.calibrations}. Calibrate again.")
        return self.calibrations / file

    def _put_by(self, entry: dict[str, Any]) -> bool:
        """Record an entry as it is now, with any changes made by hand. Returns whether it can be played."""
        try:
            calibration = read_calibration(file := self._file_of(entry, FILE))
        except WingbeatError:
            return False
        write_record(file, entry)
        return calibration.usable or entry.get("use_anyway") is True

    def _load(self, entry: dict[str, Any], number: int) -> Mapping:
        place = f"{self.folder / FILE}, mapping {number}"
        entry = {key.lower(): value for key, value in entry.items()}
        entry["calibration"] = read_calibration(self._file_of(entry, place))
        if isinstance(entry.get("parser"), str):
            entry["parser"] = entry["parser"].strip().lower()
        mapping = validate(Mapping, entry, place)
        try:
            mapping.checked_settings()
        except WingbeatError as error:
            raise WingbeatError(f"{place}: {error}") from error
        return mapping

    @contextmanager
    def _editing(self) -> Iterator[dict[str, Any]]:
        from filelock import FileLock

        with FileLock(self.folder / ".edit.lock"):
            data = self._read().model_dump()
            yield data
            write_toml(self.folder / FILE, {key: value for key, value in data.items() if value != []})


def _entry(mapping: Mapping) -> dict[str, Any]:
    return mapping.model_dump(mode="json", exclude_defaults=True, exclude_none=True, exclude={"calibration"})


def _key(entry: dict[str, Any]) -> str:
    fields = {key.lower(): value for key, value in entry.items()}
    return str(fields.get("name") or str(fields.get("parser", "")).strip().lower())


def _renamed_to(name: str) -> Path | None:
    """The folder of the one profile that has this name, although its folder has another."""
    found = []
    for folder in _folders():
        with suppress(WingbeatError):
            if safe_name(str(read_toml(folder / FILE).get("name"))).casefold() == safe_name(name).casefold():
                found.append(folder)
    return found[0] if len(found) == 1 else None


def _folders() -> list[Path]:
    return sorted(file.parent for file in (home() / "profiles").glob(f"*/{FILE}"))
