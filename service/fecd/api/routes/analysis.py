"""Questions about codes, bounds and fields."""

from typing import Annotated, Any, Literal, NotRequired, cast

import numpy as np
from fastapi import Path, Query
from pydantic import Field as Spec
from typing_extensions import TypedDict

from fecd.algebra.integers import MAX_FIELD
from fecd.analysis import bounds, capacity, equivalence, field_tables, numbers, properties
from fecd.api.fields import Code, Described, QueryModel, example
from fecd.api.routing import job_router
from fecd.codes.base import BlockCode
from fecd.descriptions.base import Count, Resolved
from fecd.descriptions.channels import Probability
from fecd.descriptions.fields import field_members, resolve_field
from fecd.descriptions.model import Model
from fecd.errors import InvalidCodeError, InvalidRequestError

router = job_router("Workbench")

_PROPERTY_NAMES: list[Any] = [
    *(properties.OF_BLOCK_CODES | properties.OF_Z4_CODES | properties.OF_CONVOLUTIONAL_CODES)
]
Matrix = list[list[int]]


class AnalyzeRequest(Model):
    model_config = example(
        {"code": "golay-23-12", "properties": ["minimum_distance", "is_perfect"]}
    )

    code: Code
    properties: Annotated[
        list[Annotated[str, Spec(json_schema_extra={"enum": _PROPERTY_NAMES})]], Spec(min_length=1)
    ]
    p: Probability | None = None
    """For the two probabilities: the chance that a symmetric channel changes a symbol."""


BlockDesign = TypedDict("BlockDesign", {"t": int, "v": int, "k": int, "lambda": str, "blocks": str})


class AnalyzeReply(TypedDict, total=False):
    """A field for each property asked for. `minimum_distance` is null if only bounds were proved."""

    code: Described
    minimum_distance: int | None
    minimum_distance_bounds: dict[str, int]
    weight_distribution: list[str]
    covering_radius: int
    coset_weight_distribution: list[str]
    generator_matrix: Matrix
    parity_check_matrix: Matrix
    systematic_form: Matrix
    information_set: list[int]
    syndrome_table: list[dict[str, list[int]]]
    standard_array: list[Matrix]
    is_perfect: bool
    is_quasi_perfect: bool
    is_mds: bool
    is_self_orthogonal: bool
    is_self_dual: bool
    self_dual_type: Literal["I", "II", "III", "IV"] | None
    designs: list[BlockDesign]
    generalized_hamming_weights: list[int]
    lee_weight_distribution: list[str]
    z4_generator_matrix: Matrix
    z4_parity_check_matrix: Matrix
    is_cyclic: bool
    generator_polynomial: str | None
    check_polynomial: str | None
    idempotent: str | None
    zeros: list[int] | None
    root_of_unity: dict[str, int | str]
    undetected_error_probability: float
    decoding_failure_probability: float
    free_distance: int
    degree: int
    is_catastrophic: bool
    distance_spectrum: list[str] | None


class CompareRequest(Model):
    model_config = example({"first": "hamming-7-4", "second": "bch-7-4"})

    first: Code
    second: Code


class CompareReply(TypedDict):
    """Position j of the second code is position `permutation[j]` of the first."""

    equal: bool
    permutation_equivalent: bool
    permutation: list[int] | None


class AlphabetQuery(QueryModel):
    q: Annotated[int, Spec(ge=2, le=MAX_FIELD)] = 2


class BoundsQuery(AlphabetQuery):
    n: Annotated[Count, Spec(examples=[23])]
    d: Annotated[Count, Spec(examples=[7])]


class BoundsReply(TypedDict):
    """Code sizes. Null where a bound does not apply, or is listed in `too_expensive`."""

    upper: dict[str, str | None]
    lower: dict[str, str | None]
    too_expensive: list[str]
    asymptotic: dict[str, float]


class CurvesQuery(AlphabetQuery):
    points: Annotated[int, Spec(ge=2, le=1001)] = 101


class CurvesReply(TypedDict):
    """Each curve has a value for every x: a relative distance, an error probability, or a rate."""

    x: list[float]
    rate: dict[str, list[float]]
    capacity: dict[str, list[float]]
    shannon_limit_db: list[float | None]


class FieldQuery(QueryModel):
    field_polynomial: str | None = None
    primitive_element: int | None = None
    n: Annotated[int, Spec(ge=1, le=MAX_FIELD)] | None = None
    """Also factor x^n - 1 over the field."""


class Conjugates(TypedDict):
    exponents: list[int]
    elements: list[int]
    minimal_polynomial: str


class Factorization(TypedDict):
    n: int
    factors: list[str]
    multiplicity: int
    cyclotomic_cosets: Matrix


class FieldReply(TypedDict):
    """The two tables come for fields of up to 256 elements."""

    q: int
    characteristic: int
    degree: int
    field_polynomial: str | None
    primitive_element: int
    powers: list[int]
    logarithms: list[int | None]
    addition: NotRequired[Matrix]
    multiplication: NotRequired[Matrix]
    cyclotomic_cosets: Matrix
    conjugates: list[Conjugates]
    factorization: NotRequired[Factorization]


@router.post("/codes/analyze")
def analyze(request: AnalyzeRequest) -> AnalyzeReply:
    """Compute properties of a code. Past the budget come proven bounds or a refusal, never a guess."""
    answers = properties.analyze(request.code.codec, request.properties, request.p)
    return cast(AnalyzeReply, {"code": request.code.description, **answers})


def _linear(name: str, resolved: Resolved) -> BlockCode:
    code = resolved.codec.code
    if not (isinstance(code, BlockCode) and code.is_linear):
        raise InvalidCodeError(f"{name}: only linear block codes can be compared")
    return code


@router.post("/codes/compare")
def compare(request: CompareRequest) -> CompareReply:
    """Whether two small linear codes have the same words, as they stand or with positions permuted."""
    codes = _linear("first", request.first), _linear("second", request.second)
    permutation = equivalence.find_permutation(*codes)
    return {
        "equal": equivalence.are_equal(*codes),
        "permutation_equivalent": permutation is not None,
        "permutation": permutation,
    }


@router.get("/bounds")
def get_bounds(query: Annotated[BoundsQuery, Query()]) -> BoundsReply:
    """How many words a code of length n and distance d can have, and is sure to."""
    if query.d > query.n:
        raise InvalidRequestError(
            f"d: {query.d} is more than n; two words differ in at most {query.n} places"
        )
    upper, lower = (
        {name: None if size is None else numbers.decimal(size) for name, size in sizes.items()}
        for sizes in bounds.all_bounds(query.q, query.n, query.d)
    )
    return {
        "upper": upper,
        "lower": lower,
        "too_expensive": [] if upper["linear_programming"] else ["linear_programming"],
        "asymptotic": capacity.asymptotic_rates(query.q, query.d / query.n),
    }


@router.get("/bounds/asymptotic")
def get_curves(query: Annotated[CurvesQuery, Query()]) -> CurvesReply:
    """The asymptotic bounds on rate, channel capacities, and the least Eb/N0 for BPSK at each rate."""
    xs: list[float] = np.linspace(0, 1, query.points).round(12).tolist()
    rates = [capacity.asymptotic_rates(query.q, x) for x in xs]
    return {
        "x": xs,
        "rate": {name: [point[name] for point in rates] for name in rates[0]},
        "capacity": {
            "symmetric": [1 - capacity.entropy(query.q, x) for x in xs],
            "erasure": [1 - x for x in xs],
        },
        "shannon_limit_db": [capacity.shannon_limit("awgn", 2, max(x, 1e-6)) for x in xs],
    }


@router.get("/fields/{q}")
def get_field(
    q: Annotated[int, Path(examples=[16])], query: Annotated[FieldQuery, Query()]
) -> FieldReply:
    """The tables, conjugates and minimal polynomials of GF(q)."""
    text = query.field_polynomial
    try:
        field = resolve_field(
            q, int(text[:9]) if text and text.isdecimal() else text, query.primitive_element
        )
    except InvalidCodeError as error:
        raise InvalidRequestError(error.detail) from None
    reply = field_members(field) | field_tables.tables(field)
    if query.n:
        reply["factorization"] = field_tables.factorization(field, query.n)
    return cast(FieldReply, reply)
