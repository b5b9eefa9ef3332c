"""Which stream a parser means: by name, else by type, and never a guess between two."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from streams.errors import WingbeatError
from streams.model import StreamSpec


class AmbiguousStream(WingbeatError):
    """Several streams fit equally well."""


@dataclass(frozen=True)
class Need:
    """A wanted stream. `names` (with * as a wildcard) and then `types` are tried in order."""

    names: tuple[str, ...] = ()
    types: tuple[str, ...] = ()
    channels: tuple[str, ...] = ()  # empty for all that the stream has

    def __post_init__(self) -> None:
        for part in ("names", "types", "channels"):
            if isinstance(word := getattr(self, part), str):  # ("Knee") without its comma would be read by the letter
                object.__setattr__(self, part, (word,) if word else ())

    def __str__(self) -> str:
        return " or ".join(self.names) or "a stream of type " + " or ".join(self.types)

    def choose(self, specs: Sequence[StreamSpec]) -> int | None:
        """The index of the one stream that fits, or None. A stream found by type must have the channels."""
        numeric = [(index, spec) for index, spec in enumerate(specs) if spec.format != "string"]
        groups = [[i for i, spec in numeric if _named(spec.name, name)] for name in self.names]
        groups += [
            [i for i, spec in numeric if spec.type.casefold() == kind.casefold() and spec.has(self.channels)]
            for kind in self.types
        ]
        for group in groups:
            group = [index for index in group if specs[index].has(self.channels)] or group
            group = [index for index in group if specs[index].owner] or group  # started for this very session
            if len(group) > 1:
                listed = " and ".join(_describe(specs[index]) for index in group)
                raise AmbiguousStream(
                    f"More than one stream could be {self}: {listed}. "
                    "Stop all but one, or name one in the parser's setting `stream`."
                )
            if group:
                return group[0]
        return None


def _named(name: str, pattern: str) -> bool:
    name, pattern = name.casefold(), pattern.casefold()
    return name == pattern or ("*" in pattern and fnmatchcase(name, pattern))


def _describe(spec: StreamSpec) -> str:
    details = ", ".join(filter(None, [spec.source_id, spec.host and f"on {spec.host}"]))
    return f"{spec.name} ({details})" if details else spec.name
