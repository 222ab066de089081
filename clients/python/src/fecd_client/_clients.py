"""The blocking client and the asynchronous one, which send the calls and retry them."""

import json
import random
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import aclosing, asynccontextmanager, closing, contextmanager, suppress
from email.utils import mktime_tz, parsedate_tz
from itertools import count
from typing import Any, Generic, Self, TypeVar, Unpack

import anyio
import httpx

from fecd_client import _errors
from fecd_client._calls import Call
from fecd_client._routes import Routes
from fecd_client._streams import PIECE, Upload, write, writing
from fecd_client.schema import SimulatedPoint, SimulateRequest

T = TypeVar("T")
Http = TypeVar("Http", httpx.Client, httpx.AsyncClient)

_LONGEST_PAUSE = 120


def _seconds(retry_after: str) -> float | None:
    if retry_after.isdecimal():
        return float(retry_after)
    with suppress(ValueError, OverflowError):
        if date := parsedate_tz(retry_after):
            return max(0, mktime_tz(date) - time.time())
    return None


def _points(line: str) -> list[SimulatedPoint]:
    """The point in one line of a streamed simulation, if it holds one; the first line does not.

    An error that occurs after the reply has begun arrives as the last line, and is raised.
    """
    value = json.loads(line)
    if "detail" in value:
        raise _errors.from_problem(value)
    return [value] if "fer" in value else []


class _Base(Routes, Generic[Http]):
    _open: type[Http]

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        *,
        key: str | None = None,
        timeout: float | None = 300,
        retries: int = 3,
        **httpx_options: Any,
    ) -> None:
        """`timeout` is how many seconds the server may stay silent.

        A call is tried up to `retries` more times, but only after a 503 reply.
        """
        self._http: Http = self._open(base_url=url, timeout=timeout, **httpx_options)
        self._retries = retries
        if key := (key or "").strip():
            if not (key.isascii() and key.isprintable()):
                raise ValueError("key: it may hold only printable ASCII characters")
            self._http.headers["Authorization"] = f"Bearer {key}"

    def _request(self, call: Call[Any]) -> httpx.Request:
        options: dict[str, Any] = {"json": call.body}
        if isinstance(body := call.body, Upload):
            pieces = body.pieces() if isinstance(self._http, httpx.Client) else body.async_pieces()
            options = {"content": pieces, "headers": {"Content-Type": body.media_type}}
        method = "GET" if body is None else "POST"
        return self._http.build_request(method, call.path, params=call.parameters(), **options)

    def _pause(self, call: Call[Any], refusal: httpx.Response, attempt: int) -> float:
        """The seconds to wait before a retry. Raises the refusal if there is to be no retry."""
        asked = _seconds(refusal.headers.get("Retry-After", ""))
        pause = min(2.0**attempt / 4, 30) if asked is None else asked
        is_spent = isinstance(call.body, Upload) and not call.body.repeatable
        if (
            refusal.status_code != 503
            or attempt >= self._retries
            or is_spent
            or pause > _LONGEST_PAUSE
        ):
            raise _errors.from_reply(refusal)
        return pause * random.uniform(1, 1.25)  # so that refused clients do not return together


class Client(_Base[httpx.Client]):
    """A client whose methods block. Close it, or use it in a `with` statement."""

    _open = httpx.Client

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def _reply(self, call: Call[Any]) -> Iterator[httpx.Response]:
        with _errors.translated(self._http.base_url):
            for attempt in count():
                with closing(self._http.send(self._request(call), stream=True)) as reply:
                    if reply.is_success:
                        yield reply
                        return
                    reply.read()
                time.sleep(self._pause(call, reply, attempt))

    def _send(self, call: Call[T]) -> T:
        if call.into is None:
            with self._reply(call) as reply:
                return call.result(reply.read(), reply.headers)
        with writing(call.into) as file, self._reply(call) as reply:
            for piece in reply.iter_bytes(PIECE):
                write(file, piece)
        return call.result(b"", reply.headers)

    def simulate_points(self, **request: Unpack[SimulateRequest]) -> Iterator[SimulatedPoint]:
        """Each point as it finishes. Closing the iterator stops the simulation."""
        with self._reply(Call("v1/simulate", body={**request, "stream": True})) as reply:
            for line in reply.iter_lines():
                yield from _points(line)


class AsyncClient(_Base[httpx.AsyncClient]):
    """The same methods as `Client`, to be awaited. Use it in an `async with` statement."""

    _open = httpx.AsyncClient

    async def aclose(self) -> None:
        await self._http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()

    @asynccontextmanager
    async def _reply(self, call: Call[Any]) -> AsyncIterator[httpx.Response]:
        with _errors.translated(self._http.base_url):
            for attempt in count():
                async with aclosing(
                    await self._http.send(self._request(call), stream=True)
                ) as reply:
                    if reply.is_success:
                        yield reply
                        return
                    await reply.aread()
                await anyio.sleep(self._pause(call, reply, attempt))

    async def _send(self, call: Call[T]) -> T:
        if call.into is None:
            async with self._reply(call) as reply:
                return call.result(await reply.aread(), reply.headers)
        with writing(call.into) as file:
            async with self._reply(call) as reply:
                async for piece in reply.aiter_bytes(PIECE):
                    await anyio.to_thread.run_sync(write, file, piece)
        return call.result(b"", reply.headers)

    async def simulate_points(
        self, **request: Unpack[SimulateRequest]
    ) -> AsyncIterator[SimulatedPoint]:
        """Each point as it finishes. Closing the iterator stops the simulation."""
        async with self._reply(Call("v1/simulate", body={**request, "stream": True})) as reply:
            async for line in reply.aiter_lines():
                for point in _points(line):
                    yield point
