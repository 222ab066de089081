"""What is told of a parity file and the files that it protects."""

from dataclasses import dataclass, field

from fecd.container.recovery import Report
from fecd.errors import UncorrectableError
from fecd.sidecar.findings import Condition


@dataclass
class FileReport:
    """A file or folder that is not as it was, or that could not be read."""

    path: str
    condition: Condition
    restorable: bool
    """Whether its content as it was can be had."""
    found_at: str | None = None
    """Another file that holds its content."""
    repaired: bool = False
    kept_as: str | None = None
    """Where a repair put the file that it replaced, if that held anything else."""
    error: str | None = None
    """Why it could not be read, or a repair could not write it."""
    on_request: bool = False
    """Whether the change may be meant, so that a repair undoes it only if forced or asked for this file."""

    @property
    def is_lost(self) -> bool:
        """A file that could not be read may well be sound."""
        return not self.restorable and self.condition != "unreadable"


@dataclass
class ParityReport(Report):
    """The state of some data and of its parity file. Offsets count through the files in order."""

    parity_damaged: bool = False
    files: list[FileReport] = field(default_factory=list)
    unprotected: int = 0
    """How many files were added since. Those that were excluded or only renamed do not count."""

    def failure(self, advice: str) -> UncorrectableError:
        error = super().failure(advice)
        error.members["lost_files"] = [file.path for file in self.files if file.is_lost]
        return error
