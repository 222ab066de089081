"""Checking what is stored, and repairing it. Each function chooses by what its input is."""

import os
from collections.abc import Iterable
from contextlib import ExitStack
from functools import partial

from fecd.container.joining import SeveralSetsError, ShardSet
from fecd.container.recovery import Recovery
from fecd.errors import InvalidPayloadError, InvalidRequestError
from fecd.files.inputs import FilePath, Salvage, Source, listed, path_of
from fecd.files.scratch import temporary
from fecd.library import parity_files, shard_files
from fecd.library.containers import Verification
from fecd.library.destinations import Target
from fecd.library.reports import BeyondRepairError, Repaired, verification_of
from fecd.library.rewriting import ONLY_IN_PLACE, Rewrite
from fecd.library.watching import Progress, Warn, in_bytes, salvaging, tell
from fecd.sidecar.inspection import Inspection
from fecd.sidecar.records import ParityFile


def _find(salvage: Salvage) -> Recovery | ShardSet:
    """A single input is a container if it holds one. Anything else is taken for shards."""
    try:
        if len(salvage.parts) == 1:
            return Recovery(salvage.whole)
        refusal = InvalidPayloadError(
            "no shard was found in the inputs; only shards can be given several at a time"
        )
    except InvalidPayloadError as error:
        refusal = error
    try:
        return shard_files.shard_set(salvage)
    except SeveralSetsError:
        raise
    except InvalidPayloadError:
        if os.path.isfile(beside := f"{path_of(salvage.sources[0])}{parity_files.SUFFIX}"):
            refusal = InvalidPayloadError(f"{refusal.detail}; did you mean {beside!r}?")
        raise refusal from None


def verify(
    source: Iterable[Source] | Source,
    *,
    data: Source | None = None,
    progress: Progress | None = None,
    warn: Warn | None = None,
) -> Verification:
    """Report the damage to a container, shards, or a parity file and its data, and the margin left.

    `status` is "clean", "corrected" if all the damage can be repaired, or else "failed".
    The `data` of a parity file named PATH.parity.fecd is PATH, unless it is given, and a folder PATH
    stands for that parity file. A file of a tree that cannot be read is listed as "unreadable", and
    counts in `status` as if it were missing.
    """
    sources = parity_files.beside_folder(listed(source), data)
    with ExitStack() as files, salvaging(sources, warn) as salvage:
        if data is not None or parity_files.is_parity(salvage):
            parity, named = ParityFile(salvage.whole), parity_files.data_of(salvage, data)
            inspection = Inspection(
                parity,
                parity_files.open_data(named, files),
                partial(temporary, files=files),
                in_bytes(progress, parity.manifest.size),
                is_guess=data is None,
                own_path=path_of(salvage.sources[0]),
            )
            tell(warn, inspection.warnings())
            return verification_of(inspection.report, salvage)
        found = _find(salvage)
        return verification_of(found.verify(progress=in_bytes(progress, found.size)), salvage)


def repair(
    source: Iterable[Source] | Source,
    *,
    data: Source | None = None,
    output: Target | None = None,
    force: bool = False,
    only: Iterable[FilePath] | FilePath | None = None,
    progress: Progress | None = None,
    warn: Warn | None = None,
) -> Repaired:
    """Make a container as new, or write a set's damaged and missing shards again, byte for byte.

    Paths are repaired in place, and a missing shard is written beside the others. For any other
    input, the result has the container as `data`, or the new shards as `shards`. With `output`, the
    input is only read; for shards, a path is a folder and a file gets a tar archive. `force` lets
    an output replace a file. If data is lost, this raises `Uncorrectable` and writes nothing.

    A parity file repairs its `data`, as in `verify`, and then itself. If files were edited since, they
    and the missing ones are left alone without `force`. With `only`, just these files and folders are
    restored and reported, whatever became of them. If some files are lost, the others are repaired
    before this raises. A file that cannot be read or written has the reason as its `error`.

    >>> from fecd import protect
    >>> repair(protect(b"data")[:-3]).data == protect(b"data")
    True
    """
    sources = parity_files.beside_folder(listed(source), data)
    if isinstance(only, str | os.PathLike):
        only = [only]
    picked = None if only is None else [os.fspath(path) for path in only]
    with ExitStack() as files, salvaging(sources, warn) as salvage:
        if data is not None or parity_files.is_parity(salvage):
            parity = ParityFile(salvage.whole)
            job = Rewrite(
                sources, salvage, output, force, files, in_bytes(progress, parity.manifest.size)
            )
            return job.protected_data(parity, data, picked, warn)
        if picked is not None:
            raise InvalidRequestError(ONLY_IN_PLACE)
        found = _find(salvage)
        advance = in_bytes(progress, found.size)
        report = verification_of(found.verify(progress=lambda share: advance(share / 3)), salvage)
        if report.status == "failed":
            raise BeyondRepairError(report)
        job = Rewrite(
            sources, salvage, output, force, files, lambda share: advance((1 + 2 * share) / 3)
        )
        result = (
            job.shards(found, report)
            if isinstance(found, ShardSet)
            else job.container(found, report)
        )
        advance(1)
        return result
