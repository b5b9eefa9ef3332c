"""What travels between home and clinic: a ZIP of a manifest and at most one session, encrypted with age.

No name within a ZIP is ever used as a path: two fixed members are read, and the receiver chooses where they go.
"""

import errno
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

import pyrage
from pydantic import AwareDatetime, Field

from parsers.mapping import Mapping
from streams import disk
from streams.errors import WingbeatError
from streams.files import MAX_JSON_BYTES, Stored, check_version, read_json, validate
from streams.prescription import Prescription
from streams.programme import Programme
from streams.vocabulary import Command
from wingbeat.profiles.profile import home

MANIFEST, SESSION = "manifest.json", "session.xdf"
MAX_SESSION_BYTES = 8 << 30
PatientId = Annotated[str, Field(pattern=r"^[A-Za-z0-9-]{4,40}$")]
M = TypeVar("M", bound=Stored)


class Chosen(Stored):
    """Thresholds that the therapist saved. They are shares of one calibration's range and hold for no other."""

    calibration: str
    thresholds: dict[Command, Annotated[float, Field(gt=0, le=10)]]
    saved: datetime


class FromHome(Stored):
    """`reply_key` travels only encrypted, so it also shows that later bundles come from the same home."""

    version: Literal[1] = 1
    id: PatientId
    name: str = Field(max_length=200)
    reply_key: str = Field(pattern=r"^age1[a-z0-9]{58}$")
    written: AwareDatetime
    prescription: Prescription
    mappings: list[Mapping] = Field(max_length=32)
    session: str = Field(default="", max_length=255)


class FromClinic(Stored):
    """It has no field for outputs or devices. `received` names the bundles that need not be kept or sent again."""

    version: Literal[1] = 1
    id: PatientId
    written: AwareDatetime
    prescription: Prescription
    thresholds: dict[str, Chosen] = Field(default_factory=dict)
    lock_source: str | None = None  # None leaves the home's own choice
    lock_movement: Literal["auto", "pointer", "radar"] | None = None
    received: list[str] = Field(default_factory=list)


class Restore(Stored):
    """The therapist's order to go back to a calibration, with the settings and thresholds that it had."""

    mapping: Mapping
    saved: AwareDatetime


class Restores(Stored):
    """A bundle of its own beside `FromClinic`, in which a home on the first release would refuse a new key."""

    version: Literal[1] = 1
    id: PatientId
    written: AwareDatetime
    restores: list[Restore] = Field(max_length=32)


class Plan(Stored):
    """The programme, own levels, and whether to read aloud. A home on the first release never opens this bundle."""

    version: Literal[1] = 1
    id: PatientId
    written: AwareDatetime
    programme: Programme | None = None  # None leaves the home's own
    speech: bool | None = None
    levels: dict[str, dict[str, Any]] = Field(default_factory=dict)  # the patient's own, by name


class Receipt(Stored):
    """What a home now has. It travels in a folder of its own, in which a clinic on the first release never looks."""

    version: Literal[1] = 1
    id: PatientId
    reply_key: str
    written: AwareDatetime
    prescription: Prescription
    programme: Programme
    offered: dict[str, str]  # a mark of each own level that has come from the clinic
    levels: dict[str, str]  # and of each of those that home can play
    lacking: list[str]  # prescribed levels that home does not have
    copies: dict[str, dict[str, Any]] = Field(default_factory=dict)  # of `levels`, for a clinic that has lost them


def new_key() -> str:
    """A secret age key."""
    return str(pyrage.x25519.Identity.generate())


def public_key(secret: str) -> str:
    """The key to encrypt to."""
    return str(_identity(secret).to_public())


def recipient(key: str) -> Any:
    """A public key, checked."""
    try:
        return pyrage.x25519.Recipient.from_str(key.strip().lower())
    except pyrage.RecipientError as error:
        raise WingbeatError("That is not a clinic's key, which starts with age1. Copy it again, whole.") from error


def _identity(secret: str) -> Any:
    try:
        return pyrage.x25519.Identity.from_str(secret)
    except pyrage.IdentityError as error:
        raise WingbeatError("The secret key on this computer is damaged. Restore it from its backup.") from error


@contextmanager
def _scratch() -> Iterator[Path]:
    """Plain data stays on this computer, never on the stick."""
    home().mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".bundle-", dir=home()) as folder:
        yield Path(folder)


def seal(path: Path, key: str, manifest: Stored, session: Path | None = None) -> None:
    """Write a bundle whole or not at all."""
    path.parent.mkdir(exist_ok=True)
    part = path.with_suffix(".part")
    with _scratch() as scratch:
        with zipfile.ZipFile(scratch / "zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as z:
            z.writestr(MANIFEST, manifest.model_dump_json())
            if session:
                z.write(session, SESSION)
        try:
            with (scratch / "zip").open("rb") as plain, part.open("wb") as sealed:
                pyrage.encrypt_io(plain, sealed, [recipient(key)])
            with part.open("rb+") as written:  # a stick is often pulled at once
                disk.sync(written.fileno())
            disk.replace(part, path)
        except (OSError, pyrage.EncryptError) as error:
            part.unlink(missing_ok=True)
            raise WingbeatError(f"{path.parent} could not be written to ({error}). Free some space there.") from error


@contextmanager
def opened(path: Path, secret: str, model: type[M]) -> Iterator[tuple[M, Path | None]]:
    """A bundle's manifest, and its session as a temporary file."""
    with _scratch() as scratch:
        try:
            pyrage.decrypt_file(str(path), str(scratch / "zip"), [_identity(secret)])
            with zipfile.ZipFile(scratch / "zip") as archive:
                if not {MANIFEST} <= set(archive.namelist()) <= {MANIFEST, SESSION}:
                    raise WingbeatError(f"{path.name} holds files that do not belong in a bundle. Delete it.")
                for name in set(archive.namelist()):
                    room = min(MAX_SESSION_BYTES, shutil.disk_usage(scratch).free // 2)
                    if archive.getinfo(name).file_size > (MAX_JSON_BYTES if name == MANIFEST else room):
                        raise WingbeatError(f"{path.name} is too large to unpack. Free some space, or delete it.")
                    with archive.open(name) as packed, (scratch / name).open("wb") as plain:
                        shutil.copyfileobj(packed, plain)
        except (pyrage.DecryptError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
            if isinstance(error, OSError) and error.errno == errno.ENOSPC:
                raise WingbeatError(f"There is no room to unpack {path.name}. Free some space here.") from error
            raise WingbeatError(
                f"{path.name} is damaged or was made for another key. Delete it, and it is sent again."
            ) from error
        data = read_json(scratch / MANIFEST)
        check_version(data, 1, path.name)
        yield validate(model, data, path.name), scratch / SESSION if (scratch / SESSION).exists() else None
