"""Backing up the clinic's secret key, and restoring it."""

import re
from pathlib import Path

from fastapi import APIRouter
from fastapi.responses import Response
from filelock import FileLock

from streams.errors import WingbeatError
from streams.files import write_atomic
from wingbeat.clinic.actions import Answer, Form
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.downloads import download
from wingbeat.clinic.questions import Answers, confirm, take_answers
from wingbeat.exchange.bundles import public_key
from wingbeat.exchange.state import KEY_FILE, Clinic
from wingbeat.profiles.profile import home

_HEADING = "# Wingbeat clinic key, version 1. Keep it private, and never in the exchange folder."


def backup_text(secret: str) -> str:
    """An identity file, as the `age` program reads it too."""
    return f"{_HEADING}\n# public key: {public_key(secret)}\n{secret}\n"


def restore_key(text: str, answers: Answers | None = None) -> str:
    """Use the key in a backup or in a `clinic.json`, and say so. The key that it replaces is kept in a file."""
    # A file that was saved again as UTF-16 may arrive with a zero beside each letter.
    if not (found := re.search("AGE-SECRET-KEY-1[A-Z0-9]+", text.replace("\0", "").upper())):
        raise WingbeatError("That file holds no secret key. Choose the backup that this page saved, or a clinic.json.")
    try:
        ending = public_key(secret := found[0])[-8:]
    except WingbeatError as error:
        raise WingbeatError("The key in that file is damaged. Try another copy of the backup.") from error
    home().mkdir(parents=True, exist_ok=True)
    with FileLock(home() / ".clinic.lock"):
        clinic = _clinic_or_new()
        if clinic.secret and clinic.secret != secret:
            asked = f"This computer has another key. Homes that were paired with it cannot send to the key {ending}."
            confirm(asked, "Use the backup's key", answers)
            _put_by()
            _withdraw_public_key(clinic)
        clinic.save(home(), secret=secret)
    return f"The key that ends in {ending} is in use. Press Exchange. Each patient returns with their next session."


def _clinic_or_new() -> Clinic:
    try:
        return Clinic.load(home())
    except WingbeatError:  # the very case that a backup is for
        _put_by()
        (home() / Clinic.FILE).unlink()
        return Clinic.load(home())


def _put_by() -> None:
    number = 1
    while (kept := home() / f"clinic-replaced-{number}.json").exists():
        number += 1
    write_atomic(kept, (home() / Clinic.FILE).read_bytes())


def _withdraw_public_key(clinic: Clinic) -> None:
    """No further home must pair with the replaced key. The next exchange writes the restored one."""
    file = Path(clinic.folder) / KEY_FILE
    try:
        if clinic.folder and file.read_bytes().strip() == public_key(clinic.secret).encode():
            file.unlink()
    except (OSError, WingbeatError):
        return  # the exchange tells of a key that is not this clinic's


def key_routes(caseload: Caseload) -> APIRouter:
    """The two buttons on the page of the exchange."""
    router = APIRouter(prefix="/exchange/key")

    @router.get("")
    def back_up() -> Response:
        if not (secret := Clinic.load(home()).secret):
            raise WingbeatError("There is no key yet. Press Exchange once, which makes it.")
        name = f"wingbeat-secret-key-{public_key(secret)[-8:]}.txt"
        return download(name, lambda out: write_atomic(out, backup_text(secret)))

    @router.post("")
    def restore(form: Form) -> Answer:
        return {"message": restore_key(str(form.get("backup", "")), take_answers(form)), "refresh": "clinic-key"}

    return router
