"""The templates and static files of the therapist's pages."""

from pathlib import Path
from typing import Any

from markupsafe import Markup

from recorder.report import assets, words
from recorder.report.rendering import templates

_HERE = Path(__file__).parent
FILES = assets.FILES | {file.name: file for file in (_HERE / "static").iterdir()}


def render(template: str, /, **values: Any) -> Markup:
    """A page, or a part of one."""
    return Markup(templates(_HERE / "templates").get_template(f"{template}.html").render(words=words, **values))
