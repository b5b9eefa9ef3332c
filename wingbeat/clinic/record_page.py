"""The patient's record on their page, and what can be done to it."""

from datetime import date, datetime
from typing import Any

from fastapi import APIRouter

from streams.errors import WingbeatError
from streams.files import validate
from wingbeat.clinic import moving
from wingbeat.clinic.actions import Answer, Form, refuse_while_recording
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.course import TherapyCourse
from wingbeat.clinic.numbers import read_number
from wingbeat.clinic.questions import confirm, take_answers
from wingbeat.clinic.record import Record, RecordEntry, Score, editing, labels, number_of, plain, read_record
from wingbeat.profiles.profile import Profile
from wingbeat.system import privacy

SCALES = ("Fugl-Meyer, upper extremity", "Box and Block", "Action Research Arm Test", "Nine-Hole Peg Test")


def record_values(caseload: Caseload, profile: Profile, course: TherapyCourse, problems: list[str]) -> dict[str, Any]:
    """What the templates of the record need."""
    profiles = caseload.profiles()[0]
    try:
        record = read_record(profile.folder)
    except WingbeatError as error:
        problems.append(str(error))
        record = Record.model_validate({})
    scales: dict[str, list[Score]] = {}
    for score in record.scores:
        scales.setdefault(plain(score.name), []).append(score)
    names = labels(profiles)
    holders = {other.id: (names[other.folder], caseload.url(other)) for other in profiles}
    return {
        "record": record,
        "label": names.get(profile.folder, profile.name),
        "today": date.today(),
        "scales": list(scales.values()),
        "scale_names": list(dict.fromkeys([*(scores[0].name for scores in scales.values()), *SCALES])),
        "removals": [(one, holders.get(one.to)) for one in {one.id: one for one in record.removals}.values()],
        "history": course.doses.changes()[::-1],
    }


def others_than(caseload: Caseload, profile: Profile) -> list[tuple[str, str]]:
    """The patients to whom a session can be moved, each as their label and their part of an address."""
    profiles = caseload.profiles()[0]
    names = labels(profiles)
    others = [other for other in profiles if other.folder != profile.folder]
    return [(names[other.folder], caseload.url(other).rpartition("/")[2]) for other in others]


def record_page(caseload: Caseload) -> APIRouter:
    """Details, scores, notes, the archive, and moving sessions."""
    router = APIRouter(prefix="/patients/{patient}")

    @router.post("/record")
    def describe(patient: str, form: Form) -> Answer:
        profile, answers = caseload.profile(patient), take_answers(form)
        name = " ".join(str(form.get("name", profile.name)).split())
        details = {key: _text(form[key]) for key in ("number", "side", "goals") if key in form}
        privacy.hide(name)
        privacy.hide_number(details.get("number", ""))
        if not name:
            raise WingbeatError("The patient needs a name. Initials will do.")
        checked = validate(Record, details, "The record")
        if checked.number != read_record(profile.folder).number and (twin := _holder_of(checked.number, caseload)):
            confirm(f"{twin.name} has this record number too. Is that meant?", "Yes, save it", answers)
        with editing(profile.folder) as record:
            record.update({key: getattr(checked, key) for key in details})
            if name != profile.name:
                record["former_names"].append(profile.name)  # the log may still come across it
                profile.rename(name)
        return {"go": caseload.url(profile)}

    @router.post("/archive")
    def archive(patient: str, form: Form) -> Answer:
        with editing((profile := caseload.profile(patient)).folder) as record:
            record["archived"] = bool(form.get("archived"))
        return {"go": caseload.url(profile)}

    @router.post("/scores")
    def add_score(patient: str, form: Form) -> Answer:
        value = read_number(str(form.get("value", "")), "The score", answers=take_answers(form))
        score = validate(Score, {"name": _text(form.get("name")), "value": value, "day": day_in(form)}, "The score")
        with editing(caseload.profile(patient).folder) as record:
            record["scores"].append(score)
        return {"refresh": "scores"}

    @router.post("/entries")
    def write_entry(patient: str, form: Form) -> Answer:
        fields = {"text": _text(form.get("text")), "day": day_in(form), "written": datetime.now().astimezone()}
        entry = validate(RecordEntry, fields | ({"id": form["id"]} if form.get("id") else {}), "The note")
        with editing(caseload.profile(patient).folder) as record:
            record["entries"] = [*(other for other in record["entries"] if other.id != entry.id), entry]
        return {"refresh": "entries"}

    @router.post("/record/{part}/{id}/delete")
    def remove(patient: str, part: str, id: str) -> Answer:
        if part not in ("scores", "entries"):
            raise WingbeatError("The record has no such part. Load the page again.")
        with editing(caseload.profile(patient).folder) as record:
            record[part] = [one for one in record[part] if one.id != id]
        return {"refresh": part}

    @router.post("/sessions/{name}/take-out")
    def take_out(patient: str, name: str, form: Form) -> Answer:
        profile, file = caseload.session(patient, name)
        refuse_while_recording(caseload, profile)
        to = caseload.profile(str(form["to"])) if form.get("to") else None
        moving.take_out(profile, file, to, take_answers(form))
        return {"go": f"{caseload.url(profile)}#removals"}

    @router.post("/removals/{id}/undo")
    def put_back(patient: str, id: str) -> Answer:
        moving.put_back(profile := caseload.profile(patient), id, caseload.profiles()[0])
        return {"go": f"{caseload.url(profile)}#played"}

    return router


def _text(value: object) -> str:
    return str(value or "").replace("\r\n", "\n").strip()


def day_in(form: dict[str, Any]) -> date:
    """The form's `day`; today if it has none."""
    try:
        day = date.fromisoformat(str(form.get("day") or date.today()))
    except ValueError as error:
        raise WingbeatError("That is no date. Pick the day from the calendar.") from error
    if day.year < 1970 or day > date.today():
        raise WingbeatError(f"{day:%d %b} {day.year} is in the future or long ago. Check the date.")
    return day


def _holder_of(number: str, caseload: Caseload) -> Profile | None:
    for other in caseload.profiles()[0] if number else ():
        if plain(number_of(other)) == plain(number):
            return other
    return None
