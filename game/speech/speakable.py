"""Text as an engine should get it: plain words, with numbers, times and units as people say them."""

import re
import unicodedata

# What stands after a number, with its words for one and for more.
UNITS = {
    "en": {
        "%": ("percent", "percent"), "°/s": ("degree a second", "degrees a second"), "°": ("degree", "degrees"),
        "s": ("second", "seconds"), "ms": ("millisecond", "milliseconds"), "min": ("minute", "minutes"),
        "mm": ("millimetre", "millimetres"), "cm": ("centimetre", "centimetres"), "×": ("time", "times"),
        "%/s": ("percent a second", "percent a second"), "/s": ("a second", "a second"),
    },
    "de": {
        "%": ("Prozent", "Prozent"), "°/s": ("Grad pro Sekunde", "Grad pro Sekunde"), "°": ("Grad", "Grad"),
        "s": ("Sekunde", "Sekunden"), "ms": ("Millisekunde", "Millisekunden"), "min": ("Minute", "Minuten"),
        "mm": ("Millimeter", "Millimeter"), "cm": ("Zentimeter", "Zentimeter"), "×": ("mal", "mal"),
        "%/s": ("Prozent pro Sekunde", "Prozent pro Sekunde"), "/s": ("pro Sekunde", "pro Sekunde"),
    },
}  # fmt: skip
OUT_OF = {"en": "of", "de": "von"}
TO = {"en": "to", "de": "bis"}
RESPELLED = {
    "en": {"Wingbeat": "Wing beat"},
    "de": {"Wingbeat": "Wing Biet", "Gamepad": "Gehm Päd", "Joystick": "Dscheustick"},
}
LONGEST_PIECE = 240  # letters: a long note begins to sound as soon as a short one
LONGEST_WORD = 40
_UNIT = re.compile(rf"(\d+(?:[.,]\d+)?) ?({'|'.join(UNITS['en'])})(?![\w/])")
_CLOCK = re.compile(r"\b([01]?\d|2[0-3]):([0-5]\d)\b(?: Uhr\b)?")
_KEPT = ".,:;!?'-+/"  # all else could be markup to some engine, as `<` is to Pico and `[[` to `say`


def _amount(found: re.Match[str], language: str) -> str:
    number, (one, more) = found[1], UNITS[language][found[2]]
    if language == "de":
        number = ("eine" if one.endswith("e") else "ein") if number == "1" else re.sub(r"\.(\d\d?)$", r",\1", number)
    return f"{number} {one if found[1] == '1' else more}"


def _clock(found: re.Match[str], language: str) -> str:
    hour, minute = int(found[1]), int(found[2])
    if language == "de":
        return f"{'ein' if hour == 1 else hour} Uhr {minute or ''}".strip()
    return f"{hour} {minute if minute > 9 else f'oh {minute}'}" if minute else f"{hour} o'clock"


def _plain(letter: str) -> str:
    """The voices know the letters of western Europe. Other Latin letters lose their accents; the rest is left out."""
    if letter in _KEPT or (letter.isalnum() and letter <= "ÿ"):
        return letter
    bare = unicodedata.normalize("NFKD", letter.translate(str.maketrans("łŁıđĐ’–—", "lLidD',,")))[0]
    return bare if bare.isascii() and (bare.isalnum() or bare in _KEPT) else " "


def speakable(text: str, language: str) -> str:
    """Empty if nothing of the text can be spoken."""
    text = re.sub(r"(?<![.!?:,\s])\s*\n\s*", ". ", unicodedata.normalize("NFC", text).strip())
    if language in UNITS:
        text = re.sub(r"(?<=\d) / (?=\d)", f" {OUT_OF[language]} ", text)
        text = re.sub(r"(?<=\d)–(?=\d)", f" {TO[language]} ", text)
        text = _CLOCK.sub(lambda found: _clock(found, language), text)
        text = _UNIT.sub(lambda found: _amount(found, language), text)
        for written, spoken in RESPELLED[language].items():
            text = text.replace(written, spoken)
    words = "".join(map(_plain, text)).split()
    text = " ".join(word[:LONGEST_WORD] for word in words)
    text = re.sub(r" ?([.,:;!?])(?: ?[.,:;!?])+(?= |$)", r"\1", text)  # left over from words in other scripts
    return re.sub(r" (?=[.,:;!?](?: |$))", "", text) if any(letter.isalnum() for letter in text) else ""


def pieces(text: str) -> list[str]:
    """A text in parts that are quick to make, cut between sentences where it has any."""
    parts = []
    while len(text) > LONGEST_PIECE:
        ends = [found.end() for found in re.finditer(r"\D[.!?] ", text[:LONGEST_PIECE])]
        cut = ends[-1] if ends else text.rfind(" ", 0, LONGEST_PIECE) + 1 or LONGEST_PIECE
        parts.append(text[:cut].strip())
        text = text[cut:]
    return [*parts, text] if text else parts
