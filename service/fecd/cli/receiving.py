"""The command that receives a capture. It writes frames as it finds them, so it can sit in a pipe."""

import io
import json
import select
import sys
import time
from argparse import Namespace
from contextlib import ExitStack
from functools import partial

from fecd.cli.coding import codec_named
from fecd.cli.console import PIPE, input_named, remark
from fecd.cli.status import Exit
from fecd.errors import InvalidRequestError
from fecd.files.outputs import blaming
from fecd.files.pipes import read_some
from fecd.library import receiving

_PATIENCE = 0.2
"""The seconds for which symbols wait for more, since a larger piece is searched more quickly."""


def _read(file: io.FileIO, count: int) -> bytes:
    select.select([file], [], [])
    deadline, pieces = time.monotonic() + _PATIENCE, []
    while count and (piece := read_some(file, count)):
        pieces.append(piece)
        count -= len(piece)
        left = deadline - time.monotonic()
        if left <= 0 or not select.select([file], [], [], left)[0]:
            break
    return b"".join(pieces)


def receive(arguments: Namespace, files: ExitStack) -> int:
    code = codec_named(arguments.code).code
    capture = receiving.Capture(code, arguments.form, arguments.llr_positive)
    source = input_named(arguments.input, files)
    file = files.enter_context(io.FileIO(source)) if isinstance(source, str) else source
    if file.isatty():
        raise InvalidRequestError("name a file to read, or pipe one in")
    if not sys.stdout or (arguments.raw and sys.stdout.isatty()):
        raise InvalidRequestError("redirect standard output to a file or a pipe")
    count = 0
    for frames in capture.frames(partial(_read, file)):
        count += len(frames)
        lines = (f"{json.dumps(receiving.as_json(frame))}\n".encode() for frame in frames)
        with blaming(PIPE):
            sys.stdout.buffer.write(b"".join((f.data for f in frames) if arguments.raw else lines))
            sys.stdout.buffer.flush()
    done = capture.receiver
    remark(
        arguments,
        f"{count} frame(s) in {done.symbols} symbols; {done.failed_frames} failed, "
        f"and {done.truncated_frames} truncated by the end of the capture",
    )
    return Exit.CLEAN
