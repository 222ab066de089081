"""The HTTP service. `create_app()` gives it as a FastAPI application."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fastapi import FastAPI
    from fastapi.params import Depends

    from fecd.api.settings import Settings

__all__ = ["create_app"]


def create_app(
    settings: "Settings | None" = None, *, dependencies: "Sequence[Depends]" = ()
) -> "FastAPI":
    """The service as a FastAPI application, to be run by any ASGI server or mounted in another.

    Without `settings` it reads the FECD_* variables. `dependencies` run before every route, as
    those given to `FastAPI` do.
    """
    from fecd.api import app  # noqa: PLC0415 - the command uses this package without FastAPI

    return app.create_app(settings, dependencies=dependencies)
