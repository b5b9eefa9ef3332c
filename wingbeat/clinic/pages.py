"""The templates and static files of the therapist's pages."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from recorder.report import assets, words

_HERE = Path(__file__).parent
FILES = assets.FILES | {file.name: file for file in (_HERE / "static").iterdir()}


@cache
def _templates() -> Environment:
    loader = FileSystemLoader(_HERE / "templates")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def render(template: str, /, **values: Any) -> Markup:
    """A page, or a part of one."""
    return Markup(_templates().get_template(f"{template}.html").render(words=words, **values))
