"""What each side of the exchange remembers, in small JSON files that only their owner can read."""

import hashlib
from pathlib import Path
from typing import ClassVar, Literal, Self

from pydantic import AwareDatetime, BaseModel, Field

from streams.files import Stored, check_version, read_json, validate, write_atomic
from streams.prescription import Prescription
from wingbeat.exchange.bundles import Chosen, Receipt, Restore

TO_CLINIC, TO_HOME, KEY_FILE = "to-clinic", "to-home", "wingbeat-clinic-key.txt"


def orders_file(folder: Path, patient: str) -> Path:
    """Where the clinic leaves the `FromClinic` for the patient with this id."""
    return folder / TO_HOME / f"{patient}.age"


def restores_file(folder: Path, patient: str) -> Path:
    """Where it leaves their `Restores`, while there are any."""
    return folder / TO_HOME / f"{patient}.restore.age"


def plan_file(folder: Path, patient: str) -> Path:
    """Where it leaves their `Plan`, once they have had a programme."""
    return folder / TO_HOME / f"{patient}.programme.age"


def receipt_file(folder: Path, patient: str) -> Path:
    """Where their home leaves its `Receipt`."""
    return folder / "receipts" / f"{patient}.age"


def digest(*parts: object) -> str:
    """A short name for some content."""
    text = "\n".join(part.model_dump_json() if isinstance(part, BaseModel) else str(part) for part in parts)
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:20]


class _State(Stored):
    FILE: ClassVar[str]
    version: Literal[1] = 1

    @classmethod
    def load(cls, folder: Path) -> Self:
        """The stored state, or the defaults."""
        data = read_json(folder / cls.FILE) if (folder / cls.FILE).exists() else {}
        check_version(data, 1, folder / cls.FILE)
        return validate(cls, data, folder / cls.FILE)

    def save(self, folder: Path, /, **changes: object) -> Self:
        """Store a changed copy and return it. The file is left alone if it would be the same."""
        changed = self.model_copy(update=changes)
        if changed != self.load(folder):
            write_atomic(folder / self.FILE, changed.model_dump_json(indent=1))
        return changed


class Clinic(_State):
    """The therapist's computer. Bundles of `deleted` patients are passed over."""

    FILE = "clinic.json"
    secret: str = ""
    folder: str = ""
    deleted: list[str] = Field(default_factory=list)


class HomeLink(_State):
    """A profile at home. `applied` has a digest of each order carried out, so that none is carried out twice."""

    FILE = "home-link.json"
    folder: str = ""
    clinic_key: str = ""
    secret: str = ""
    newest: AwareDatetime | None = None
    applied: dict[str, str] = Field(default_factory=dict)
    received: list[str] = Field(default_factory=list)


class ReceiptSent(_State):
    """A digest of the last receipt. It is not in `HomeLink`, which the first release must still be able to read."""

    FILE = "receipt-sent.json"
    content: str = ""


class ClinicLink(_State):
    """The clinic's copy of a profile."""

    FILE = "clinic-link.json"
    reply_key: str = ""
    moving: bool = False  # the next other key is accepted
    controls: list[str] = Field(default_factory=list)  # the mappings that came from home
    newest: AwareDatetime | None = None
    received: list[str] = Field(default_factory=list)
    thresholds: dict[str, Chosen] = Field(default_factory=dict)
    lock_source: str | None = None
    lock_movement: Literal["auto", "pointer", "radar"] | None = None
    restores: dict[str, Restore] = Field(default_factory=dict)  # until home confirms them
    confirmed: list[str] = Field(default_factory=list)  # digests of the `thresholds` that home has applied
    fits: dict[str, str] = Field(default_factory=dict)  # the `fit_id` of each control, as home last told it
    unusable: list[str] = Field(default_factory=list)  # the controls that home cannot play with
    sent: str = ""  # digest of the last reply
    receipt: Receipt | None = None
    home_prescription: Prescription | None = None  # as the newest bundle from home told it
