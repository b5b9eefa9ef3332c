"""A progress bar on stderr."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress


@contextmanager
def progress_bar(words: str) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the share that is done. The bar appears at its first call."""
    bar = Progress(console=Console(stderr=True), redirect_stdout=False)
    task = bar.add_task(words, total=1.0)

    def show(share: float) -> None:
        bar.start()
        bar.update(task, completed=share)

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()
