"""Translation, from the gettext files `assets/locale/<language>.po`."""

import locale
import re
from pathlib import Path

import assets

FOLDER = Path(assets.__file__).parent / "locale"
_catalogue: dict[str, str] = {}
_in_use = "en"


def languages() -> list[str]:
    """English, and each language that has a file."""
    return ["en", *sorted(file.stem for file in FOLDER.glob("*.po"))]


def use_language(wanted: str) -> str:
    """Speak this language, or the system's if it is empty, or else English. Returns the one in use."""
    global _in_use
    if not wanted:
        try:
            wanted = (locale.getlocale()[0] or "").replace("German", "de")  # Windows spells the name out
        except ValueError:
            wanted = ""
    _in_use = wanted[:2].lower() if wanted[:2].lower() in languages() else "en"
    _catalogue.clear()
    if _in_use != "en":
        import polib

        entries = polib.pofile(str(FOLDER / f"{_in_use}.po")).translated_entries()
        _catalogue.update({entry.msgid: entry.msgstr for entry in entries})
    return _in_use


def language() -> str:
    """The one in use."""
    return _in_use


def retold(message: str) -> str:
    """A message from outside the game, with each sentence that has a translation in the language in use."""
    return _catalogue.get(message) or " ".join(map(_, re.split(r"(?<=\.) ", message)))


def _(text: str) -> str:
    """`text` in the language in use."""
    return _catalogue.get(text, text)
