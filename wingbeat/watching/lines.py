"""Plain lines, for a pipe or a file: each command and change at once, and the figures once a second."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from streams.vocabulary import Command
from wingbeat.watching.watcher import Look, SourceLook

FIGURES_SECONDS = 1.0


class Lines:
    """Remembers what it has told."""

    def __init__(self) -> None:
        self._told: set[str] = set()
        self._due = 0.0

    def show(self, look: Look) -> None:
        """Print what is new."""
        states = [*look.problems, *(words for one in look.sources for words in _states(one))]
        lines = [*look.news, *((look.seconds, words) for words in states if words not in self._told)]
        self._told = set(states)
        if look.seconds >= self._due:
            self._due = look.seconds + FIGURES_SECONDS
            lines += [(look.seconds, _figures(one)) for one in look.sources if one.track]
        for seconds, words in lines:
            print(f"{seconds:7.2f}  {words}", flush=True)


def _states(look: SourceLook) -> list[str]:
    source = look.source
    state = f"{source.key} on {source.stream}: {source.state}. {source.message}".rstrip()
    return [state, f"{source.key}: {look.warning}"] if look.warning else [state]


def _figures(look: SourceLook) -> str:
    efforts = ", ".join(_effort(look, command) for command in look.source.efforts)
    return f"{look.source.key}: {look.summary()}; effort {efforts}"


def _effort(look: SourceLook, command: Command) -> str:
    threshold = look.threshold(command)
    return f"{command} {look.source.efforts[command]:.2f}" + ("" if threshold is None else f" of {threshold:.2f}")


@contextmanager
def showing() -> Iterator[Callable[[Look], None]]:
    """Gives the function that shows one look."""
    yield Lines().show
