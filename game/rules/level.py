"""Level files: what they may say, and how they are found."""

import os
from difflib import get_close_matches
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

import levels
from streams.errors import WingbeatError
from streams.files import Stored, check_version, read_toml, validate

DEFAULT_LEVEL = "meadow"
LANDSCAPES = ("meadow", "coast", "mountains")
FOLDER = Path(levels.__file__).parent


class Translation(Stored):
    """A level's words in another language."""

    title: str = Field(min_length=1, max_length=60)
    purpose: str = Field("", max_length=300)


class Level(Stored):
    """One level. Times are in seconds at pace 1 and spacing 1."""

    version: Literal[1] = 1
    name: str = Field("", max_length=255)  # always the file's name, so that a copy is a level of its own
    title: str = Field(min_length=1, max_length=60)
    purpose: str = Field("", max_length=300)
    aim: Literal["general", "range", "holding", "speed", "alternating", "grip", "two-hands", "endurance", "imagery"] = (
        "general"
    )
    landscape: Literal["meadow", "coast", "mountains", "journey"] = "meadow"
    order: int = Field(100, ge=0, le=10_000)
    seconds: float = Field(120, ge=0, le=7200)  # 0 is endless
    mode: Literal["free", "switch", "cued"] = "free"
    pattern: Literal["wander", "sweep", "alternate", "targets"] = "wander"
    lanes: int = Field(5, ge=3, le=9)
    reach: int = Field(2, ge=1, le=8)  # most steps from one coin to the next
    trail: int = Field(0, ge=0, le=12)  # further coins in a row behind each
    speed: float = Field(0.16, ge=0.02, le=0.6)  # screen widths a second
    seconds_per_move: float = Field(2.2, ge=0.3, le=30)
    window: float = Field(6, ge=1, le=30)  # time to answer in the modes "switch" and "cued"
    catch: float = Field(0.5, ge=0.2, le=0.95)  # lanes between bird and coin that still count, when steering
    opponents: float = Field(0.2, ge=0, le=1)  # share of targets
    collision_ends: bool = False
    collision_cost: int = Field(2, ge=0, le=100)
    recentre: bool = False  # the bird returns to the middle after each coin
    assist: bool = True  # targets come within reach after a miss; a hit opponent leaves a coin
    adapt: bool = True
    translations: dict[str, Translation] = Field(default_factory=dict, max_length=50)

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.reach >= self.lanes:
            raise ValueError(f"reach is {self.reach}, but {self.lanes} lanes allow {self.lanes - 1}; lower it")
        if 0 < self.seconds < 5:
            raise ValueError(f"seconds is {self.seconds:g}; give 5 or more, or 0 for an endless level")
        return self

    @property
    def eeg(self) -> bool:
        """Whether the level is made for play by thought."""
        return self.aim == "imagery"

    def text(self, language: str) -> tuple[str, str]:
        """Title and purpose in this language, or as written."""
        words = self.translations.get(language, self)
        return words.title, words.purpose


def read_level(path: Path) -> Level:
    """Load one level file."""
    data = read_toml(path)
    check_version(data, 1, path)
    return validate(Level, data, path).model_copy(update={"name": path.stem})


def _files(extra_folder: Path | None) -> dict[str, Path]:
    folders = [FOLDER] if extra_folder is None or not extra_folder.is_dir() else [FOLDER, extra_folder]
    paths = (path for folder in folders for path in sorted(folder.iterdir()))
    return {_plain(path.stem): path for path in paths if path.suffix.lower() == ".toml" and path.name[0] != "."}


def _plain(name: str) -> str:
    return "-".join(name.casefold().replace("_", " ").split())


def load_level(given: str | Path, extra_folder: Path | None = None) -> Level:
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


def all_levels(extra_folder: Path | None = None) -> list[Level]:
    """Every level, in the order of the menu."""
    return sorted(map(read_level, _files(extra_folder).values()), key=lambda level: (level.order, level.name))
