"""Start a parser package of your own, with its test."""

import re
import sys
from pathlib import Path
from string import Template
from typing import Annotated

import typer

from streams.errors import WingbeatError
from wingbeat.system.process import say

app = typer.Typer()
TEMPLATES = Path(__file__).parent.parent / "scaffold"


@app.command()
def scaffold(
    name: Annotated[str, typer.Argument(help="The parser's name, such as wrist-tilt")],
    out: Annotated[Path | None, typer.Option(help="The new folder; wingbeat-NAME if left out")] = None,
) -> None:
    """Write a small working parser as a package, ready to test, install and change."""
    from parsers.registry import parser_names

    if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", name):
        raise WingbeatError(f"{name!r} cannot name a parser. Use small letters, digits and hyphens, as in wrist-tilt.")
    if name in parser_names():
        raise WingbeatError(f"There is a parser called {name} already. Choose another name.")
    folder = out or Path(f"wingbeat-{name}")
    if folder.exists() and any(folder.iterdir()):
        raise WingbeatError(f"{folder} is not empty. Give another folder with --out.")
    module = "wingbeat_" + name.replace("-", "_")
    words = {"name": name, "module": module, "title": name.title().replace("-", "") + "Parser"}
    folder.mkdir(parents=True, exist_ok=True)
    files = {"pyproject.toml": "pyproject.toml", "parser.py": f"{module}.py", "test.py": f"test_{module}.py"}
    for template, file in files.items():
        text = Template((TEMPLATES / f"{template}.in").read_text(encoding="utf-8")).substitute(words)
        (folder / file).write_text(text, encoding="utf-8")
    print(folder)
    say(
        f'Next:\n  "{sys.executable}" -m pip install pytest -e "{folder.resolve()}"\n'
        f'  "{sys.executable}" -m pytest "{folder}"\n  wingbeat calibrate {name} --profile NAME'
    )
