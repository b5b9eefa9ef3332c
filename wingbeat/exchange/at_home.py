"""The home's side of the exchange: sessions out, the therapist's orders in."""

import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TypeVar

from filelock import FileLock

from parsers.fusion.settings import FusionSettings
from parsers.mapping import Mapping
from recorder.xdf.folder import recordings_in
from recorder.xdf.reader import read_xdf
from streams.errors import WingbeatError
from streams.files import read_text
from streams.prescription import Prescription
from streams.programme import Programme
from wingbeat.exchange import bundles, levels
from wingbeat.exchange.bundles import Chosen, FromClinic, FromHome, Plan, Receipt, Restores
from wingbeat.exchange.state import (
    KEY_FILE,
    TO_CLINIC,
    HomeLink,
    ReceiptSent,
    digest,
    orders_file,
    plan_file,
    receipt_file,
    restores_file,
)
from wingbeat.profiles.profile import Profile
from wingbeat.profiles.records import fit_id, read_calibration
from wingbeat.profiles.speech import prescribe_speech

SETTLED_SECONDS = 60
Orders = TypeVar("Orders", FromClinic, Restores, Plan)


@dataclass(frozen=True)
class Exchange:
    """`problem` is a sentence with its remedy, or empty."""

    sent: int = 0
    updated: bool = False
    problem: str = ""

    @property
    def message(self) -> str:
        """What to tell the patient; empty if nothing happened."""
        told = ["Your therapist has sent a new plan."] * self.updated
        told += ["Your sessions are ready for your therapist."] * bool(self.sent)
        return " ".join([*told, self.problem]).strip()


def existing_folder(text: str | Path) -> Path:
    """A folder that must be there already: making it would hide that the stick is not plugged in."""
    folder = Path(str(text).strip().strip('"')).expanduser()
    if not str(text).strip() or not folder.is_dir():
        raise WingbeatError(f"There is no folder {str(text)!r}. Plug in the stick, or check the name.")
    return folder.resolve()


def pair(profile: Profile, folder: str | Path, key: str = "") -> str:
    """Send to this folder from now on. The key is read from it only the first time, unless one is given."""
    place, link = existing_folder(folder), HomeLink.load(profile.folder)
    if not (key := key.strip() or link.clinic_key):
        found = re.search(r"age1\w+", read_text(place / KEY_FILE)) if (place / KEY_FILE).exists() else None
        if not found:
            raise WingbeatError(
                f"{place} holds no clinic's key. Choose this folder at the clinic first, or give the key."
            )
        key = found[0]
    key = str(bundles.recipient(key))
    kept = link if key == link.clinic_key else HomeLink(secret=bundles.new_key())  # a former clinic has no more say
    kept.save(profile.folder, folder=str(place), clinic_key=key)
    return key


def exchange(profile: Profile) -> Exchange:
    """Take the therapist's orders and send what the clinic lacks. Does nothing for a profile that is not paired."""
    sent, updated, problem = 0, False, ""
    try:
        if not (link := HomeLink.load(profile.folder)).folder:
            return Exchange()
        if not Path(link.folder).is_dir():
            return Exchange(problem="Plug in the stick to send your sessions to your therapist.")
        with FileLock(profile.folder / ".sync.lock"):
            # Thresholds may be meant for a restored calibration, and the prescription has the last word on the dose.
            for receive in (_receive_restores, _receive_plan, _receive):
                try:
                    updated |= receive(profile)
                except WingbeatError as error:  # a damaged reply must not hold the sessions back
                    problem = str(error)
            sent = _send(profile)
            _send_receipt(profile)
    except (WingbeatError, OSError) as error:
        problem = str(error)
    return Exchange(sent, updated, problem)


def fit_chosen_for(profile: Profile, key: str, chosen: Chosen) -> str:
    """The `fit_id` of the calibration that thresholds were chosen for; empty if this profile never had it."""
    current = profile.mapping(key)
    if current and digest(current.calibration) == chosen.calibration:
        return fit_id(current.calibration)
    if not re.fullmatch("[0-9a-f]+", chosen.calibration):
        return ""
    try:
        return fit_id(read_calibration(profile.calibration_file(key, chosen.calibration)))
    except WingbeatError:
        return ""


def apply_thresholds(profile: Profile, key: str, chosen: Chosen) -> bool:
    """Set thresholds, if the mapping still has the calibration that they were chosen for, however it sits today."""
    mapping = profile.mapping(key)
    if mapping is None or fit_id(mapping.calibration) != fit_chosen_for(profile, key, chosen):
        return False
    return profile.save_mapping(mapping.with_thresholds(chosen.thresholds))


def _once(profile: Profile, name: str, order: object, carry_out: Callable[[], bool]) -> bool:
    """Carry out an order that is new. One that cannot be carried out is not noted, and is tried at each exchange."""
    link = HomeLink.load(profile.folder)
    if link.applied.get(name) == digest(order) or not carry_out():
        return False
    link.save(profile.folder, applied=link.applied | {name: digest(order)})
    return True


def _prescribe(profile: Profile, prescription: Prescription) -> bool:
    profile.save_prescription(prescription)
    return True


def _plan(profile: Profile, programme: Programme) -> bool:
    profile.save_programme(programme)
    return True


def _lock(profile: Profile, locks: dict[str, str]) -> bool:
    usable = [mapping.key for mapping in profile.mappings() if mapping.playable]
    if locks.get("lock_source", "") not in ("", *usable):
        return False
    profile.save_section("fusion", profile.section("fusion", FusionSettings).model_copy(update=locks))
    return True


def _restore(profile: Profile, mapping: Mapping) -> bool:
    mapping.checked_settings()
    return mapping.calibration.usable and profile.save_mapping(mapping)


def _current_orders(profile: Profile, file: Callable[[Path, str], Path], model: type[Orders]) -> Orders | None:
    """A bundle from the clinic, unless it is another patient's or older than one that came before."""
    link = HomeLink.load(profile.folder)
    if not (path := file(Path(link.folder), profile.id)).exists():
        return None
    with bundles.opened(path, link.secret, model) as (orders, _):
        outdated = link.newest and orders.written < link.newest
        return None if orders.id != profile.id or outdated else orders


def _receive_restores(profile: Profile) -> bool:
    if not (orders := _current_orders(profile, restores_file, Restores)):
        return False
    done = [
        _once(profile, f"restore {order.mapping.key}", order, partial(_restore, profile, order.mapping))
        for order in orders.restores
    ]
    return any(done)


def _receive_plan(profile: Profile) -> bool:
    if not (plan := _current_orders(profile, plan_file, Plan)):
        return False
    changed = prescribe_speech(profile, plan.speech) | levels.take(profile, plan.levels)
    if plan.programme is None:
        return changed
    return _once(profile, "programme", plan.programme, partial(_plan, profile, plan.programme)) or changed


def _receive(profile: Profile) -> bool:
    if not (orders := _current_orders(profile, orders_file, FromClinic)):
        return False
    HomeLink.load(profile.folder).save(profile.folder, newest=orders.written, received=orders.received)
    done = [_once(profile, "prescription", orders.prescription, partial(_prescribe, profile, orders.prescription))]
    for key, chosen in orders.thresholds.items():
        done.append(_once(profile, f"thresholds {key}", chosen, partial(apply_thresholds, profile, key, chosen)))
    if locks := orders.model_dump(include={"lock_source", "lock_movement"}, exclude_none=True):
        done.append(_once(profile, "locks", locks, partial(_lock, profile, locks)))
    return any(done)


def _send(profile: Profile) -> int:
    link, mappings = HomeLink.load(profile.folder), profile.mappings()
    manifest = FromHome(
        id=profile.id,
        name=profile.name,
        reply_key=bundles.public_key(link.secret),
        written=datetime.now(UTC),
        prescription=profile.prescription(),
        mappings=mappings,
    )
    if "prescription" not in link.applied:  # the clinic starts from this one, so its echo is no news
        link = link.save(profile.folder, applied=link.applied | {"prescription": digest(manifest.prescription)})
    # Sent without a session whenever a mapping changes or an order on one is carried out: the clinic's confirmation.
    orders = [value for name, value in sorted(link.applied.items()) if name.startswith(("thresholds", "restore"))]
    wanted: dict[str, Path | None] = {digest(link.secret, *mappings, *orders): None}
    wanted |= {digest(link.secret, f.name, f.stat().st_size): f for f in recordings_in(profile.sessions)}
    outbox, received, sent = Path(link.folder) / TO_CLINIC, set(link.received), 0
    for path in list(outbox.glob(f"{profile.id}_*.age")):
        if path.name in received:
            path.unlink(missing_ok=True)
    for name, session in wanted.items():
        path = outbox / f"{profile.id}_{name}.age"
        if path.name not in received and not path.exists() and (session is None or finished(session)):
            bundles.seal(
                path, link.clinic_key, manifest.model_copy(update={"session": session.name if session else ""}), session
            )
            sent += session is not None
    return sent


def _send_receipt(profile: Profile) -> None:
    """Tell the clinic what is in force here, whenever that changes or the receipt has been lost."""
    link, prescription = HomeLink.load(profile.folder), profile.prescription()
    try:
        programme = profile.programme()
    except WingbeatError:  # a damaged programme is not followed
        programme = Programme(exercises=())
    if programme.exercises and "programme" not in link.applied:  # the clinic may start from it, so its echo is no news
        link = link.save(profile.folder, applied=link.applied | {"programme": digest(programme)})
    received = levels.received(link)
    receipt = Receipt(
        id=profile.id,
        reply_key=bundles.public_key(link.secret),
        written=datetime.now(UTC),
        prescription=prescription,
        programme=programme,
        offered=levels.offered(link),
        levels=received,
        lacking=levels.lacking(profile, [prescription.exercise, *(one.level for one in programme.exercises)]),
        copies={name: table for name, table in levels.packed(profile).items() if name in received},
    )
    path, content = receipt_file(Path(link.folder), profile.id), digest(receipt.model_dump_json(exclude={"written"}))
    if ReceiptSent.load(profile.folder).content != content or not path.exists():
        bundles.seal(path, link.clinic_key, receipt)
        ReceiptSent().save(profile.folder, content=content)


def finished(session: Path) -> bool:
    """Whether no recorder is still writing to it."""
    try:
        whole = read_xdf(session, lambda spec: False).complete
    except WingbeatError:
        return False
    return whole or time.time() - session.stat().st_mtime > SETTLED_SECONDS
