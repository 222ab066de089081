"""The lines that show what has become of the files that a parity file protects."""

from collections.abc import Iterator

from fecd.container.recovery import Report
from fecd.sidecar.reports import FileReport, ParityReport


def _why_left_alone(file: FileReport) -> str | None:
    if file.condition == "obstructed":
        return "something else is in its place, which repair leaves alone"
    if file.on_request and not (file.repaired or file.error):
        cause = "this looks meant" if file.condition == "edited" else "the tree has been in use"
        return f"{cause}, so repair leaves it alone without --only or --force"
    return None


def _line(file: FileReport) -> str:
    if file.condition == "unreadable":
        return f"unreadable: {file.path!r}; {file.error}"
    notes = [
        file.found_at and f"its content is in {file.found_at!r}",
        _why_left_alone(file),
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
        if report.unprotected:
            yield f"unprotected: {report.unprotected} file(s) added since the parity was made"
        if report.parity_damaged:
            yield "damaged: the parity file"
