"""The pages and downloads of `wingbeat review`."""

import shutil
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from datetime import date
from pathlib import Path

from fastapi import APIRouter
from fastapi.responses import FileResponse, HTMLResponse, Response
from starlette.background import BackgroundTask

from game.app.figure_shapes import shapes_of
from game.rules.level import all_levels
from parsers.fusion.settings import FusionSettings
from recorder.analysis.session import analyse
from recorder.export.eeg import write_eeg
from recorder.export.tables import movements_csv, sessions_csv
from recorder.report import exercising
from recorder.report.page import render_page
from recorder.xdf.folder import recordings_in
from streams import lsl
from streams.errors import WingbeatError
from streams.movements import movement
from streams.programme import Programme
from wingbeat.clinic import orders, programmes, trends
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.controls import calibrations_of, controls_of
from wingbeat.clinic.merging import namesakes
from wingbeat.clinic.notes import read_notes
from wingbeat.clinic.pages import render
from wingbeat.clinic.patients import export_patient, sessions_of
from wingbeat.exchange.bundles import public_key
from wingbeat.exchange.state import Clinic, ClinicLink, HomeLink
from wingbeat.profiles.profile import home
from wingbeat.profiles.speech import speech_of

READING_SECONDS = 2.0  # spent on new recordings before a page is shown with the rest still to come


def views(caseload: Caseload) -> APIRouter:
    """Everything that is read with GET."""
    router = APIRouter(default_response_class=HTMLResponse)

    @router.get("/")
    def overview() -> Response:
        (profiles, problems), rows, pending = caseload.profiles(), [], 0
        deadline = time.monotonic() + READING_SECONDS
        for profile in profiles:
            try:
                prescription, found = profile.prescription(), sessions_of(profile, deadline)
                twins, fates = namesakes(profile, profiles), orders.fates(profile)
            except WingbeatError as error:
                problems.append(str(error))
                continue
            pending += found.pending
            standing = trends.standing(found.sessions, prescription, date.today())
            flags = [*standing.flags, *["Unreadable file"] * bool(found.unreadable)]
            flags += ["Listed twice?"] * bool(twins)
            flags += ["Check the controls"] * any(fate.state == "failed" for fate in fates)
            rows.append((profile.name, caseload.url(profile), standing, prescription, flags))
        rows.sort(key=lambda row: (not any("pain" in flag for flag in row[4]), not row[4]))
        return HTMLResponse(render("caseload", rows=rows, problems=problems, pending=pending))

    @router.get("/patients/{patient}")
    def patient_page(patient: str) -> Response:
        profile = caseload.profile(patient)
        found, prescription = sessions_of(profile, time.monotonic() + READING_SECONDS), profile.prescription()
        problems, controls, levels = list(found.unreadable), [], all_levels()
        programme, speech = Programme.model_validate({}), None
        try:
            speech = speech_of(profile).prescribed
            programme = profile.programme()
        except WingbeatError as error:  # saving the editor mends it
            problems.append(str(error))
        try:
            controls = controls_of(profile)
            levels = all_levels(profile.folder / "levels")
        except WingbeatError as error:
            problems.append(str(error))
        page = render(
            "patient",
            profile=profile,
            url=caseload.url(profile),
            sessions=found.sessions[::-1],
            pending=found.pending,
            problems=problems,
            prescription=prescription,
            standing=trends.standing(found.sessions, prescription, date.today()),
            sensor_words=trends.sensor_words,
            weeks=trends.weeks(found.sessions),
            charts=trends.charts(found.sessions) | {"goal": prescription.repetitions},
            notes=read_notes(profile.folder),
            levels=levels,
            programme=programme,
            speech=speech,
            editor=programmes.editor_data(profile, programme, levels),
            followed=programmes.last_followed(programme, found.sessions),
            exercising=exercising,
            weekly_checks=exercising.checks_card(found.sessions),
            counted=[session["file"] for session in trends.played(found.sessions)],
            namesakes=[
                (caseload.url(other), len(recordings_in(other.sessions)))
                for other in namesakes(profile, caseload.profiles()[0])
            ],
            pain_words=trends.pain_words,
            by_keys=trends.by_keys,
            controls=controls,
            calibrations=calibrations_of(profile),
            fates=orders.fates(profile),
            fusion=profile.section("fusion", FusionSettings),
            home_link=HomeLink.load(profile.folder),
            from_home=bool(ClinicLink.load(profile.folder).reply_key),
        )
        return HTMLResponse(page)

    @router.get("/patients/{patient}/sessions/{name}")
    def session_page(patient: str, name: str) -> Response:
        profile, file = caseload.session(patient, name)
        analysis, sessions = analyse(file), sessions_of(profile, time.monotonic() + READING_SECONDS).sessions
        own = next((session for session in sessions if session["file"] == name), None)
        earlier = trends.played([s for s in sessions if own and s["when"] < own["when"]])
        values = {"profile": profile, "patient_url": caseload.url(profile), "url": caseload.url(profile, name)}
        notes = [note for note in read_notes(profile.folder) if note.session == name]
        slots = {
            slot: render("session_slots", slot=slot, notes=notes, has_eeg=analysis.has_eeg, **values)
            for slot in ("head", "top", "what_if", "moment", "bottom")
        }
        previous = earlier[-1] if earlier else None
        return HTMLResponse(render_page(analysis, previous, title=profile.name, slots=slots, static_url="/static"))

    @router.get("/patients/{patient}/sessions/{name}/report.html")
    def report(patient: str, name: str) -> Response:
        from recorder.report.page import write_report

        return _download(f"{name[:-4]}.html", lambda out: write_report(caseload.session(patient, name)[1], out))

    @router.get("/patients/{patient}/sessions/{name}/movements.csv")
    def movements(patient: str, name: str) -> Response:
        text = movements_csv(analyse(caseload.session(patient, name)[1]))
        return _download(f"{name[:-4]}_movements.csv", lambda out: out.write_bytes(text.encode("utf-8-sig")))

    @router.get("/patients/{patient}/sessions/{name}/eeg.zip")
    def eeg(patient: str, name: str) -> Response:
        analysis = analyse(caseload.session(patient, name)[1])

        def write(out: Path) -> None:
            if not write_eeg(analysis, out.parent / "eeg"):
                raise WingbeatError("This session holds no EEG. Choose another.")
            shutil.make_archive(str(out.with_suffix("")), "zip", out.parent / "eeg")

        return _download(f"{name[:-4]}_eeg.zip", write)

    @router.get("/patients/{patient}/sessions.csv")
    def table(patient: str) -> Response:
        text = sessions_csv(sessions_of(caseload.profile(patient)).sessions)
        return _download("sessions.csv", lambda out: out.write_bytes(text.encode("utf-8-sig")))

    @router.get("/patients/{patient}/all.zip")
    def everything(patient: str) -> Response:
        profile = caseload.profile(patient)
        return _download(f"wingbeat-{profile.id}.zip", lambda out: export_patient(profile, out))

    @router.get("/pictures/{name}.svg")
    def picture(name: str, side: str = "") -> Response:
        shapes = shapes_of(movement(name).animation, 1.0, side)
        svg = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 280 230">{shapes}</svg>'
        return Response(svg, media_type="image/svg+xml")

    @router.get("/live")
    def live() -> Response:
        profiles = caseload.profiles()[0]
        names = Counter(profile.name for profile in profiles)  # a folder's name is unique
        patients = [(p.folder.name if names[p.name] > 1 else p.name, caseload.url(p)) for p in profiles]
        return HTMLResponse(render("live", patients=patients, network=lsl.network_allowed()))

    @router.get("/exchange")
    def exchange() -> Response:
        clinic = Clinic.load(home())
        key = public_key(clinic.secret) if clinic.secret else ""
        return HTMLResponse(render("exchange", folder=clinic.folder, key=key, key_file=home() / Clinic.FILE))

    return router


def _download(name: str, write: Callable[[Path], object]) -> Response:
    scratch = tempfile.TemporaryDirectory(prefix=".download-", dir=home() if home().is_dir() else None)
    file = Path(scratch.name) / f"download{Path(name).suffix}"
    try:
        write(file)
    except BaseException:
        scratch.cleanup()
        raise
    return FileResponse(file, filename=name, background=BackgroundTask(scratch.cleanup))
