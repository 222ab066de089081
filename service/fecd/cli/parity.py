"""The command that makes a parity file."""

from argparse import Namespace
from contextlib import ExitStack

from fecd.cli.console import input_named, output_name, output_named
from fecd.cli.progress import watching
from fecd.cli.status import Exit
from fecd.library import parity_files


def parity(arguments: Namespace, files: ExitStack) -> int:
    source = arguments.input
    name = output_name(arguments, source, parity_files.default_output(source))
    with watching(arguments) as (progress, warn):
        parity_files.parity(
            input_named(source, files),
            overhead=arguments.overhead,
            sector=arguments.sector,
            exclude=arguments.exclude,
            output=output_named(name, files, force=arguments.force),
            force=arguments.force,
            progress=progress,
            warn=warn,
        )
    return Exit.CLEAN
