"""The patient's answer to the closing question. Nothing is told that the answer did not say."""

from dataclasses import dataclass

from recorder.analysis.log import Event, Log, number

# The choices on the patient's screen, by (pain, tiredness).
ANSWERS = {
    (0, 0): "Fine",
    (0, 1): "A little tired",
    (0, 2): "Very tired",
    (1, None): "Some pain",
    (1, 2): "Tired, with some pain",
    (2, None): "Strong pain",
}


@dataclass(frozen=True)
class Feeling:
    """0 is none, 1 some and 2 much. None is what the answer left open."""

    pain: int | None = None
    tiredness: int | None = None
    words: str | None = None


def feeling(log: Log) -> Feeling:
    """The worst of each, with the words of the worst answer."""
    answers = [_answer(event) for _, event in log.all("feeling")]
    worst = max(answers, key=lambda one: (one.pain or 0, one.tiredness or 0), default=Feeling())
    pain = max((one.pain for one in answers if one.pain is not None), default=None)
    tiredness = max((one.tiredness for one in answers if one.tiredness is not None), default=None)
    return Feeling(pain, tiredness, worst.words)


def _answer(event: Event) -> Feeling:
    pain, tiredness = (None if (n := number(event.get(key))) is None else round(n) for key in ("pain", "tiredness"))
    if pain and tiredness == 0:  # earlier recordings hold a 0 here, though no answer about pain denies tiredness
        tiredness = None
    return Feeling(pain, tiredness, ANSWERS.get((pain or 0, tiredness)) or _described(pain, tiredness))


def _described(pain: int | None, tiredness: int | None) -> str | None:
    said = [
        f"{('no', 'some', 'much')[level]} {what}"
        for what, level in (("pain", pain), ("tiredness", tiredness))
        if level is not None and 0 <= level <= 2
    ]
    return " and ".join(said).capitalize() or None
