"""Everything that one session can be exported as."""

from pathlib import Path

from recorder.analysis.session import Analysis, analyse
from recorder.analysis.summary import summarise
from recorder.export.eeg import write_eeg
from recorder.export.tables import movements_csv, sessions_csv
from streams.files import write_atomic


def save_csv(path: Path, text: str) -> Path:
    """With a byte-order mark, without which Excel garbles accents."""
    write_atomic(path, text.encode("utf-8-sig"))
    return path


def export_details(analysis: Analysis, folder: Path, eeg: str = "") -> list[Path]:
    """The table of movements, and the EEG if there is any."""
    table = save_csv(folder / f"{analysis.path.stem}_movements.csv", movements_csv(analysis))
    return [table, *write_eeg(analysis, folder, eeg)]


def export_session(path: Path, folder: Path) -> list[Path]:
    """The session's own row, its movements and its EEG."""
    analysis = analyse(path)
    row = save_csv(folder / f"{path.stem}_session.csv", sessions_csv([summarise(analysis)]))
    return [row, *export_details(analysis, folder)]
