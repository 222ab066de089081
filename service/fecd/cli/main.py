"""Errors, signals and the exit status."""

import os
import signal
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress

from fecd.cancellation import Cancellation
from fecd.cli.status import Exit, say
from fecd.errors import FecdError, UncorrectableError


def _run(argv: Sequence[str] | None) -> int:
    """Python exits with 1 on an uncaught error, and to our callers 1 means repairable damage."""
    try:
        from fecd.cli.arguments import execute  # noqa: PLC0415 - failing to load is an error too

        status = execute(argv)
        if sys.stdout:
            sys.stdout.flush()
        return status
    except FecdError as error:
        say(error.detail)
        return Exit.LOST if isinstance(error, UncorrectableError) else Exit.ERROR
    except OSError as error:
        name = f"{error.filename!r}: " if error.filename else ""
        say(f"{name}{error.strerror or error}")
    except MemoryError:
        say("out of memory")
    except Exception:
        say(f"unexpected error\n{traceback.format_exc().rstrip()}")
    return Exit.ERROR


def _drop_unwritable_text() -> None:
    """Otherwise Python tries to write it again as it exits, and replaces our status with 120."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError):
                stream.close()


def main(argv: Sequence[str] | None = None) -> int:
    cancellation = Cancellation()

    def unwind(number: int, _: object) -> None:
        """Stop the threads that help the job too, and leave no half-written file."""
        cancellation.cancel()
        raise KeyboardInterrupt if number == signal.SIGINT else SystemExit(128 + number)

    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
            signal.signal(number, unwind)
    try:
        with cancellation.watched():
            return _run(argv)
    except KeyboardInterrupt:
        # A shell leaves its loop only if the command dies of the signal.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        os.kill(os.getpid(), signal.SIGINT)
        return 128 + signal.SIGINT
    finally:
        _drop_unwritable_text()
