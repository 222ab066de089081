"""Parsing the command line, and running the command that it names."""

import argparse
import gc
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from importlib import import_module
from typing import TypeAlias

from fecd import __version__
from fecd.cli.console import Command, advising_flags, wait_for_slow_readers
from fecd.container import bare, writing
from fecd.errors import listing
from fecd.parallel import Cores, core_count

_EXIT_CODES = "exit status: 0 success, 1 repairable damage (verify), 2 error, 3 data lost"
_STORAGE_COMMANDS = {
    "protect": ("storage", "wrap a file in a container that survives damage"),
    "recover": ("storage", "get a file back from its container"),
    "split": ("storage", "cut a file into shards, any DATA of which rebuild it"),
    "join": ("storage", "rebuild a file from its shards"),
    "parity": ("parity", "write parity beside a file or a folder, which stays untouched"),
    "verify": (
        "maintenance",
        "report the damage to a container, shards or the files of a parity file, and the margin left",
    ),
    "repair": (
        "maintenance",
        "repair a container, a set of shards, or the files of a parity file",
    ),
}
"""The module of each, and its line of help."""
_AddCommand: TypeAlias = Callable[[str, str, Command], argparse.ArgumentParser]


def _serve(arguments: argparse.Namespace, _: ExitStack) -> int:
    from fecd.api.server import serve  # noqa: PLC0415 - other commands start without the web stack

    for name in ("host", "port", "workers"):
        if (value := getattr(arguments, name)) is not None:
            os.environ[f"FECD_{name.upper()}"] = str(value)  # so that workers see it too
    return serve()


def _lazy_command(name: str, module: str = "coding") -> Command:
    """A command of a module that is loaded only if the command is run."""

    def run(arguments: argparse.Namespace, files: ExitStack) -> int:
        gc.disable()  # Loading makes no garbage, so collecting would only slow it.
        command: Command = getattr(import_module(f"fecd.cli.{module}"), name)
        _resume_collecting()
        return command(arguments, files)

    return run


def _resume_collecting() -> None:
    """What has been loaded lives for ever, so the collector need not visit it."""
    gc.freeze()
    gc.enable()


def _add_files(
    command: argparse.ArgumentParser, output: str | None, many: bool = False, forced: str = ""
) -> None:
    command.add_argument(
        "input",
        nargs="*" if many else "?",
        default=["-"] if many else "-",
        help="what to read; - or nothing is standard input",
    )
    if output:
        command.add_argument("-o", "--output", help=f"{output}; - is standard output")
        help_text = f"overwrite the output{forced}"
        command.add_argument("-f", "--force", action="store_true", help=help_text)
    command.add_argument("-q", "--quiet", action="store_true", help="no progress, no remarks")


def _add_serve(add: _AddCommand) -> None:
    serve = add("serve", "run the HTTP service", _serve)
    serve.epilog = None
    serve.add_argument("--host", help="address to listen on (FECD_HOST, or 127.0.0.1)")
    serve.add_argument("--port", type=int, help="port to listen on (FECD_PORT, or 8000)")
    serve.add_argument("--workers", type=int, help="processes to run (FECD_WORKERS, or 1)")


def _add_storage(add_command: _AddCommand) -> None:
    def add(
        name: str, output: str | None, many: bool = False, forced: str = ""
    ) -> argparse.ArgumentParser:
        module, summary = _STORAGE_COMMANDS[name]
        command = add_command(name, summary, _lazy_command(name, module))
        _add_files(command, output, many, forced)
        return command

    protect = add("protect", "the container (default: INPUT.fecd)")
    beside = add("parity", "the parity file (default: INPUT.parity.fecd)")
    for command in protect, beside:
        command.add_argument(
            "--overhead",
            type=float,
            default=writing.DEFAULT_OVERHEAD,
            metavar="PERCENT",
            help="parity as a share of the data, 2 to 200 (default: %(default)s)",
        )
        command.add_argument(
            "--sector",
            type=int,
            metavar="BYTES",
            help="also survive any two lost sectors of this size",
        )
    beside.add_argument(
        "--exclude",
        action="append",
        default=[],
        metavar="PATTERN",
        help="leave out what matches, as .gitignore would; may be repeated",
    )
    recover = add("recover", "the data (default: INPUT without .fecd)")
    verify = add("verify", None, many=True)
    repair = add(
        "repair",
        "a file, or a folder for shards (default: in place)",
        many=True,
        forced=", undo edits and deletions made since the parity, and drop foreign bytes in a container",
    )
    for command in verify, repair:
        command.add_argument("--json", action="store_true", help="report as JSON")
        command.add_argument(
            "--data", metavar="PATH", help="what a parity file protects (default: from its name)"
        )
    repair.add_argument(
        "--only",
        action="append",
        metavar="PATH",
        help="restore just this file or folder, even if it was edited or deleted; may be repeated",
    )
    split = add("split", "a folder (default: the input's), or a tar archive if it is -")
    for name, default in (
        ("data", writing.DEFAULT_DATA_SHARDS),
        ("parity", writing.DEFAULT_PARITY_SHARDS),
    ):
        help_text = f"{name} shards (default: %(default)s)"
        split.add_argument(f"--{name}", type=int, default=default, metavar="N", help=help_text)
    join = add("join", "the data (default: the first shard's name without .NNN.shard)", many=True)
    for command in recover, join:
        command.add_argument(
            "--partial", action="store_true", help="if data is lost, write what could be saved"
        )


def _add_reconstruct(add: _AddCommand) -> None:
    summary = "write the missing files of a set of bare shards, as other programs make them"
    option = add("reconstruct", summary, _lazy_command("reconstruct", "bare_shards")).add_argument
    option("shard", nargs="+", help="every shard's path in order, data first, existing or not")
    option("--matrix", required=True, metavar="NAME", help=listing(bare.MATRICES))
    for name in "data", "parity":
        option(f"--{name}", type=int, required=True, metavar="N", help=f"{name} shards")
    option("-q", "--quiet", action="store_true", help="no progress, no remarks")


def _add_input_form(command: argparse.ArgumentParser, hard_forms: str) -> None:
    command.add_argument(
        "--input",
        dest="form",
        default="bytes",
        help=f"{hard_forms}, or a soft value for each bit: llr_f32, llr_i8 or soft_u8",
    )
    command.add_argument(
        "--llr-positive",
        type=int,
        choices=(0, 1),
        default=0,
        help="the bit that a positive soft value stands for (default: 0)",
    )


def _add_receive(add: _AddCommand) -> None:
    summary = "find and decode the frames of a capture, and write a line of JSON for each"
    receive = add("receive", summary, _lazy_command("receive", "receiving"))
    receive.epilog = "exit status: 0 the capture was searched, whatever it held; 2 error"
    receive.add_argument("code", help="a pipeline with a marker, such as ccsds-tm-1")
    _add_files(receive, None)
    _add_input_form(receive, "bytes (packed bits, the default), bits (a byte of 0 or 1 for each)")
    receive.add_argument("--raw", action="store_true", help="write only the frames' bytes")


def _add_coding(add: _AddCommand) -> None:
    encode = add("encode", "encode a file with a code", _lazy_command("encode"))
    decode = add(
        "decode", "correct an encoded file and get its message back", _lazy_command("decode")
    )
    for command, result in (encode, "the codewords"), (decode, "the message"):
        command.add_argument("code", help="a name such as rs-255-223, or a description in JSON")
        _add_files(command, f"{result} (default: -)")

    _add_input_form(decode, "bytes (the default)")
    option = decode.add_argument
    option(
        "--erasures",
        action="append",
        default=[],
        metavar="LIST",
        help="symbol offsets and [start, stop) pairs, such as 3,7 or [3,[10,20]]",
    )
    option("--decoder", metavar="NAME", help="a decoder other than the code's default")
    for flag, help_text in (
        ("--message-bits", "the message's length, if padding hides it"),
        ("--message-symbols", "the same length in symbols"),
        ("--max-errors", "the most corrections in a block; 0 only detects"),
        ("--max-iterations", "the most that an iterative decoder may take"),
    ):
        option(flag, type=int, metavar="N", help=help_text)
    option(
        "--on-failure",
        default="error",
        metavar="CHOICE",
        help="error (the default), or partial to write failed blocks as they were received",
    )
    option(
        "--partial",
        dest="on_failure",
        action="store_const",
        const="partial",
        help="short for --on-failure partial",
    )

    codes = add("codes", "list or search the names of codes", _lazy_command("codes"))
    codes.add_argument("word", nargs="*", help="what a name or its summary must hold")


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "fecd", description="Error-correcting codes.", epilog=_EXIT_CODES
    )
    parser.add_argument("--version", action="version", version=f"fecd {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, summary: str, run: Command) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, epilog=_EXIT_CODES)
        command.set_defaults(run=run)
        return command

    for add_group in _add_serve, _add_storage, _add_reconstruct, _add_coding, _add_receive:
        add_group(add)
    if argv and argv[0] in ("encode", "decode", "receive"):
        # Otherwise argparse would refuse a FILE that is separated from CODE by a flag.
        return commands.choices[argv[0]].parse_intermixed_args(argv[1:])
    return parser.parse_args(argv)


def execute(argv: Sequence[str] | None) -> int:
    _resume_collecting()
    wait_for_slow_readers()
    arguments = _parse(sys.argv[1:] if argv is None else argv)
    with Cores(core_count()).occupied(), advising_flags(), ExitStack() as files:
        status: int = arguments.run(arguments, files)
        return status
