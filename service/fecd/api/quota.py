"""Byte budgets that all of a worker's requests share."""

import asyncio
import threading
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext

from prometheus_client import Gauge

from fecd.errors import OverloadedError, TooLargeError

_SPARE_SHARE = 5 / 8
"""How much of a quota may be in use for a claim that the request could do without."""


class Quota:
    def __init__(self, limit: int, what: str, setting: str, gauge: Gauge) -> None:
        self._limit, self._gauge, self._used = limit, gauge, 0
        self._text = f"the limit of {limit} bytes of {what} ({setting})"
        self._lock = threading.Lock()

    def check_fits(self, size: int) -> None:
        if size > self._limit:
            raise TooLargeError(f"this request alone would pass {self._text}")

    def take(self, size: int, held: int) -> None:
        """Claim `size` more bytes for a request that holds `held` already, or refuse it."""
        self.check_fits(held + size)
        with self._lock:
            if self._used + size > self._limit:
                raise OverloadedError(f"requests in flight have reached {self._text}; try again")
            self._used += size
            self._gauge.set(self._used)

    def can_spare(self, size: int) -> bool:
        return self._used + size <= _SPARE_SHARE * self._limit

    def take_if_spare(self, size: int) -> bool:
        """Claim `size` more bytes, unless that would leave too few for those who must have them."""
        with self._lock:
            if is_spare := self.can_spare(size):
                self._used += size
                self._gauge.set(self._used)
        return is_spare

    def give_back(self, size: int) -> None:
        with self._lock:
            self._used -= size
            self._gauge.set(self._used)


class Allowance:
    """Memory that requests wait for, in order of arrival. A small amount is not counted."""

    _UNCOUNTED_BYTES = 4 << 20

    def __init__(self, limit: int) -> None:
        self._limit, self._used = limit, 0
        self._loop: asyncio.AbstractEventLoop | None = None

    def holding(self, size: int) -> AbstractAsyncContextManager[None]:
        """Hold `size` bytes for a block. A request for more than the limit waits until it is alone."""
        return nullcontext() if size <= self._UNCOUNTED_BYTES else self._counted(size)

    @asynccontextmanager
    async def _counted(self, size: int) -> AsyncIterator[None]:
        if self._loop is not (loop := asyncio.get_running_loop()):  # as in each test of a suite
            self._loop, self._queue, self._freed = loop, asyncio.Lock(), asyncio.Event()
        async with self._queue:
            while self._used and self._used + size > self._limit:
                self._freed.clear()
                await self._freed.wait()
            self._used += size
        try:
            yield
        finally:
            self._used -= size
            self._freed.set()
