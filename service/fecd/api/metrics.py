"""Prometheus metrics. With several workers each writes to a shared folder, and any can report all."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    Metric,
    generate_latest,
    multiprocess,
)
from prometheus_client.registry import Collector

from fecd.api.settings import OWN_METRICS
from fecd.descriptions.cache import CodecCache

SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 120)


def _forget_dead_workers(folder: str) -> None:
    for path in Path(folder).glob("gauge_live*_*.db"):
        pid = int(path.stem.rpartition("_")[2])
        try:
            os.kill(pid, 0)
        except ProcessLookupError:
            path.unlink(missing_ok=True)


class _OurMetrics(Collector):
    """The sums over all workers. A host application's metrics may share their folder."""

    def collect(self) -> Iterator[Metric]:
        everything = multiprocess.MultiProcessCollector(None).collect()  # type: ignore[no-untyped-call]
        return (metric for metric in everything if metric.name.startswith("fecd_"))


class Metrics:
    """Labels take only route templates and status codes, so their number is bounded."""

    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()

        def counter(name: str, text: str, *labels: str) -> Counter:
            return Counter(f"fecd_{name}", text, labels, registry=registry)

        def gauge(name: str, text: str) -> Gauge:
            return Gauge(f"fecd_{name}", text, registry=registry, multiprocess_mode="livesum")

        self._requests = counter("requests", "Requests answered", "route", "status")
        self._latency = Histogram(
            "fecd_request_duration_seconds",
            "Time to the reply's last byte",
            ["route"],
            registry=registry,
            buckets=_BUCKETS,
        )
        self._received = counter("request_bytes", "Body bytes received", "route")
        self._sent = counter("response_bytes", "Body bytes sent", "route")
        self.corrected = counter("corrected_symbols", "Symbols that decoding changed")
        self.failed = counter("failed_blocks", "Blocks that decoding could not correct")
        self._hits = counter("cache_hits", "Codes found in the cache")
        self._misses = counter("cache_misses", "Codes built")
        self._cache_bytes = gauge("cache_bytes", "Size of the cache")
        self._cache_entries = gauge("cache_entries", "Codes in the cache")
        self.running = gauge("jobs_running", "Jobs in the pool")
        self.queued = gauge("queue_depth", "Jobs waiting for the pool")
        self.temporary = gauge("temp_bytes", "Size of the temporary files")
        self.buffered = gauge("buffered_bytes", "Bodies and replies held in memory")
        self._series: dict[tuple[str, int], Any] = {}
        self._cache_seen = 0, 0, 0

    def record(self, route: str, status: int, seconds: float, received: int, sent: int) -> None:
        if (route, status) not in self._series:
            by_route = (m.labels(route) for m in (self._latency, self._received, self._sent))
            self._series[route, status] = self._requests.labels(route, status), *by_route
        requests, latency, bytes_in, bytes_out = self._series[route, status]
        requests.inc()
        latency.observe(seconds)
        bytes_in.inc(received)
        bytes_out.inc(sent)

    def follow(self, cache: CodecCache) -> None:
        """Catch up with the cache's own counts."""
        hits, misses, size = self._cache_seen
        self._cache_seen = now = cache.hits, cache.misses, cache.size
        if now[0] != hits:
            self._hits.inc(now[0] - hits)
        if now[1] != misses or now[2] != size:
            self._misses.inc(now[1] - misses)
            self._cache_bytes.set(now[2])
            self._cache_entries.set(len(cache))

    def exposition(self) -> bytes:
        if not (folder := os.environ.get(SHARED_FOLDER)):
            return generate_latest(self._registry)
        if Path(folder).name.startswith(OWN_METRICS):
            _forget_dead_workers(folder)
        return generate_latest(_OurMetrics())
