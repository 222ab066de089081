"""Shards as the files of a user: which file is which shard, and where a new one belongs."""

import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from itertools import accumulate, pairwise
from pathlib import Path

from fecd.container import archive
from fecd.container.joining import ShardReport, ShardSet
from fecd.container.placing import Part
from fecd.container.writing import Progress
from fecd.errors import InvalidRequestError, listing
from fecd.files.inputs import Salvage, Source, open_input, path_of
from fecd.files.outputs import Output, publish_each
from fecd.files.replacing import Likeness, replacement
from fecd.files.scratch import temporary
from fecd.storage import Readable, pieces


def shard_set(salvage: Salvage) -> ShardSet:
    edges = pairwise([0, *accumulate(part.size for part in salvage.parts)])
    names = (
        archive.parse_name(os.path.basename(path_of(source) or "")) for source in salvage.sources
    )
    files = [Part(*span, index, stem) for span, (stem, index) in zip(edges, names, strict=True)]
    return ShardSet(salvage.whole, files)


def _held(found: ShardSet, salvage: Salvage) -> list[tuple[str, int, bool]]:
    """The path of each file that is a shard of the set, its index, and whether it is exact."""
    pairs = zip(map(path_of, salvage.sources), found.holdings(), strict=True)
    return [(path, *holding) for path, holding in pairs if path and holding]


def _model(found: ShardSet, salvage: Salvage) -> str | None:
    """A shard under a usual name, and a sound one if possible, for new shards to take after."""
    held = sorted(_held(found, salvage), key=lambda holding: not holding[2])
    return next((path for path, *_ in held if archive.parse_name(path)[1] is not None), None)


def stem(found: ShardSet, salvage: Salvage) -> str:
    model = _model(found, salvage)
    return archive.parse_name(os.path.basename(model))[0] if model else archive.DEFAULT_STEM


def _usual_path(model: str, index: int, given: Sequence[Source]) -> str:
    """Beside the model, unless the user gave a free path of that name in another folder."""
    beside = archive.shard_name(archive.parse_name(model)[0], index)
    for path in filter(None, map(path_of, given)):
        if Path(path).name == Path(beside).name and _is_free(path):
            return path
    return beside


def check_no_shard_is_displaced(
    found: ShardSet, salvage: Salvage, new_shards: Mapping[str, int]
) -> None:
    """Refuse these paths if an input at one of them is another shard than the one meant for it."""
    held = {os.path.realpath(path): index for path, index, _ in _held(found, salvage)}
    for path, index in new_shards.items():
        if (other := held.get(os.path.realpath(path), index)) != index:
            raise InvalidRequestError(
                f"shard {index} cannot be written, because {path!r} holds shard {other}; "
                "rename that file and repair again"
            )


def _is_free(path: str) -> bool:
    target = os.path.realpath(path)
    return not os.path.lexists(target) and os.path.isdir(os.path.dirname(target))


def _holds(path: str, content: Readable) -> bool:
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return False
    with ExitStack() as files:
        file = open_input(path, files)
        pairs = zip(pieces(file), pieces(content), strict=False)
        return file.size == content.size and all((a == b).all() for a, b in pairs)


def repair_in_place(
    found: ShardSet,
    report: ShardReport,
    salvage: Salvage,
    given: Sequence[Source],
    progress: Progress,
) -> list[str]:
    """Write each damaged shard over its file and each missing one under its usual name.

    Return the paths that were written. A name that belongs to any other file is an error, which is
    raised after the other shards have been written.
    """
    held, model = _held(found, salvage), _model(found, salvage)
    homeless = sorted({*report.damaged, *report.missing} - {index for _, index, _ in held})
    if homeless and not model:
        raise InvalidRequestError(
            f"no name follows for shard {listing(homeless, 'and')}, as no input is a single shard "
            "named NAME.NNN.shard; give a folder as the output"
        )
    with ExitStack() as files:
        drafts: dict[str, tuple[int, Output]] = {}
        for path, index, is_exact in held:
            if not is_exact:
                drafts[path] = index, replacement(path, files)
        taken: dict[str, int] = {}
        for index in homeless:
            assert model
            if _is_free(path := _usual_path(model, index, given)):
                drafts[path] = index, Output(path, Likeness(model), files, force=False)
            else:
                taken[path] = index
        # Two names may lead to one file.
        drafts = dict({draft[1].path: (path, draft) for path, draft in drafts.items()}.values())
        rooms = [(index, output.allocate(found.shard_size)) for index, output in drafts.values()]
        spares = {path: temporary(found.shard_size, files) for path in taken}
        found.rewrite([*rooms, *((taken[path], spares[path]) for path in taken)], progress)
        publish_each([output for _, output in drafts.values()], salvage.check_unchanged)
        check_no_shard_is_displaced(found, salvage, taken)
        if blocked := [path for path in taken if not _holds(path, spares[path])]:
            done = f"; {len(drafts)} other shard(s) were written" if drafts else ""
            raise InvalidRequestError(
                f"a missing shard cannot be written as {listing(map(repr, blocked), 'or')}, because "
                f"something else has that name; move it away, or give it too if it is the shard{done}"
            )
    return list(drafts)
