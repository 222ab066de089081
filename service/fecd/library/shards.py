"""Splitting data into shards, and joining them. Inputs and outputs are as for containers."""

import os
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar, overload

from fecd.container import archive, writing
from fecd.container.header import MAX_ROWS, Plan
from fecd.container.joining import ShardReport
from fecd.container.placing import shard_size
from fecd.files.access import Access
from fecd.files.inputs import (
    FilePath,
    Source,
    check_unchanged,
    listed,
    open_input,
    path_of,
)
from fecd.files.outputs import Output, publish
from fecd.files.pipes import OpenFile
from fecd.library import values
from fecd.library.destinations import InMemory, Room, Target, destination
from fecd.library.shard_files import shard_set
from fecd.library.values import OnFailure
from fecd.library.watching import Progress, Warn, in_bytes, salvaging
from fecd.storage import Readable

Data = TypeVar("Data", bytes, None)


@dataclass(kw_only=True)
class Rejoined(ShardReport, Generic[Data]):
    """The data of a set of shards, with the state of each shard."""

    data: Data = field(repr=False)
    """None if it went to an `output`."""


@overload
def split(
    source: Source, *, data: int = ..., parity: int = ..., progress: Progress | None = ...
) -> list[bytes]: ...
@overload
def split(
    source: Source,
    *,
    data: int = ...,
    parity: int = ...,
    output: FilePath,
    force: bool = ...,
    progress: Progress | None = ...,
) -> list[Path]: ...
@overload
def split(
    source: Source,
    *,
    data: int = ...,
    parity: int = ...,
    output: OpenFile | Room,
    force: bool = ...,
    progress: Progress | None = ...,
) -> None: ...
def split(
    source: Source,
    *,
    data: int = writing.DEFAULT_DATA_SHARDS,
    parity: int = writing.DEFAULT_PARITY_SHARDS,
    output: Target | None = None,
    force: bool = False,
    progress: Progress | None = None,
) -> list[bytes] | list[Path] | None:
    """Cut bytes, a path or a binary file into `data + parity` shards, any `data` of which rebuild it.

    The shards are returned. If `output` is a folder, they are written there as NAME.NNN.shard and
    their paths are returned; `force` replaces an older set as a whole. If `output` is a binary
    file, it gets them as a tar archive.

    >>> join(split(b"data", data=2, parity=1)[1:]).data
    b'data'
    """
    data, parity = values.integer("data", data), values.integer("parity", parity)
    with ExitStack() as files:
        content = open_input(source, files)
        plan = writing.shard_plan(content.size, data, parity)
        report = in_bytes(progress, content.size)
        if output is None:
            shards = [InMemory() for _ in range(plan.rows)]
            _write_shards(content, plan, shards, report)
            return [shard.finish() for shard in shards]
        if isinstance(output, str | os.PathLike):
            Path(output).mkdir(parents=True, exist_ok=True)
            stem = Path(name).name if (name := path_of(source)) else archive.DEFAULT_STEM
            paths = [Path(output, archive.shard_name(stem, index)) for index in range(MAX_ROWS)]
            access = Access.of([source])
            # Shards left over from a larger set could later be joined in place of this one, so
            # all 255 names must be free, or else are cleared.
            places = [Output(path, access, files, force=force) for path in paths]
            _write_shards(content, plan, places[: plan.rows], report)
            publish(places[: plan.rows], stale=paths[plan.rows :] if force else [])
            return paths[: plan.rows]
        result = destination(output, [source], files, force=force)
        members = archive.lay_out(range(plan.rows), shard_size(plan), result.allocate)
        writing.split(content, plan, members, report)
        check_unchanged(content)
        result.finish()
        return None


def _write_shards(
    content: Readable, plan: Plan, places: Sequence[InMemory | Output], progress: writing.Progress
) -> None:
    shards = [place.allocate(shard_size(plan)) for place in places]
    writing.split(content, plan, shards, progress)
    check_unchanged(content)


@overload
def join(
    shards: Iterable[Source] | Source,
    *,
    on_failure: OnFailure = ...,
    progress: Progress | None = ...,
    warn: Warn | None = ...,
) -> Rejoined[bytes]: ...
@overload
def join(
    shards: Iterable[Source] | Source,
    *,
    on_failure: OnFailure = ...,
    output: Target,
    force: bool = ...,
    progress: Progress | None = ...,
    warn: Warn | None = ...,
) -> Rejoined[None]: ...
def join(
    shards: Iterable[Source] | Source,
    *,
    on_failure: OnFailure = "error",
    output: Target | None = None,
    force: bool = False,
    progress: Progress | None = None,
    warn: Warn | None = None,
) -> Rejoined[bytes] | Rejoined[None]:
    """Rebuild the original bytes from shards in any order, checked against their hash.

    Each shard is bytes, a path or a binary file; one input may hold several, as a tar archive does.
    Damaged shards are used as far as they can be, and those that are foreign or cannot be opened are
    left out. `output` and `on_failure` are as in `recover`.
    """
    partial, sources = values.is_partial(on_failure), listed(shards)
    with ExitStack() as files:
        result = destination(output, sources, files, force=force)
        with salvaging(sources, warn) as salvage:
            found = shard_set(salvage)
            _, report = found.recover(
                result.allocate, partial=partial, progress=in_bytes(progress, found.size)
            )
        data: Any = result.finish()
        return Rejoined(**vars(report), data=data)
