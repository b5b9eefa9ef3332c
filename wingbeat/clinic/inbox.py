"""The clinic's side of the exchange: sessions in, prescriptions out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock

from recorder.xdf.reader import read_xdf
from streams import disk, programme
from streams.errors import WingbeatError
from streams.files import write_atomic
from streams.programme import FIRST_LEVELS, Programme
from wingbeat.clinic.orders import addressed_thresholds, apply_unconfirmed, confirmed_by
from wingbeat.clinic.patients import all_folders
from wingbeat.clinic.prescribed import revising
from wingbeat.clinic.recordings import place_for, was_taken_out
from wingbeat.exchange import bundles, levels
from wingbeat.exchange.at_home import existing_folder
from wingbeat.exchange.bundles import FromClinic, FromHome, Plan, Receipt, Restores
from wingbeat.exchange.state import (
    KEY_FILE,
    TO_CLINIC,
    Clinic,
    ClinicLink,
    digest,
    orders_file,
    plan_file,
    receipt_file,
    restores_file,
)
from wingbeat.profiles.profile import Profile, home
from wingbeat.profiles.records import fit_id
from wingbeat.profiles.speech import speech_of


@dataclass
class Delivery:
    """What one exchange at the clinic did."""

    sessions: int = 0
    replies: int = 0
    problems: list[str] = field(default_factory=list)

    @property
    def message(self) -> str:
        """In a sentence, followed by any problems."""
        return " ".join([f"New sessions: {self.sessions}. Plans and receipts sent: {self.replies}.", *self.problems])


def exchange_at_clinic(folder: str | Path | None = None, extra: Sequence[Path] = ()) -> Delivery:
    """Import new bundles and write each patient's reply. A given folder is remembered.

    `extra` are the folders of profiles outside the user's data.
    """
    home().mkdir(parents=True, exist_ok=True)
    with FileLock(home() / ".clinic.lock"):
        clinic, done = Clinic.load(home()), Delivery()
        place = existing_folder(folder or clinic.folder)
        clinic = clinic.save(home(), folder=str(place), secret=clinic.secret or bundles.new_key())
        key = f"{bundles.public_key(clinic.secret)}\n".encode()
        if not (place / KEY_FILE).exists():
            write_atomic(place / KEY_FILE, key)
        elif (place / KEY_FILE).read_bytes().strip() != key.strip():
            done.problems.append(f"{KEY_FILE} there is not this clinic's key. Delete it before pairing a patient.")
        profiles, seen, damaged = _patients(extra, done.problems)
        passed_over = {*clinic.deleted, *damaged}  # importing for a damaged profile would add the patient again
        known = set(profiles)
        for path in sorted((place / TO_CLINIC).glob("[!.]*.age")):
            if path.name not in seen and _sender(path.name) not in passed_over:
                try:
                    done.sessions += _import(path, clinic, profiles, known)
                except WingbeatError as error:
                    done.problems.append(str(error))
        for profile in profiles.values():
            try:
                # First, because the reply withdraws any level that is not here.
                _take_receipt(profile, place, clinic, newcomer=profile.id not in known)
            except WingbeatError as error:
                done.problems.append(str(error))
            try:
                done.replies += _reply(profile, place)
            except WingbeatError as error:
                done.problems.append(str(error))
    done.problems = list(dict.fromkeys(done.problems))
    return done


def _sender(bundle: str) -> str:
    return bundle.partition("_")[0]


def _patients(extra: Sequence[Path], problems: list[str]) -> tuple[dict[str, Profile], set[str], set[str]]:
    """The profiles by id, the bundles received, and the ids of those whose profile does not open."""
    profiles, seen, damaged = {}, set[str](), set[str]()
    for folder in all_folders(extra):
        received: list[str] = []
        try:
            received = ClinicLink.load(folder).received
        except WingbeatError as error:
            problems.append(str(error))
        seen.update(received)
        try:
            profile = Profile(folder)
            profiles[profile.id] = profile
        except WingbeatError as error:
            problems.append(str(error))
            damaged.update(map(_sender, received))
    return profiles, seen, damaged


def _import(path: Path, clinic: Clinic, profiles: dict[str, Profile], known: set[str]) -> bool:
    """A patient who was not `known` before this exchange gets the prescription of their newest bundle."""
    with bundles.opened(path, clinic.secret, FromHome) as (manifest, session):
        if manifest.id in clinic.deleted:
            return False
        if session:
            try:
                read_xdf(session, lambda spec: False)
            except WingbeatError as error:
                raise WingbeatError(f"{path.name} holds no XDF recording. Delete it.") from error
        if manifest.id not in profiles:
            profiles[manifest.id] = Profile.create(manifest.name or manifest.id, id=manifest.id)
        profile = profiles[manifest.id]
        link = ClinicLink.load(profile.folder)
        if link.reply_key not in ("", manifest.reply_key):
            if not link.moving:
                raise WingbeatError(
                    f"{path.name} claims to be from {profile.name}, but not from their computer. Delete it, or, if "
                    "they have a new one, accept that on their page."
                )
            link = link.model_copy(update={"moving": False, "newest": None, "sent": ""})
        if manifest.id not in known and (not link.newest or manifest.written > link.newest):
            profile.save_prescription(manifest.prescription)
        is_new = bool(session and _keep(session, profile, manifest.session))
    link = _take_controls(manifest, profile, link)
    link.save(profile.folder, reply_key=manifest.reply_key, received=[*link.received, path.name])
    return is_new


def _take_controls(manifest: FromHome, profile: Profile, link: ClinicLink) -> ClinicLink:
    """Bring the clinic's copy up to date. Of a bundle that arrives late, only the calibrations are kept."""
    newest = not link.newest or manifest.written > link.newest
    for mapping in manifest.mappings:
        try:
            mapping.checked_settings()
        except WingbeatError:
            continue  # a parser that is installed at home only; the session's page says so
        if newest:
            profile.save_mapping(mapping)
        else:
            profile.store_calibration(mapping)
    link = confirmed_by(manifest, profile, link)
    if not newest:
        return link
    fits = {mapping.key: fit_id(mapping.calibration) for mapping in manifest.mappings}
    for key in set(link.controls) - set(fits):
        profile.remove_mapping(key)
    apply_unconfirmed(profile, link)
    unusable = [mapping.key for mapping in manifest.mappings if not mapping.playable]
    told = {"newest": manifest.written, "controls": list(fits), "fits": fits, "unusable": unusable}
    return link.model_copy(update=told | {"home_prescription": manifest.prescription})


def _take_receipt(profile: Profile, place: Path, clinic: Clinic, *, newcomer: bool) -> None:
    """Only from the computer that sends the sessions, and never an older one than came before."""
    link, path = ClinicLink.load(profile.folder), receipt_file(place, profile.id)
    if not link.reply_key or not path.exists():
        return
    with bundles.opened(path, clinic.secret, Receipt) as (receipt, _):
        known = link.receipt if link.receipt and link.receipt.reply_key == link.reply_key else None
        if receipt.reply_key == link.reply_key and (not known or receipt.written > known.written):
            if newcomer and link.newest and receipt.written > link.newest:
                profile.save_prescription(receipt.prescription)
            if not link.receipt:
                _start_from(receipt, profile)
            link.save(profile.folder, receipt=receipt)


def _start_from(receipt: Receipt, profile: Profile) -> None:
    """A new computer at the clinic takes up the levels and the programme that the old one had sent."""
    levels.take_back(profile, receipt.copies)
    unplanned = not (profile.folder / programme.FILE).exists()
    if unplanned and receipt.programme.exercises and receipt.programme.in_force(profile.prescription()):
        with revising(profile):
            profile.save_programme(receipt.programme)


def _keep(session: Path, profile: Profile, name: str) -> bool:
    """Move a session in, unless it is there or was taken out. Another recording of the same name is never replaced."""
    if was_taken_out(session, profile) or (target := place_for(session, profile.sessions, name)).exists():
        return False
    disk.replace(session, target)
    return True


def _unlock(profile: Profile) -> None:
    """The first release let an own level into the prescription itself, where it locks out a home that lacks it."""
    prescription = profile.prescription()
    level = prescription.exercise.strip().casefold()
    if level not in FIRST_LEVELS and level in map(str.casefold, levels.own_files(profile)):
        with revising(profile):
            profile.save_programme(Programme.of(prescription))


def _reply(profile: Profile, place: Path) -> bool:
    if not (link := ClinicLink.load(profile.folder)).reply_key:
        return False
    _unlock(profile)
    orders = FromClinic(
        id=profile.id,
        written=datetime.now(UTC),
        prescription=profile.prescription(),
        thresholds=addressed_thresholds(profile, link),
        **link.model_dump(include={"lock_source", "lock_movement", "received"}),
    )
    path, beside = orders_file(place, profile.id), restores_file(place, profile.id)
    # An empty programme is sent too: it ends the one that home has.
    planned = profile.programme() if (profile.folder / programme.FILE).exists() else None
    speech = speech_of(profile).prescribed
    own = levels.packed(profile)
    # A plan that an earlier computer of the clinic left there is not replaced by an empty one.
    withdrawn = (profile.folder / "levels").is_dir() and plan_file(place, profile.id).exists()
    wanted = planned or own or profile.table("speech") or withdrawn
    plans = [planned, speech, own] if wanted else []
    content = digest(place, orders.model_dump_json(exclude={"written"}), *link.restores.values(), *plans)
    whole = beside.exists() == bool(link.restores) and (not plans or plan_file(place, profile.id).exists())
    if content == link.sent and path.exists() and whole:
        return False
    if plans:
        plan = Plan(id=profile.id, written=orders.written, programme=planned, speech=speech, levels=own)
        bundles.seal(plan_file(place, profile.id), link.reply_key, plan)
    if link.restores:
        restores = Restores(id=profile.id, written=orders.written, restores=list(link.restores.values()))
        bundles.seal(beside, link.reply_key, restores)
    else:
        beside.unlink(missing_ok=True)
    bundles.seal(path, link.reply_key, orders)
    link.save(profile.folder, sent=content)
    return True
