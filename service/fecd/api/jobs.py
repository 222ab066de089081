"""Where a request's computation runs: inline if it proves short, and otherwise in the pool."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from fecd import scheduling, tables
from fecd.api.metrics import Metrics
from fecd.api.settings import Settings
from fecd.api.wording import SERVICE_WORDING
from fecd.cancellation import Abandoned, Cancellation
from fecd.counters import DecodingCounts
from fecd.errors import OverloadedError
from fecd.parallel import Cores
from fecd.work import Budget

T = TypeVar("T")

_INLINE_STEPS = 400_000
_INLINE_BYTES = 32 << 10
_STEPS_PER_BYTE = 100
"""Each byte of a body adds this to the budget, so that size alone never makes a job too expensive."""
TURNS_YIELDED = 2
"""The turns of the event loop that an inline job gives up when `Jobs.in_step` is set."""


class Jobs:
    def __init__(self, settings: Settings, metrics: Metrics) -> None:
        self._settings, self._metrics = settings, metrics
        self._pool = ThreadPoolExecutor(settings.threads, "job")
        self._cores = Cores(settings.threads)
        self._admitted = 0
        self.in_step = False
        """Whether an inline job yields to the event loop before and after it runs.

        Concurrent requests are then all read, all computed and all answered, so each stage finds
        its code still in the processor's cache. Set it only if the server stays open for
        `TURNS_YIELDED` turns after a client has finished sending, as `http.protocol` does.
        """
        # Copying a prepared context is faster than entering these for every small request.
        with scheduling.inline(), SERVICE_WORDING.in_use():
            self._inline = copy_context()

    async def run(
        self, job: Callable[[], T], size: int, departure: Callable[[], Awaitable[object]]
    ) -> T:
        """Run a job on `size` bytes of input. It is abandoned if `departure` returns first.

        A hop to a thread costs more than a small job does, and only the core knows what is small.
        So a job starts inline on a tiny budget, and starts again in the pool if it runs out.
        A job may therefore be run twice, and must have no outside effect before `may_block`.
        """
        settings = self._settings
        if size <= _INLINE_BYTES:
            steps, counts = min(settings.max_work, _INLINE_STEPS), DecodingCounts()
            if self.in_step:
                await asyncio.sleep(0)
            try:
                result = self._inline.copy().run(self._attempt, job, steps, counts)
                if self.in_step:
                    await asyncio.sleep(0)
                return result
            except scheduling.WouldBlock:
                counts = DecodingCounts()  # The second attempt will count it all again.
            finally:
                self._publish(counts)
        return await self.run_long(job, size, departure)

    async def run_long(
        self, job: Callable[[], T], size: int, departure: Callable[[], Awaitable[object]]
    ) -> T:
        """The same, straight in the pool."""
        if self._admitted >= self._settings.threads + self._settings.max_queue:
            raise OverloadedError(
                f"every thread is busy and {self._settings.max_queue} jobs are waiting "
                "(FECD_MAX_QUEUE); try again"
            )

        steps = self._settings.max_work + _STEPS_PER_BYTE * size
        cancellation, counts = Cancellation(), DecodingCounts()

        def attempt() -> T:
            with (
                SERVICE_WORDING.in_use(),
                cancellation.watched(),
                tables.watching(),
                self._cores.occupied(),
            ):
                return self._attempt(job, steps, counts)

        async def watch() -> None:
            await departure()
            cancellation.cancel()
            future.cancel()

        self._admit(1)
        future, watcher = self._pool.submit(attempt), asyncio.create_task(watch())
        try:
            return await asyncio.wrap_future(future)
        except asyncio.CancelledError:
            if cancellation.is_cancelled:  # while it was still in the queue
                raise Abandoned from None
            cancellation.cancel()
            raise
        finally:
            watcher.cancel()
            self._admit(-1)
            self._publish(counts)

    def _attempt(self, job: Callable[[], T], steps: float, counts: DecodingCounts) -> T:
        budget = Budget(steps, self._settings.max_memory, self._settings.max_reply)
        with budget, counts.collecting():
            return job()

    def _admit(self, change: int) -> None:
        self._admitted += change
        running = min(self._admitted, self._settings.threads)
        self._metrics.running.set(running)
        self._metrics.queued.set(self._admitted - running)

    def _publish(self, counts: DecodingCounts) -> None:
        if counts.corrected_symbols:
            self._metrics.corrected.inc(counts.corrected_symbols)
        if counts.failed_blocks:
            self._metrics.failed.inc(counts.failed_blocks)
