"""The one reader of numbers that people type: 7,5 and 7.5, 1.000 and 1 000, in the digits of any script.

The browser's language is no guide, because it often is not the typist's. What has two meanings is asked.
"""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from streams.errors import WingbeatError
from wingbeat.clinic.questions import Answers, Question

LONGEST = 30  # characters
_GROUP, _POINT = " ", "٫"  # marks that have one meaning only
_MARKS = str.maketrans({"'": _GROUP, "’": _GROUP, "٬": _GROUP, "−": "-", "–": "-", "،": ",", "。": ".", "·": _POINT})


@dataclass(frozen=True)
class Allowed:
    """The numbers that a field takes."""

    low: float = -math.inf
    high: float = math.inf
    whole: bool = False

    @classmethod
    def of(cls, schema: Mapping[str, Any]) -> "Allowed":
        """From a field's JSON schema."""
        low = schema.get("minimum", schema.get("exclusiveMinimum", -math.inf))
        return cls(low, schema.get("maximum", schema.get("exclusiveMaximum", math.inf)), schema["type"] == "integer")

    def holds(self, number: float) -> bool:
        """Whether the field takes this one."""
        return self.low <= number <= self.high and (number.is_integer() or not self.whole)

    def __str__(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} from {self.low:g} to {self.high:g}" if math.isfinite(self.high - self.low) else kind


ANY = Allowed()


def readings(text: str) -> list[float]:
    """Every number that a text may mean, the largest first: none, one, or two for the likes of 1.000."""
    if len(text) > LONGEST or not (plain := _in_plain_signs(text)):
        return []
    sign, digits = (-1 if plain[0] == "-" else 1), re.sub("^[-+] ?", "", plain)
    found = set()
    for point, group in ((".", ","), (",", "."), (".", _GROUP), (",", _GROUP)):
        whole, _, fraction = digits.replace(_POINT, point).partition(point)
        if _is_grouped(whole, group) and re.fullmatch("[0-9]*", fraction) and (whole or fraction):
            found.add(sign * float(f"{whole.replace(group, '')}.{fraction}"))
    return sorted(found, key=abs, reverse=True)


def _in_plain_signs(text: str) -> str:
    if any(unicodedata.category(one) == "No" for one in text):  # 7½ and 10² would run together into other numbers
        return ""
    letters = unicodedata.normalize("NFKC", text).translate(_MARKS)
    seen = (one for one in letters if unicodedata.category(one) != "Cf")  # direction marks come with pasted text
    return " ".join("".join(str(unicodedata.decimal(one, one)) for one in seen).split())


def _is_grouped(whole: str, mark: str) -> bool:
    """Digits alone, or in threes; in India, in twos before the last three."""
    at = re.escape(mark)
    forms = ("[0-9]*", f"[1-9][0-9]{{0,2}}({at}[0-9]{{3}})+", f"[1-9][0-9]?({at}[0-9]{{2}})+{at}[0-9]{{3}}")
    return any(re.fullmatch(form, whole) for form in forms)


def written(number: float) -> str:
    """A number for a field, in a form that has one reading."""
    text = f"{number:.10f}".rstrip("0").rstrip(".")
    return f"{text}0" if len(readings(text)) > 1 else text


def read_number(text: str, label: str, allowed: Allowed = ANY, answers: Answers | None = None) -> float:
    """The number that was typed. Of two readings, one that the field cannot take is not meant."""
    fitting = [number for number in readings(text) if allowed.holds(number)]
    if not fitting:
        raise WingbeatError(f"{label}: type {allowed}, not {text.strip()[:LONGEST]!r}.")
    if len(fitting) > 1:
        key, choices = f"{label} {text}", {written(number): written(number) for number in fitting}
        fitting = [number for number in fitting if written(number) == (answers or {}).get(key)]
        if not fitting:
            asked = f"{label}: is {text.strip()} meant as {' or '.join(choices)}? Choose, or type it in digits alone."
            raise Question(asked, key, choices)
    return int(fitting[0]) if allowed.whole else fitting[0]


def read_fields(
    model: type[BaseModel], typed: Mapping[str, Any], answers: Answers | None, place: str = ""
) -> dict[str, Any]:
    """The fields of a form, with the text of each that `model` has as a number read. `place` begins each message."""
    schemas, fields = model.model_json_schema()["properties"], dict(typed)
    for name, value in typed.items():
        if isinstance(value, str) and schemas.get(name, {}).get("type") in ("integer", "number"):
            words = name.replace("_", " ")
            label = f"{place}, {words}" if place else words.capitalize()
            fields[name] = read_number(value, label, Allowed.of(schemas[name]), answers)
    return fields
