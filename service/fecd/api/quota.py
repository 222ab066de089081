"""A byte budget that all of a worker's requests share."""

import threading

from prometheus_client import Gauge

from fecd.errors import OverloadedError, TooLargeError


class Quota:
    def __init__(self, limit: int, what: str, setting: str, gauge: Gauge) -> None:
        self._limit, self._gauge, self._used = limit, gauge, 0
        self._text = f"the limit of {limit} bytes of {what} ({setting})"
        self._lock = threading.Lock()

    def check_fits(self, size: int) -> None:
        if size > self._limit:
            raise TooLargeError(f"this request alone would pass {self._text}")

    def take(self, size: int, held: int) -> None:
        """For a request that has `held` bytes already."""
        self.check_fits(held + size)
        with self._lock:
            if self._used + size > self._limit:
                raise OverloadedError(f"requests in flight have reached {self._text}; try again")
            self._used += size
            self._gauge.set(self._used)

    def give_back(self, size: int) -> None:
        with self._lock:
            self._used -= size
            self._gauge.set(self._used)
