"""Every route, written once as the call that it makes. The two clients send it."""

import json
from collections.abc import Callable, Coroutine, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import wraps
from typing import (
    TYPE_CHECKING,
    Any,
    Concatenate,
    Generic,
    Literal,
    ParamSpec,
    TypedDict,
    TypeVar,
    Unpack,
    overload,
)
from urllib.parse import quote

from fecd_client import schema
from fecd_client._results import Decoded, Encoded, Joined, Recovered, Shards
from fecd_client._streams import Sink, Source, Upload
from fecd_client.schema import Code

if TYPE_CHECKING:
    from fecd_client._clients import AsyncClient, Client

P = ParamSpec("P")
T = TypeVar("T")

_MAX_QUERY = 30_000


def _as_json(body: bytes, _: Mapping[str, str]) -> Any:
    return json.loads(body)


@dataclass
class Call(Generic[T]):
    path: str
    query: Mapping[str, object] = field(default_factory=dict)
    body: Mapping[str, object] | Upload | None = None
    result: Callable[[bytes, Mapping[str, str]], T] = _as_json
    into: Sink | None = None

    def parameters(self) -> dict[str, str]:
        texts = {
            name: value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))
            for name, value in self.query.items()
            if value is not None
        }
        if long := [name for name, text in texts.items() if len(quote(text)) > _MAX_QUERY]:
            raise ValueError(f"{long[0]} is too long for a URL; use encode_json or decode_json")
        return texts


class route(Generic[P, T]):  # noqa: N801 - a decorator, like `property`
    """A method that blocks on a `Client`, and is awaited on an `AsyncClient`."""

    def __init__(self, build: Callable[Concatenate[Any, P], Call[T]]) -> None:
        self._build, self.__doc__ = build, build.__doc__

    @overload
    def __get__(self, client: "Client", _: type) -> Callable[P, T]: ...
    @overload
    def __get__(self, client: "AsyncClient", _: type) -> Callable[P, Coroutine[Any, Any, T]]: ...
    def __get__(self, client: Any, _: type) -> Any:
        if client is None:
            return self._build
        build = self._build.__get__(client)
        return wraps(build)(lambda *args, **options: client._send(build(*args, **options)))


class DecodeOptions(TypedDict, total=False):
    message_bits: int
    erasures: Sequence[int | Sequence[int]]
    decoder: str
    max_errors: int
    max_iterations: int
    on_failure: Literal["error", "partial"]
    input: Literal["bytes", "llr_f32", "llr_i8", "soft_u8"]
    llr_positive: int


class Routes:
    """With `into`, a binary result is written there, and comes back empty but for its details."""

    @route
    def encode(self, code: Code, data: Source, *, into: Sink | None = None) -> Call[Encoded]:
        """Encode into bare codewords."""
        return Call("v1/encode/raw", {"code": code}, Upload([data]), Encoded.of, into)

    @route
    def decode(
        self,
        code: Code,
        data: Source,
        *,
        into: Sink | None = None,
        **options: Unpack[DecodeOptions],
    ) -> Call[Decoded]:
        """Correct errors and erasures, and return the message."""
        query = {"code": code, **options, "erasures": list(options.get("erasures", ())) or None}
        return Call("v1/decode/raw", query, Upload([data]), Decoded.of, into)

    @route
    def protect(
        self, data: Source, *, overhead: float | None = None, into: Sink | None = None
    ) -> Call[bytes]:
        """Wrap in a container. `overhead` is parity as a percentage of the data."""
        return Call(
            "v1/protect", {"overhead": overhead}, Upload([data]), lambda body, _: body, into
        )

    @route
    def recover(
        self,
        container: Source,
        *,
        on_failure: Literal["error", "partial"] = "error",
        into: Sink | None = None,
    ) -> Call[Recovered]:
        """The original bytes, checked against their hash."""
        query = {"on_failure": on_failure}
        return Call("v1/recover", query, Upload([container]), Recovered.of, into)

    @route
    def verify(self, container: Source) -> Call[schema.Report]:
        """A container's damage and the margin left."""
        return Call("v1/verify", body=Upload([container]))

    @route
    def split(
        self, source: Source, *, data: int = 10, parity: int = 4, into: Sink | None = None
    ) -> Call[Shards]:
        """Cut into shards, any `data` of which rebuild the source."""
        query = {"data": data, "parity": parity}
        return Call("v1/shards/split", query, Upload([source]), Shards.of, into)

    @route
    def join(self, shards: Iterable[Source], *, into: Sink | None = None) -> Call[Joined]:
        """Rebuild from shards in any order."""
        return Call("v1/shards/join", {}, Upload(shards), Joined.of, into)

    @route
    def encode_json(self, **request: Unpack[schema.EncodeRequest]) -> Call[schema.EncodeReply]:
        """Encode bits, symbols or text. The reply holds the arguments of `decode_json`."""
        return Call("v1/encode", body=request)

    @route
    def decode_json(self, **request: Unpack[schema.DecodeRequest]) -> Call[schema.DecodeReply]:
        """Decode bits, symbols or soft values, with a `report` if asked."""
        return Call("v1/decode", body=request)

    @route
    def corrupt(self, **request: Unpack[schema.CorruptRequest]) -> Call[schema.CorruptReply]:
        """Pass a reply of `encode_json` through a noisy channel."""
        return Call("v1/corrupt", body=request)

    @route
    def codes(self) -> Call[schema.CodeList]:
        """The families, shorthands and presets."""
        return Call("v1/codes")

    @route
    def describe(self, code: Code) -> Call[schema.DescribeReply]:
        """A code's resolved description, parameters and decoders."""
        return Call("v1/codes/describe", body={"code": code})

    @route
    def analyze(self, **request: Unpack[schema.AnalyzeRequest]) -> Call[schema.AnalyzeReply]:
        """Compute properties of a code."""
        return Call("v1/codes/analyze", body=request)

    @route
    def compare(self, first: Code, second: Code) -> Call[schema.CompareReply]:
        """Whether two codes are equal, or equal after a permutation."""
        return Call("v1/codes/compare", body={"first": first, "second": second})

    @route
    def design(self, **request: Unpack[schema.DesignRequest]) -> Call[schema.DesignReply]:
        """Rank the codes that meet a failure rate."""
        return Call("v1/codes/design", body=request)

    @route
    def identify(self, samples: Sequence[schema.SamplePair]) -> Call[schema.IdentifyReply]:
        """Find the codes that turn each message into its codeword."""
        return Call("v1/codes/identify", body={"samples": samples})

    @route
    def simulate(self, **request: Unpack[schema.SimulateRequest]) -> Call[schema.SimulateReply]:
        """Measure error rates. `simulate_points` gives each as it finishes."""
        return Call("v1/simulate", body={**request, "stream": False})

    @route
    def bounds(self, n: int, d: int, q: int = 2) -> Call[schema.BoundsReply]:
        """How many words a code of length n and distance d can have."""
        return Call("v1/bounds", {"n": n, "d": d, "q": q})

    @route
    def asymptotic_bounds(self, q: int = 2, points: int | None = None) -> Call[schema.CurvesReply]:
        """Bounds on rate, and channel capacities."""
        return Call("v1/bounds/asymptotic", {"q": q, "points": points})

    @route
    def field(
        self,
        q: int,
        *,
        field_polynomial: str | int | None = None,
        primitive_element: int | None = None,
        n: int | None = None,
    ) -> Call[schema.FieldReply]:
        """The tables of GF(q); with `n`, the factors of x^n - 1 too."""
        query = {"field_polynomial": field_polynomial, "primitive_element": primitive_element}
        return Call(f"v1/fields/{q:d}", {**query, "n": n})

    @route
    def health(self) -> Call[schema.Health]:
        """Answers whenever the server is alive."""
        return Call("healthz")

    @route
    def readiness(self) -> Call[schema.Readiness]:
        """Answers once the server has passed its self-test."""
        return Call("readyz")

    @route
    def metrics(self) -> Call[str]:
        """In Prometheus's text format."""
        return Call("metrics", result=lambda body, _: body.decode())
