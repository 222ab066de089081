"""The commands that check what is stored and repair it."""

import json
from argparse import Namespace
from contextlib import ExitStack
from dataclasses import asdict

from fecd.cli.console import PIPE, input_named, output_named, remark
from fecd.cli.findings import findings
from fecd.cli.progress import watching
from fecd.cli.status import Exit, say
from fecd.cli.summary import summary
from fecd.container.joining import ShardReport
from fecd.errors import InvalidRequestError
from fecd.library import maintenance
from fecd.library.containers import Verification
from fecd.library.reports import BeyondRepairError
from fecd.sidecar.reports import FileReport, ParityReport

_PAYLOADS = "data", "shards"


def _members(report: Verification) -> dict[str, object]:
    members = {name: value for name, value in vars(report).items() if name not in _PAYLOADS}
    if not report.unreadable_ranges:
        del members["unreadable_ranges"]
    if isinstance(report, ParityReport):
        members["files"] = [asdict(file) for file in report.files]
    return members


def _files(report: Verification) -> list[FileReport]:
    return report.files if isinstance(report, ParityReport) else []


def _tell_refusals(report: Verification) -> bool:
    """Say how many files could not be read or written, and return whether there were any."""
    unread = [file for file in _files(report) if file.condition == "unreadable"]
    unwritten = [file for file in _files(report) if file.error and file.condition != "unreadable"]
    for verb, refused in ("read", unread), ("written", unwritten):
        if refused:
            say(f"{len(refused)} file(s) could not be {verb}, such as {refused[0].path!r}")
    return bool(unread or unwritten)


def verify(arguments: Namespace, files: ExitStack) -> int:
    sources = [input_named(name, files) for name in arguments.input]
    with watching(arguments) as (progress, warn):
        data = arguments.data and input_named(arguments.data, files)
        report = maintenance.verify(sources, data=data, progress=progress, warn=warn)
    # The summary and the status would count the files that could not be read as damage.
    is_undecided = _tell_refusals(report) and not any(file.is_lost for file in _files(report))
    if arguments.json:
        print(json.dumps(_members(report)))
    elif not arguments.quiet:
        verdict = [] if is_undecided else [summary(report, "repairable")]
        print(*findings(report), *verdict, sep="\n")
    if is_undecided:
        return Exit.ERROR
    return {"clean": Exit.CLEAN, "corrected": Exit.REPAIRABLE, "failed": Exit.LOST}[report.status]


def repair(arguments: Namespace, files: ExitStack) -> int:
    sources = [input_named(name, files) for name in arguments.input]
    data = arguments.data and input_named(arguments.data, files)
    is_piped = PIPE in ([arguments.data] if data else arguments.input)
    name = arguments.output or (PIPE if is_piped else None)
    if name == PIPE and arguments.json:
        raise InvalidRequestError("the result and --json cannot both go to standard output; use -o")
    output = output_named(name, files, force=arguments.force) if name else None
    try:
        with watching(arguments) as (progress, warn):
            report = maintenance.repair(
                sources,
                data=data,
                output=output,
                force=arguments.force,
                only=arguments.only,
                progress=progress,
                warn=warn,
            )
    except BeyondRepairError as error:
        if arguments.json:
            print(json.dumps({"written": [], **_members(error.report)}))
        else:
            for line in findings(error.report):
                say(line)
        raise
    is_done = all(file.repaired for file in _files(report))
    if arguments.json:
        print(json.dumps(_members(report)))
    else:  # Standard output may be where the result went.
        for line in findings(report):
            remark(arguments, line)
        if isinstance(report, ShardReport):  # A new shard may be on the same disk as another.
            for path in report.written:
                remark(arguments, f"wrote {path!r}")
        if is_done and not arguments.only:  # The margin is that of the damage, which is now gone.
            remark(arguments, summary(report, with_margin=False))
    if _tell_refusals(report):
        return Exit.ERROR
    return Exit.CLEAN if is_done else Exit.REPAIRABLE
