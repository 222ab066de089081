"""Where a result goes: into bytes, to a path or an open file, or to room that the caller provides.

Each destination has `allocate`, which makes room for the result, and `finish`, which hands it over.
"""

from collections.abc import Sequence
from contextlib import ExitStack
from typing import TypeAlias

from fecd.files.access import Access
from fecd.files.inputs import FilePath, Source
from fecd.files.outputs import Output
from fecd.files.pipes import OpenFile
from fecd.library.values import BytesResult
from fecd.storage import Allocator, Blob


class InMemory(BytesResult):
    def finish(self) -> bytes:
        return self.value()


class Room:
    """Leaves the result in `blob`, wherever the allocator put it. The routes send it from there.

    `scratch` makes room of the same kind for work in progress.
    """

    blob: Blob

    def __init__(self, allocate: Allocator) -> None:
        self.scratch = allocate

    def allocate(self, size: int) -> Blob:
        self.blob = self.scratch(size)
        return self.blob

    def finish(self) -> None:
        """The result is already where it is wanted."""


Target: TypeAlias = FilePath | OpenFile | Room


def destination(
    output: Target | None, sources: Sequence[Source], files: ExitStack, *, force: bool
) -> InMemory | Room | Output:
    """A new file is no more public than the `sources` that it is made from."""
    if output is None:
        return InMemory()
    if isinstance(output, Room):
        return output
    return Output(output, Access.of(sources), files, force=force)
