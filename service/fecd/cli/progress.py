"""A progress bar on a terminal."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from fecd.cli.console import in_flags, remark
from fecd.cli.status import say
from fecd.library.watching import Progress, Warn


@contextmanager
def watching(arguments: Namespace) -> Iterator[tuple[Progress | None, Warn]]:
    """The library's `progress`, which draws a bar on a terminal, and its `warn`."""
    if arguments.quiet or not (sys.stderr and sys.stderr.isatty()):
        yield None, lambda text: remark(arguments, in_flags(text))
        return
    from tqdm import tqdm  # noqa: PLC0415 - slow to import, and seldom needed

    with ExitStack() as shown:
        bar = None

        def show(done: int, size: int) -> None:
            nonlocal bar
            if bar is None:
                bar = shown.enter_context(tqdm(total=size, unit="B", unit_scale=True, leave=False))
            bar.update(done - bar.n)

        def warn(text: str) -> None:
            shown.close()  # The work is over, and the bar would be left on the warning's line.
            say(in_flags(text))

        yield show, warn
