"""Export sessions as CSV and XLSX tables, and their EEG as files that MNE opens."""

from pathlib import Path
from typing import Annotated, Any

import typer

from streams.errors import WingbeatError
from wingbeat.commands._recordings import Cues

app = typer.Typer()


@app.command(help=__doc__)
def export(
    files: Annotated[list[Path] | None, typer.Argument(help="Recordings, or folders of them.")] = None,
    profile: Annotated[str | None, typer.Option(help="Export all of this patient's sessions.")] = None,
    out: Annotated[Path, typer.Option(help="The folder to write to.")] = Path("wingbeat-export"),
    eeg: Annotated[str, typer.Option(help="The name of a stream that is EEG although its type is not.")] = "",
    cue: Cues = None,
) -> None:
    from recorder.analysis.session import analyse
    from recorder.analysis.summary import summarise
    from recorder.export.eeg import left_out
    from recorder.export.files import export_details, save_csv
    from recorder.export.tables import movement_records, sessions_csv
    from recorder.reading import readable_in
    from streams.foreign.markers import cue_names
    from wingbeat.profiles.profile import Profile
    from wingbeat.system.process import say

    places = [*(files or []), *([Profile.open(profile).sessions] if profile else [])]
    found = [file for place in places for file in (readable_in(place) if place.is_dir() else [place])]
    recordings: dict[str, Path] = {}
    for file in found:
        if (twin := recordings.setdefault(file.stem.casefold(), file)).resolve() != file.resolve():
            raise WingbeatError(f"{twin} and {file} would give files of the same name. Export them one at a time.")
    if not recordings:
        raise WingbeatError("There is no recording to export. Name files, their folder, or a --profile.")
    summaries, movements, cues = [], [], cue_names(cue or [])
    for file in recordings.values():
        try:
            analysis = analyse(file, cues=cues)
        except WingbeatError as error:
            say(str(error))
            continue
        summaries.append(summarise(analysis))
        movements += movement_records(analysis)
        told = [*analysis.recording.assumptions(), *analysis.warnings, *(one.text for one in analysis.disagreements)]
        for warning in [*told, *left_out(analysis, eeg)]:
            say(f"{file.name}: {warning}")
        if eeg and not any(track.spec.name == eeg for track in analysis.eeg(eeg)):
            names = ", ".join(stream.name for stream in analysis.streams)
            say(f"{file.name} has no regularly sampled stream {eeg}; its streams are {names}.")
        print(*export_details(analysis, out, eeg), sep="\n")
    if summaries:
        print(save_csv(out / "sessions.csv", sessions_csv(summaries)))
        # Files that were named beside a profile may be another patient's.
        print(_save_workbook(out, None if files else profile, summaries, movements))
    if left := len(recordings) - len(summaries):
        raise WingbeatError(f"{left} of {len(recordings)} recordings could not be read and were left out; see above.")


def _save_workbook(
    out: Path, profile: str | None, summaries: list[dict[str, Any]], movements: list[dict[str, Any]]
) -> Path:
    from recorder.export.workbook import checks_sheet, movements_sheet, sessions_sheet, xlsx_bytes
    from streams.files import write_atomic
    from wingbeat.clinic.course import course_of
    from wingbeat.clinic.spreadsheets import file_name, patient_workbook
    from wingbeat.profiles.profile import Profile
    from wingbeat.system.process import say

    file, book = out / "sessions.xlsx", b""
    if profile:
        try:
            patient = Profile.open(profile)
            book = patient_workbook(patient, course_of(patient), movements)
            file = out / file_name(patient, "sessions and movements.xlsx")
        except WingbeatError as error:  # a damaged record or prescription must not keep the recordings in
            say(f"{error} Until then, the workbook holds only what the recordings tell.")
    book = book or xlsx_bytes([sessions_sheet(summaries), movements_sheet(movements), checks_sheet(summaries)])
    write_atomic(file, book)
    return file
