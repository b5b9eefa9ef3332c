"""Settings as they are typed after `--set`."""

from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel, ValidationError

from streams.errors import WingbeatError
from streams.files import parse_toml


def parse_pairs(pairs: Sequence[str], model: type[BaseModel] | None = None) -> dict[str, Any]:
    """NAME=VALUE words as a table of settings for `model`. Without a model, every value stays text.

    A value is read as in a TOML file, so it can be a number, a list or a table. It stays the text that was typed if
    it is not TOML, or if the setting only takes it as text, as with a serial number.
    """
    settings = {}
    for pair in pairs:
        name, equals, text = pair.partition("=")
        if not equals:
            raise WingbeatError(f"--set takes NAME=VALUE, but was given {pair!r}. Put = after the setting's name.")
        settings[name.strip()] = _value(model, name.strip(), text) if model else text
    return settings


def _value(model: type[BaseModel], name: str, text: str) -> Any:
    try:
        value = parse_toml(f"value = {text}", "--set")["value"]
    except WingbeatError:
        return text
    return text if not _takes(model, name, value) and _takes(model, name, text) else value


def _takes(model: type[BaseModel], name: str, value: Any) -> bool:
    """Whether this one field accepts the value. Rules that span several fields are for the whole table."""
    try:
        model.model_validate({name: value})
    except ValidationError as error:
        return not any(problem["loc"] and problem["type"] != "missing" for problem in error.errors())
    return True
