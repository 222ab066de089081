"""Where a request's computation runs: inline if it proves short, and otherwise in the pool."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from fecd.api.metrics import Metrics
from fecd.api.settings import Settings
from fecd.errors import OverloadedError
from fecd.parallel import Cores
from fecd.work import Abandoned, Postponed, Work

T = TypeVar("T")

_INLINE_STEPS = 400_000
_INLINE_BYTES = 32 << 10
_STEPS_PER_BYTE = 100
"""Each byte of a body adds this to the budget, so that size alone never makes a job too dear."""


class Jobs:
    def __init__(self, settings: Settings, metrics: Metrics) -> None:
        self._settings, self._metrics = settings, metrics
        self._pool = ThreadPoolExecutor(settings.threads, "job")
        self._cores = Cores(settings.threads)
        self._admitted = 0

    async def run(
        self, job: Callable[[], T], size: int, departure: Callable[[], Awaitable[object]]
    ) -> T:
        """Run a job on `size` bytes of input. It is abandoned if `departure` returns first.

        A hop to a thread costs more than a small job does, and only the core knows what is small.
        So a job starts inline on a tiny budget, and starts again in the pool if it runs out.
        """
        settings = self._settings
        if size <= _INLINE_BYTES:
            budget = Work(
                min(settings.max_work, _INLINE_STEPS),
                settings.max_memory,
                settings.max_reply,
                hurried=True,
            )
            try:
                with budget:
                    return job()
            except Postponed:
                budget.corrected = budget.failed = 0
            finally:
                self._count(budget)
        return await self.run_long(job, size, departure)

    async def run_long(
        self, job: Callable[[], T], size: int, departure: Callable[[], Awaitable[object]]
    ) -> T:
        """The same, straight in the pool."""
        settings = self._settings
        budget = Work(
            settings.max_work + _STEPS_PER_BYTE * size, settings.max_memory, settings.max_reply
        )
        if self._admitted >= self._settings.threads + self._settings.max_queue:
            raise OverloadedError(
                f"every thread is busy and {self._settings.max_queue} jobs are waiting "
                "(FECD_MAX_QUEUE); try again"
            )

        def attempt() -> T:
            with budget, self._cores.occupied():
                return job()

        async def watch() -> None:
            await departure()
            budget.abandon()
            future.cancel()

        self._admit(1)
        future, watcher = self._pool.submit(attempt), asyncio.create_task(watch())
        try:
            return await asyncio.wrap_future(future)
        except asyncio.CancelledError:
            if budget.abandoned:  # while it was still in the queue
                raise Abandoned from None
            budget.abandon()
            raise
        finally:
            watcher.cancel()
            self._admit(-1)
            self._count(budget)

    def _admit(self, change: int) -> None:
        self._admitted += change
        running = min(self._admitted, self._settings.threads)
        self._metrics.running.set(running)
        self._metrics.queued.set(self._admitted - running)

    def _count(self, budget: Work) -> None:
        if budget.corrected:
            self._metrics.corrected.inc(budget.corrected)
        if budget.failed:
            self._metrics.failed.inc(budget.failed)

    def close(self) -> None:
        self._pool.shutdown()
