"""The lines that show what has become of the files that a parity file protects."""

from collections.abc import Iterator

from fecd.container.recovery import Report
from fecd.sidecar.reports import FileReport, ParityReport

_ON_REQUEST = "so repair leaves it alone without --only or --force"
_LEFT_ALONE = {
    "edited": f"it is newer than the parity, {_ON_REQUEST}",
    "obstructed": "something else is in its place, which repair leaves alone",
}
_LEFT_ALONE_IF_IN_USE = _LEFT_ALONE | dict.fromkeys(
    ["missing", "renamed"], f"the tree has been in use, {_ON_REQUEST}"
)


def _line(file: FileReport, left_alone: dict[str, str]) -> str:
    if file.condition == "unreadable":
        return f"unreadable: {file.path!r}; {file.error}"
    notes = [
        file.found_at and f"its content is in {file.found_at!r}",
        not (file.repaired or file.error) and left_alone.get(file.condition),
        file.error and f"it could not be written: {file.error}",
        not file.restorable and "it cannot be restored",
        file.repaired and "repaired",
        file.kept_as and f"what was there is now {file.kept_as!r}",
    ]
    return "; ".join([f"{file.condition}: {file.path!r}", *(str(note) for note in notes if note)])


def findings(report: Report) -> Iterator[str]:
    """A line for each file that is not as it was, if the report is of a parity file."""
    if isinstance(report, ParityReport):
        left_alone = _LEFT_ALONE_IF_IN_USE if report.in_use else _LEFT_ALONE
        yield from (_line(file, left_alone) for file in report.files)
        if report.unprotected:
            yield f"unprotected: {report.unprotected} file(s) added since the parity was made"
        if report.parity_damaged:
            yield "damaged: the parity file"
