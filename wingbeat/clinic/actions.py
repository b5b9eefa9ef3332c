"""What the pages of `wingbeat review` can change. Each takes a JSON object and answers with a message or a place."""

from typing import Annotated, Any

from fastapi import APIRouter, Body

from recorder.analysis.session import analyse
from streams.errors import WingbeatError
from wingbeat.clinic import dosing, orders, patients, programmes
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.inbox import exchange_at_clinic
from wingbeat.clinic.merging import merge
from wingbeat.clinic.notes import add_note, remove_note
from wingbeat.clinic.numbers import written
from wingbeat.clinic.questions import take_answers
from wingbeat.clinic.record import plain
from wingbeat.exchange import at_home
from wingbeat.exchange.state import Clinic, ClinicLink
from wingbeat.profiles.profile import Profile, home
from wingbeat.profiles.speech import prescribe_speech, speech_of, wish_in

Form = Annotated[dict[str, Any], Body()]
Answer = dict[str, Any]


def actions(caseload: Caseload) -> APIRouter:
    """Everything that is sent with POST."""
    router = APIRouter()

    @router.post("/patients")
    def add_patient(form: Form) -> Answer:
        if not (name := str(form.get("name", "")).strip()):
            raise WingbeatError("The patient needs a name. Initials will do.")
        return {"go": caseload.url(Profile.create(name))}

    @router.post("/patients/{patient}/prescription")
    def prescribe(patient: str, form: Form) -> Answer:
        before = (profile := caseload.profile(patient)).programme()
        speech = wish_in(form.pop("speech")) if "speech" in form else speech_of(profile).prescribed
        fields = dosing.typed_prescription(form, answers := take_answers(form))
        patients.prescribe(profile, fields, answers)
        prescribe_speech(profile, speech)
        read = {name: written(value) for name, value in fields.items() if value is not form[name]}
        answer = saved(profile, caseload) | {"read": read, "refresh": "reception history"}
        return answer | ({} if profile.programme() == before else {"go": caseload.url(profile)})

    @router.post("/patients/{patient}/programme")
    def plan(patient: str, form: Form) -> Answer:
        programmes.save(profile := caseload.profile(patient), form, take_answers(form))
        exercises = programmes.as_shown(profile.programme())
        return saved(profile, caseload) | {"refresh": "prescription reception", "exercises": exercises}

    @router.post("/patients/{patient}/locks")
    def lock(patient: str, form: Form) -> Answer:
        patients.lock_controls(profile := caseload.profile(patient), form)
        return saved(profile, caseload)

    @router.post("/patients/{patient}/thresholds")
    def trade(patient: str, form: Form) -> Answer:
        profile, source = caseload.profile(patient), str(form.pop("source", ""))
        patients.save_thresholds(profile, {source: form}, profile.mappings())
        return saved(profile, caseload)

    @router.post("/patients/{patient}/calibrations/{calibration}/restore")
    def restore(patient: str, calibration: str) -> Answer:
        orders.restore_calibration(profile := caseload.profile(patient), calibration)
        return saved(profile, caseload) | {"refresh": "controls", "output": "restored"}

    @router.post("/patients/{patient}/sessions/{name}/thresholds")
    def what_if(patient: str, name: str, form: Form) -> Answer:
        profile, file = caseload.session(patient, name)
        patients.save_thresholds(profile, form, [trace.mapping for trace in analyse(file).traces])
        return saved(profile, caseload)

    @router.post("/patients/{patient}/sessions/{name}/notes")
    def note(patient: str, name: str, form: Form) -> Answer:
        add_note(caseload.session(patient, name)[0].folder, name, str(form.get("text", "")), form.get("time"))
        return {"notes": True}

    @router.post("/patients/{patient}/notes/{note_id}/delete")
    def forget(patient: str, note_id: str) -> Answer:
        remove_note(caseload.profile(patient).folder, note_id)
        return {"notes": True}

    @router.post("/patients/{patient}/pair")
    def pair(patient: str, form: Form) -> Answer:
        profile = caseload.profile(patient)
        key = at_home.pair(profile, str(form.get("folder", "")), str(form.get("key", "")))
        done = at_home.exchange(profile)
        return {"message": f"Paired. Check that the clinic's key ends in {key[-8:]}. Sent: {done.sent}. {done.problem}"}

    @router.post("/patients/{patient}/join/{namesake}")
    def join(patient: str, namesake: str) -> Answer:
        profile, other = caseload.profile(patient), caseload.profile(namesake)
        refuse_while_recording(caseload, other)
        caseload.stop_imports(other)
        merge(other, profile, caseload.profiles()[0])
        saved(profile, caseload)
        return {"go": caseload.url(profile)}

    @router.post("/patients/{patient}/new-computer")
    def new_computer(patient: str) -> Answer:
        patients.accept_new_computer(caseload.profile(patient))
        return {"message": "The next bundle from another computer ties this patient to it. Press Exchange."}

    @router.post("/patients/{patient}/delete")
    def delete(patient: str, form: Form) -> Answer:
        profile = caseload.profile(patient)
        if plain(str(form.get("name", ""))) != plain(profile.name):
            raise WingbeatError("Nothing was deleted. Type the patient's name to confirm.")
        refuse_while_recording(caseload, profile)
        caseload.stop_imports(profile)
        patients.delete_patient(profile)
        return {"go": "/"}

    @router.post("/exchange")
    def exchange(form: Form) -> Answer:
        done = exchange_at_clinic(str(form.get("folder", "")), caseload.extra)
        return {"message": done.message, "failed": bool(done.problems), "refresh": "clinic-key"}

    @router.post("/exchange/forget-deleted")
    def allow_deleted() -> Answer:
        Clinic.load(home()).save(home(), deleted=[])
        return {"message": "Bundles of deleted patients will be imported again."}

    @router.post("/quit")
    def leave() -> Answer:
        if caseload.live.path:
            raise WingbeatError("A recording is under way. Stop it under “Live recording” first.")
        caseload.quit.set()
        return {"message": "Wingbeat has ended, and everything is saved. You can close this tab.", "ended": True}

    return router


def refuse_while_recording(caseload: Caseload, profile: Profile) -> None:
    """Before a patient's recordings are moved or removed."""
    if caseload.live.path and caseload.live.path.parent == profile.sessions:
        raise WingbeatError("A recording of this patient is under way. Stop it first.")


def saved(profile: Profile, caseload: Caseload) -> Answer:
    """Send a change home if the exchange folder is there, and say what has become of it."""
    if not ClinicLink.load(profile.folder).reply_key:
        return {"message": "Saved. It applies from the patient's next session."}
    try:
        if not exchange_at_clinic(extra=caseload.extra).problems:
            return {"message": "Saved, and put in the exchange folder for the patient's computer."}
    except (WingbeatError, OSError):
        pass  # the stick is with the patient
    return {"message": "Saved. To send it, plug in the stick and press Exchange under “Home and clinic”."}
