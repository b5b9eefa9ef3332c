"""How level files are found and read."""

import os
from difflib import get_close_matches
from pathlib import Path

import levels
from game.contract import Game, game_named
from game.rules.definition import GameLevel
from streams.errors import WingbeatError
from streams.files import check_version, read_toml, validate
from streams.games import DEFAULT_GAME, GAMES

DEFAULT_LEVEL = "meadow"
FOLDER = Path(levels.__file__).parent


def read_level(path: Path) -> GameLevel:
    """Load one level file, with the keys of the game that it names."""
    data = read_toml(path)
    check_version(data, 1, path)
    name = next((str(value) for key, value in data.items() if _plain(key) == "game"), DEFAULT_GAME).strip().lower()
    try:
        game = game_named(name)
    except WingbeatError as error:
        raise WingbeatError(f"{path}: {error}") from error
    return validate(game.level, data, path).model_copy(update={"name": path.stem, "game": name})


def _files(extra_folder: Path | None) -> dict[str, Path]:
    games, _ = GAMES.load_all()
    given = [*(game.levels for game in games.values() if issubclass(game, Game)), FOLDER, extra_folder]
    paths = (path for folder in given if folder and folder.is_dir() for path in sorted(folder.iterdir()))
    return {_plain(path.stem): path for path in paths if path.suffix.lower() == ".toml" and path.name[0] != "."}


def _plain(name: str) -> str:
    return "-".join(name.casefold().replace("_", " ").split())


def load_level(given: str | Path, extra_folder: Path | None = None) -> GameLevel:
    """The level of this name or path. A level in `extra_folder` replaces a built-in one of the same name."""
    text = str(given)
    path, known = Path(text).expanduser(), _files(extra_folder)
    if isinstance(given, Path) or "/" in text or os.sep in text or (path.suffix and os.path.isfile(path)):  # noqa: PTH113 (bears any name)
        return read_level(path)
    name = _plain(text).removesuffix(".toml") or DEFAULT_LEVEL
    if name == "default" and name not in known:
        name = DEFAULT_LEVEL
    if name in known:
        return read_level(known[name])
    near = get_close_matches(name, known, n=1)
    hint = f"Did you mean {near[0]!r}? " if near else ""
    raise WingbeatError(
        f"There is no level {text!r}. {hint}Give the path of a .toml file, or one of {', '.join(known)}."
    )


def all_levels(extra_folder: Path | None = None) -> list[GameLevel]:
    """Every level, in the order of the menu."""
    return sorted(map(read_level, _files(extra_folder).values()), key=lambda level: (level.order, level.name))
