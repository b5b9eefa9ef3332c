"""Lists what a checkout offers, a line each: modules, names, members, arguments, flags and routes.

After a release, run this in its checkout and commit the listing:  python tests/releases/offered.py > COMMIT.txt
"""

import ast
import inspect
import sys
from enum import Enum
from functools import cache
from importlib import import_module
from pathlib import Path

PACKAGES = ("wingbeat", "streams", "input", "parsers", "outputs", "game", "recorder", "assets", "levels")


def arguments(thing):
    """As `a b= * c=`: a star stands before those that go by keyword only, and `=` marks a default."""
    if inspect.isclass(thing) and hasattr(thing, "model_rebuild"):
        thing.model_rebuild()  # a pydantic model has no signature until its first use
    words = []
    for parameter in inspect.signature(thing).parameters.values():
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            continue
        if parameter.kind == parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        words.append(parameter.name + "=" * (parameter.default is not parameter.empty))
    return words


def members(cls):
    """The public names that instances of a class have, also those that its methods assign to `self`."""
    names = set(dir(cls))
    for parent in cls.__mro__:
        if parent.__module__.partition(".")[0] in PACKAGES:
            names |= set(vars(parent).get("__annotations__", ()))
            names |= _assigned(parent)
    return {name for name in names if not name.startswith("_")}


def flags(command):
    import typer

    app = import_module(f"wingbeat.commands.{command}").app
    app._add_completion = False
    top = typer.main.get_command(app)
    parts = {"": top, **getattr(top, "commands", {})}
    return {
        f"{command} {name} {flag}".replace("  ", " ")
        for name, part in parts.items()
        for parameter in part.params
        for flag in (*parameter.opts, *parameter.secondary_opts)
        if flag.startswith("-")
    }


def routes():
    from wingbeat.clinic.caseload import Caseload
    from wingbeat.clinic.server import create_app

    paths = create_app(Caseload((), None), "token", 1).openapi()["paths"]
    return {f"{method.upper()} {path}" for path, methods in paths.items() for method in methods}


@cache
def _tree(module):
    return ast.parse(Path(module.__file__).read_text(encoding="utf-8"))


@cache
def _assigned(cls):
    return {
        node.attr
        for definition in _tree(sys.modules[cls.__module__]).body
        if isinstance(definition, ast.ClassDef) and definition.name == cls.__name__
        for node in ast.walk(definition)
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self"
    }


def _defined(module):
    for node in _tree(module).body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            yield from (part.id for target in targets for part in ast.walk(target) if isinstance(part, ast.Name))


def _described(path, thing):
    own = inspect.isroutine(thing) or (inspect.isclass(thing) and not issubclass(thing, Enum | BaseException))
    if own and str(getattr(thing, "__module__", "")).partition(".")[0] in PACKAGES:
        return f"name {path} ({' '.join(arguments(thing))})"
    return f"name {path}"


def _module_lines(name):
    module = import_module(name)
    yield f"module {name}"
    for key in dict.fromkeys([*_defined(module), *getattr(module, "__all__", ())]):
        if key.startswith("_"):
            continue
        yield _described(f"{name}:{key}", thing := getattr(module, key))
        if inspect.isclass(thing) and thing.__module__ == name:
            inherited = {member for parent in thing.__mro__[1:] for member in members(parent)}
            for member in sorted(members(thing) - inherited):
                yield _described(f"{name}:{key}.{member}", getattr(thing, member, None))


def offered(root):
    for file in sorted(file for package in PACKAGES for file in (root / package).rglob("*.py")):
        name = ".".join(file.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
        yield from _module_lines(name)
        if file.parent.name == "commands" and not file.name.startswith("_"):
            yield from (f"flag {flag}" for flag in sorted(flags(file.stem)))
    yield from (f"route {route}" for route in sorted(routes()))


if __name__ == "__main__":
    sys.path.insert(0, str(Path.cwd()))
    print(*offered(Path.cwd()), sep="\n")
