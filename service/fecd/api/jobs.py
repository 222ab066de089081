"""Where a request's computation runs: inline if it proves short, and otherwise in the pool."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import TypeVar

from fecd.api.settings import Settings
from fecd.parallel import Cores
from fecd.work import Postponed, Work

T = TypeVar("T")

_INLINE_STEPS = 400_000
_INLINE_BYTES = 32 << 10
_STEPS_PER_BYTE = 100
"""Each byte of a body adds this to the budget, so that size alone never makes a job too expensive."""


class Jobs:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._pool = ThreadPoolExecutor(settings.threads, "job")
        self._cores = Cores(settings.threads)

    async def run(
        self, job: Callable[[], T], size: int, departure: Callable[[], Awaitable[object]]
    ) -> T:
        """Run a job on `size` bytes of input. It is abandoned if `departure` returns first.

        A hop to a thread costs more than a small job does, and only the core knows what is small.
        So a job starts inline on a tiny budget, and starts again in the pool if it runs out.
        """
        settings = self._settings
        steps = settings.max_work + _STEPS_PER_BYTE * size
        if size <= _INLINE_BYTES:
            with (
                suppress(Postponed),
                Work(min(steps, _INLINE_STEPS), settings.max_memory, hurried=True),
            ):
                return job()

        budget = Work(steps, settings.max_memory)

        def attempt() -> T:
            with budget, self._cores.occupied():
                return job()

        async def watch() -> None:
            await departure()
            budget.abandoned = True

        watcher = asyncio.create_task(watch())
        try:
            return await asyncio.wrap_future(self._pool.submit(attempt))
        finally:
            watcher.cancel()

    def close(self) -> None:
        self._pool.shutdown()
