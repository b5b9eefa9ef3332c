"""The home's side of the exchange: sessions out, the therapist's orders in."""

import re
import time
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock

from parsers.fusion.settings import FusionSettings
from recorder.xdf.folder import recordings_in
from recorder.xdf.reader import read_xdf
from streams.errors import WingbeatError
from streams.files import read_text
from wingbeat.clinic import bundles
from wingbeat.clinic.bundles import Chosen, FromClinic, FromHome
from wingbeat.clinic.state import KEY_FILE, TO_CLINIC, TO_HOME, HomeLink, digest
from wingbeat.profiles.profile import Profile

SETTLED_SECONDS = 60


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
            try:
                updated = _receive(profile)
            except WingbeatError as error:  # a damaged reply must not hold the sessions back
                problem = str(error)
            sent = _send(profile)
    except (WingbeatError, OSError) as error:
        problem = str(error)
    return Exchange(sent, updated, problem)


def apply_thresholds(profile: Profile, key: str, chosen: Chosen) -> bool:
    """Set thresholds, if the mapping still has the calibration that they were chosen for."""
    for mapping in profile.mappings():
        if mapping.key == key and digest(mapping.calibration) == chosen.calibration:
            profile.save_mapping(mapping.with_thresholds(chosen.thresholds))
            return True
    return False


def _receive(profile: Profile) -> bool:
    link = HomeLink.load(profile.folder)
    if not (path := Path(link.folder) / TO_HOME / f"{profile.id}.age").exists():
        return False
    with bundles.opened(path, link.secret, FromClinic) as (orders, _):
        if orders.id != profile.id or (link.newest and orders.written <= link.newest):
            return False
    applied, updated = dict(link.applied), False

    def is_new(name: str, order: object) -> bool:
        before, applied[name] = applied.get(name), digest(order)
        return before != applied[name]

    if is_new("prescription", orders.prescription):
        profile.save_prescription(orders.prescription)
        updated = True
    for key, chosen in orders.thresholds.items():
        updated |= is_new(f"thresholds {key}", chosen) and apply_thresholds(profile, key, chosen)
    locks = orders.model_dump(include={"lock_source", "lock_movement"}, exclude_none=True)
    if locks and is_new("locks", locks):
        profile.save_section("fusion", profile.section("fusion", FusionSettings).model_copy(update=locks))
        updated = True
    link.save(profile.folder, newest=orders.written, applied=applied, received=orders.received)
    return updated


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
    wanted: dict[str, Path | None] = {digest(link.secret, *(mapping.calibration for mapping in mappings)): None}
    wanted |= {digest(link.secret, f.name, f.stat().st_size): f for f in recordings_in(profile.sessions)}
    sent = 0
    for name, session in wanted.items():
        path = Path(link.folder) / TO_CLINIC / f"{profile.id}_{name}.age"
        if path.name in link.received:
            path.unlink(missing_ok=True)
        elif not path.exists() and (session is None or _finished(session)):
            bundles.seal(
                path, link.clinic_key, manifest.model_copy(update={"session": session.name if session else ""}), session
            )
            sent += session is not None
    return sent


def _finished(session: Path) -> bool:
    """Whether no recorder is still writing to it."""
    try:
        whole = read_xdf(session, lambda spec: False).complete
    except WingbeatError:
        return False
    return whole or time.time() - session.stat().st_mtime > SETTLED_SECONDS
