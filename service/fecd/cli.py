"""The `fecd` command."""

import argparse
import os
import sys
from collections.abc import Sequence

from fecd import __version__


def _serve(arguments: argparse.Namespace) -> int:
    from fecd.api.server import serve  # noqa: PLC0415 - other commands start without the web stack

    for name in ("host", "port", "workers"):
        if (value := getattr(arguments, name)) is not None:
            os.environ[f"FECD_{name.upper()}"] = str(value)  # so that workers see it too
    return serve()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="fecd", description="Error-correcting codes.")
    parser.add_argument("--version", action="version", version=f"fecd {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="run the HTTP service")
    serve.add_argument("--host", help="address to listen on (FECD_HOST, or 127.0.0.1)")
    serve.add_argument("--port", type=int, help="port to listen on (FECD_PORT, or 8000)")
    serve.add_argument("--workers", type=int, help="processes to run (FECD_WORKERS, or 1)")
    serve.set_defaults(run=_serve)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(sys.argv[1:] if argv is None else argv)
    status: int = arguments.run(arguments)
    return status
