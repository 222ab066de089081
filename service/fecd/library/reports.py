"""What `verify` and `repair` return and raise."""

from dataclasses import dataclass, field
from typing import Any

from fecd.container.joining import ShardReport
from fecd.container.recovery import Report
from fecd.errors import UncorrectableError
from fecd.files.inputs import Salvage
from fecd.library.containers import Verification
from fecd.sidecar.reports import ParityReport

_NOTHING_CHANGED = "nothing was changed, and {} with on_failure=partial gives what can be saved"
_LEFT_ALONE = "what cannot be restored was left as it is"


@dataclass(kw_only=True)
class ShardVerification(Verification, ShardReport):
    """The state of each shard of a set, and the margin that is left."""


@dataclass(kw_only=True)
class ParityVerification(Verification, ParityReport):
    """The files that are not as their parity file describes them, and the margin that is left."""


@dataclass(kw_only=True)
class Repaired(Verification):
    """The damage that was found, and what was written to repair it."""

    written: list[str] = field(default_factory=list)
    """The paths of the files that were written."""
    data: bytes | None = field(default=None, repr=False)
    """The new container, or the data of a parity file, unless it went to a file."""


@dataclass(kw_only=True)
class RepairedShards(Repaired, ShardVerification):
    """The shards that were damaged or missing have been written again."""

    shards: dict[int, bytes] = field(default_factory=dict, repr=False)
    """Those shards by their index, unless they went to files."""


@dataclass(kw_only=True)
class RepairedFiles(Repaired, ParityVerification):
    """Each of the `files` says whether it was repaired."""


class BeyondRepairError(UncorrectableError):
    """Data is lost. Nothing was written, except for those files of a tree that could be restored."""

    def __init__(self, report: Verification) -> None:
        reader = "join" if isinstance(report, ShardReport) else "recover"
        is_parity = isinstance(report, ParityReport)
        error = report.failure(_LEFT_ALONE if is_parity else _NOTHING_CHANGED.format(reader))
        super().__init__(error.detail, **error.members)
        self.report = report

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.report,), vars(self)


def verification_of(report: Report, salvage: Salvage) -> Verification:
    unreadable = salvage.unreadable_ranges()
    if report.status == "failed":
        salvage.check_paths_exist()
    elif unreadable:  # Even if the bad sectors happened to hold zeros.
        report.status = "corrected"
    kinds: dict[type[Report], type[Verification]] = {
        ShardReport: ShardVerification,
        ParityReport: ParityVerification,
    }
    result = kinds.get(type(report), Verification)
    return result(**vars(report), unreadable_ranges=unreadable)
