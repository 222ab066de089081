"""What the commands share: standard input and output, remarks, and errors that speak of flags."""

import errno
import io
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TypeAlias

from fecd.cli.status import say
from fecd.container.recovery import PARTIAL_ADVICE
from fecd.errors import FecdError, InvalidRequestError
from fecd.files.outputs import OutputExistsError, blaming
from fecd.files.pipes import PatientFile
from fecd.wording import Wording

Command: TypeAlias = Callable[[Namespace, ExitStack], int]
PIPE = "-"
_STANDARD_INPUT, _STANDARD_OUTPUT = 0, 1
_IN_THE_COMMANDS_WORDS = {
    "give its `data` too": "name its data with --data",
    "`only` picks": "--only picks",
    PARTIAL_ADVICE: "--partial writes what could be saved",
    "with on_failure=partial gives": "--partial writes",
    'on_failure "partial" returns': "--partial writes",
}


def input_named(name: str, files: ExitStack) -> str | io.FileIO:
    if name != PIPE:
        return name
    if not sys.stdin:
        raise InvalidRequestError("standard input is closed; name a file to read")
    file = files.enter_context(io.FileIO(_STANDARD_INPUT, closefd=False))
    file.name = PIPE
    return file


def output_name(arguments: Namespace, source: str, default: str) -> str:
    """The name given with -o. Without one, what came from a pipe goes to a pipe."""
    return arguments.output or (PIPE if source == PIPE else default)


def output_named(name: str, files: ExitStack, *, force: bool) -> str | io.FileIO:
    if name != PIPE:
        return name
    if os.isatty(_STANDARD_OUTPUT) and not force:
        raise InvalidRequestError("not writing binary data to a terminal; use -o or --force")
    with blaming(PIPE):
        return files.enter_context(io.FileIO(_STANDARD_OUTPUT, "w", closefd=False))


def wait_for_slow_readers() -> None:
    """If standard output is in non-blocking mode, `print` would drop what does not fit."""
    with suppress(OSError):
        text = sys.__stdout__
        if text and text is sys.stdout and not os.get_blocking(_STANDARD_OUTPUT):
            file = io.BufferedWriter(PatientFile(_STANDARD_OUTPUT, "w", closefd=False))
            sys.stdout = io.TextIOWrapper(file, text.encoding, text.errors)


def remark(arguments: Namespace, text: str) -> None:
    if not arguments.quiet:
        say(text)


def in_flags(text: str) -> str:
    for theirs, ours in _IN_THE_COMMANDS_WORDS.items():
        text = text.replace(theirs, ours)
    return text


@contextmanager
def advising_flags() -> Iterator[None]:
    """Where an error of the library advises one of its options, advise the command's instead."""
    try:
        with Wording(unknown_name="`fecd codes` lists the names").in_use():
            yield
    except OutputExistsError as error:
        detail = "it exists; use --force to overwrite it"
        raise FileExistsError(errno.EEXIST, detail, error.filename) from None
    except FecdError as error:
        error.detail = in_flags(error.detail)
        raise
