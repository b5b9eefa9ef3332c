"""The files that the therapist's pages hand out."""

import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from fastapi import APIRouter
from fastapi.responses import FileResponse, Response
from starlette.background import BackgroundTask

from recorder.analysis.session import analyse
from recorder.export.eeg import write_eeg
from recorder.export.tables import movements_csv, sessions_csv
from streams.errors import WingbeatError
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.course import course_of
from wingbeat.clinic.patients import export_patient, sessions_of
from wingbeat.clinic.spreadsheets import file_name, patient_workbook
from wingbeat.profiles.profile import Profile, home


def downloads(caseload: Caseload) -> APIRouter:
    """Each is made anew for the request."""
    router = APIRouter()

    @router.get("/patients/{patient}/sessions/{name}/report.html")
    def report(patient: str, name: str) -> Response:
        from recorder.report.page import write_report

        return download(f"{name[:-4]}.html", lambda out: write_report(caseload.session(patient, name)[1], out))

    @router.get("/patients/{patient}/sessions/{name}/movements.csv")
    def movements(patient: str, name: str) -> Response:
        profile, recording = caseload.session(patient, name)
        content = movements_csv(analyse(recording)).encode("utf-8-sig")
        return handed_out(profile, f"{recording.stem[:40]} movements.csv", content)

    @router.get("/patients/{patient}/sessions/{name}/eeg.zip")
    def eeg(patient: str, name: str) -> Response:
        analysis = analyse(caseload.session(patient, name)[1])

        def write(out: Path) -> None:
            if not write_eeg(analysis, out.parent / "eeg"):
                raise WingbeatError("This session holds no EEG. Choose another.")
            shutil.make_archive(str(out.with_suffix("")), "zip", out.parent / "eeg")

        return download(f"{name[:-4]}_eeg.zip", write)

    @router.get("/patients/{patient}/sessions.csv")
    def table(patient: str) -> Response:
        profile = caseload.profile(patient)
        return handed_out(profile, "sessions.csv", sessions_csv(sessions_of(profile).sessions).encode("utf-8-sig"))

    @router.get("/patients/{patient}/all.zip")
    def everything(patient: str) -> Response:
        profile, workbook = caseload.profile(patient), b""
        with suppress(WingbeatError):  # a damaged record or prescription must not keep the recordings in
            workbook = patient_workbook(profile, course_of(profile))
        return download(f"wingbeat-{profile.id}.zip", lambda out: export_patient(profile, out, workbook))

    return router


def handed_out(profile: Profile, what: str, content: bytes) -> Response:
    """Answer with a file that is named for the patient."""
    return download(file_name(profile, what), lambda out: out.write_bytes(content))


def download(name: str, write: Callable[[Path], object]) -> Response:
    """Answer with the file that `write` makes, to be saved under this name."""
    scratch = tempfile.TemporaryDirectory(prefix=".download-", dir=home() if home().is_dir() else None)
    file = Path(scratch.name) / f"download{Path(name).suffix}"
    try:
        write(file)
    except BaseException:
        scratch.cleanup()
        raise
    return FileResponse(file, filename=name, background=BackgroundTask(scratch.cleanup))
