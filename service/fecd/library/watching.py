"""Telling the caller of a storage function how far the work is, and what could not be read."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TypeAlias

from fecd.container import writing
from fecd.errors import UncorrectableError
from fecd.files.inputs import Salvage, Source

Progress: TypeAlias = Callable[[int, int], object]
Warn: TypeAlias = Callable[[str], object]


def in_bytes(progress: Progress | None, size: int) -> writing.Progress:
    if progress is None:
        return writing.quietly
    progress(0, size)
    return lambda share: progress(int(share * size), size)


def tell(warn: Warn | None, warnings: Iterable[str]) -> None:
    if warn:
        for warning in warnings:
            warn(warning)


@contextmanager
def salvaging(sources: Sequence[Source], warn: Warn | None) -> Iterator[Salvage]:
    """Open the inputs, and warn of what could not be read, whether or not the job succeeds."""
    with ExitStack() as files:
        salvage = Salvage(sources, files)
        try:
            yield salvage
        except UncorrectableError:
            salvage.check_paths_exist()
            raise
        finally:
            tell(warn, salvage.warnings())
