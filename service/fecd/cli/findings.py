"""The lines that show what has become of the files that a parity file protects."""

from collections.abc import Iterator

from fecd.container.recovery import Report
from fecd.sidecar.reports import FileReport, ParityReport

_LEFT_ALONE = {
    "edited": "it is newer than the parity, so repair leaves it alone without --force",
    "obstructed": "something else is in its place, which repair leaves alone",
}


def _line(file: FileReport) -> str:
    if file.condition == "unreadable":
        return f"unreadable: {file.path!r}; {file.error}"
    notes = [
        file.found_at and f"its content is in {file.found_at!r}",
        not (file.repaired or file.error) and _LEFT_ALONE.get(file.condition),
        file.error and f"it could not be written: {file.error}",
        not file.restorable and "it cannot be restored",
        file.repaired and "repaired",
        file.kept_as and f"what was there is now {file.kept_as!r}",
    ]
    return "; ".join([f"{file.condition}: {file.path!r}", *(str(note) for note in notes if note)])


def findings(report: Report) -> Iterator[str]:
    """A line for each file that is not as it was, if the report is of a parity file."""
    if isinstance(report, ParityReport):
        yield from map(_line, report.files)
        if report.parity_damaged:
            yield "damaged: the parity file"
