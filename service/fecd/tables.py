"""Lazily built, shared, read-only tables."""

import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np

from fecd import work

T = TypeVar("T")


class table(Generic[T]):  # noqa: N801 - a decorator, like `property`
    """A cached property that is built once however many threads ask, and never on the event loop."""

    def __init__(self, build: Callable[[Any], T]) -> None:
        self._build = build
        self.__doc__ = build.__doc__

    def __get__(self, owner: object, _: type | None = None) -> T:
        if owner is None:
            return self  # type: ignore[return-value]
        work.may_block()
        state, name = owner.__dict__, self._build.__name__
        with state.setdefault(f"_{name}_lock", threading.Lock()):
            if name not in state:
                value = self._build(owner)
                for part in value if isinstance(value, tuple) else [value]:
                    if isinstance(part, np.ndarray):
                        part.flags.writeable = False
                state[name] = value
                work.current().built_tables = True
        built: T = state[name]
        return built
