"""Asking the therapist before something is saved. The page sends its form again, with the answer in `answers`."""

from typing import Any

from streams.errors import WingbeatError

Answers = dict[str, Any]


class Question(WingbeatError):
    """`choices` has the words of each button, and the answer that it gives under `key`."""

    def __init__(self, text: str, key: str, choices: dict[str, str]) -> None:
        super().__init__(text)
        self.key, self.choices = key, choices


def take_answers(form: dict[str, Any]) -> Answers | None:
    """Remove the answers from a form. None if its sender cannot be asked, as a script cannot."""
    answers = form.pop("answers", None)
    return answers if isinstance(answers, dict) else None


def confirm(text: str, button: str, answers: Answers | None) -> None:
    """Go on only if this very question has been answered, so that a change of the form asks anew."""
    if answers is not None and not answers.get(text):
        raise Question(text, text, {button: "yes"})
