"""The JSON requests and replies. `make openapi` generates this file."""

from __future__ import annotations

from typing import Any, Literal, NotRequired, TypeAlias, TypedDict, Union


class Additive(TypedDict):
    family: Literal["additive"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[Literal[4]]
    generator_matrix: list[list[int] | str]
    rank: NotRequired[int | None]


class AlgebraicGeometry(TypedDict):
    family: Literal["algebraic_geometry"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    curve: str
    degree: int
    genus: NotRequired[int | None]
    goppa_bound: NotRequired[int | None]


class AwgnChannel(TypedDict):
    type: Literal["awgn"]
    ebn0_db: float


class Bch(TypedDict):
    family: Literal["bch"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    systematic: NotRequired[bool]
    order: NotRequired[Literal["descending", "ascending"]]
    m: NotRequired[int | None]
    t: NotRequired[int | None]
    designed_distance: NotRequired[int | None]
    first_root: NotRequired[int]
    parent_length: NotRequired[int | None]
    extended: NotRequired[bool]
    fill_bits: NotRequired[int]


BlockDesign = TypedDict(
    "BlockDesign",
    {
        "t": int,
        "v": int,
        "k": int,
        "lambda": str,
        "blocks": str,
    },
)


class BoundsReply(TypedDict):
    upper: dict[str, str | None]
    lower: dict[str, str | None]
    too_expensive: list[str]
    asymptotic: dict[str, float]


class BurstChannel(TypedDict):
    type: Literal["burst"]
    length: int


class ChanceChannel(TypedDict):
    type: Literal["bsc", "symmetric", "erasure"]
    p: float


class CodedItem(TypedDict):
    text: NotRequired[str]
    hex: NotRequired[str]
    base64: NotRequired[str]
    bits: NotRequired[str]
    symbols: NotRequired[list[int]]
    message_bits: NotRequired[int]
    message_symbols: NotRequired[int]
    crc: NotRequired[str]


class CompareReply(TypedDict):
    equal: bool
    permutation_equivalent: bool
    permutation: list[int] | None


class Conjugates(TypedDict):
    exponents: list[int]
    elements: list[int]
    minimal_polynomial: str


Generator: TypeAlias = str


GeneratorMatrixItem: TypeAlias = list[str | int]


InvertItem: TypeAlias = int


class Convolutional(TypedDict):
    family: Literal["convolutional"]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    generators: NotRequired[list[Generator] | None]
    constraint_length: NotRequired[int | None]
    tap_order: NotRequired[Literal["msb_first", "lsb_first"] | None]
    feedback: NotRequired[str | None]
    generator_matrix: NotRequired[list[GeneratorMatrixItem] | None]
    invert: NotRequired[list[InvertItem]]
    puncture: NotRequired[list[str] | None]
    termination: NotRequired[Literal["zero", "truncate", "tail_biting"]]
    frame_bits: NotRequired[int | None]


class Crc(TypedDict):
    family: Literal["crc"]
    q: NotRequired[Literal[2]]
    width: NotRequired[int | None]
    polynomial: str | int
    initial: NotRequired[int | str]
    reflect_in: NotRequired[bool]
    reflect_out: NotRequired[bool]
    final_xor: NotRequired[int | str]
    byte_order: NotRequired[Literal["big", "little"] | None]


class CurvesReply(TypedDict):
    x: list[float]
    rate: dict[str, list[float]]
    capacity: dict[str, list[float]]
    shannon_limit_db: list[float | None]


class Cyclic(TypedDict):
    family: Literal["cyclic"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    systematic: NotRequired[bool]
    order: NotRequired[Literal["descending", "ascending"]]
    generator_polynomial: str | int


class DecodeItem(TypedDict):
    text: NotRequired[str | None]
    hex: NotRequired[str | None]
    base64: NotRequired[str | None]
    bits: NotRequired[str | list[Literal[0, 1]] | None]
    symbols: NotRequired[list[int] | None]
    crc: NotRequired[str | None]
    message_bits: NotRequired[int | None]
    message_symbols: NotRequired[int | None]
    llr: NotRequired[list[float] | None]
    erasures: NotRequired[list[int | list[int]]]


class DecoderDetails(TypedDict):
    radius: int | None
    soft: bool
    burst_length: NotRequired[int]


BlockItem: TypeAlias = int


Block: TypeAlias = list[BlockItem]


class Design(TypedDict):
    family: Literal["design"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    blocks: list[Block]


class DesignRequest(TypedDict):
    message_bits: int
    channel: ChanceChannel | BurstChannel
    symbol_bits: NotRequired[int | None]
    target_failure_rate: NotRequired[float]


class DifferentialStage(TypedDict):
    stage: Literal["differential"]


class DoubleCirculant(TypedDict):
    family: Literal["double_circulant"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    row: list[int] | str
    bordered: NotRequired[bool]


class Duadic(TypedDict):
    family: Literal["duadic"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    systematic: NotRequired[bool]
    order: NotRequired[Literal["descending", "ascending"]]
    even_like: NotRequired[bool]
    multiplier: NotRequired[int | None]


class EncodeItem(TypedDict):
    text: NotRequired[str | None]
    hex: NotRequired[str | None]
    base64: NotRequired[str | None]
    bits: NotRequired[str | list[Literal[0, 1]] | None]
    symbols: NotRequired[list[int] | None]


class ErrorsChannel(TypedDict):
    type: Literal["errors"]
    per_block: int


class Factorization(TypedDict):
    n: int
    factors: list[str]
    multiplicity: int
    cyclotomic_cosets: list[list[int]]


class FamilyEntry(TypedDict):
    name: str
    summary: str
    fields: list[str]


class FieldReply(TypedDict):
    q: int
    characteristic: int
    degree: int
    field_polynomial: str | None
    primitive_element: int
    powers: list[int]
    logarithms: list[int | None]
    addition: NotRequired[list[list[int]]]
    multiplication: NotRequired[list[list[int]]]
    cyclotomic_cosets: list[list[int]]
    conjugates: list[Conjugates]
    factorization: NotRequired[Factorization]


class FileReport(TypedDict):
    path: str
    condition: Literal[
        "sound", "damaged", "missing", "renamed", "edited", "obstructed", "unreadable"
    ]
    restorable: bool
    found_at: str | None
    repaired: bool
    kept_as: str | None
    error: str | None
    on_request: bool


class GaloisRingReply(TypedDict):
    m: int
    size: int
    polynomial: str
    teichmuller_set: list[list[int]]
    trace: list[int]


class Golay(TypedDict):
    family: Literal["golay"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    systematic: NotRequired[bool]
    order: NotRequired[Literal["descending", "ascending"]]


class Goppa(TypedDict):
    family: Literal["goppa"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    m: NotRequired[int | None]
    goppa_polynomial: str | int
    support: NotRequired[list[int] | None]


class Grs(TypedDict):
    family: Literal["grs"]
    n: NotRequired[int | None]
    k: int
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: int
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    points: NotRequired[list[int | Literal["infinity"]] | None]
    multipliers: NotRequired[list[int] | None]


class Hamming(TypedDict):
    family: Literal["hamming"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    layout: NotRequired[Literal["systematic", "positional"]]
    m: NotRequired[int | None]
    r: NotRequired[int | None]


class Health(TypedDict):
    status: str


class Hermitian(TypedDict):
    family: Literal["hermitian"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: int
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    degree: NotRequired[int | None]
    genus: NotRequired[int | None]


class InterleaveStage(TypedDict):
    stage: Literal["interleave"]
    rows: NotRequired[int | None]
    columns: NotRequired[int | None]
    branches: NotRequired[int | None]
    cells: NotRequired[int | None]
    symbol_bits: NotRequired[int | None]


GroupItem: TypeAlias = int


Group: TypeAlias = list[GroupItem]


class Kerdock(TypedDict):
    family: Literal["kerdock"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[Literal[2]]
    m: int


class Lattice(TypedDict):
    minimum_norm: float
    kissing_number: str
    is_even: bool
    is_unimodular: bool


BaseMatrixItem: TypeAlias = list[int | list[int]]


class Lexicode(TypedDict):
    family: Literal["lexicode"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[Literal[2]]
    d: int


class Limit(TypedDict):
    corrects: int
    check_bits: int
    failure_rate: float


class Linear(TypedDict):
    family: Literal["linear"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    generator_matrix: NotRequired[list[list[int] | str] | None]
    parity_check_matrix: NotRequired[list[list[int] | str] | None]


class ListedMessage(TypedDict):
    text: NotRequired[str]
    hex: NotRequired[str]
    base64: NotRequired[str]
    bits: NotRequired[str]
    symbols: NotRequired[list[int]]
    message_bits: NotRequired[int]
    message_symbols: NotRequired[int]
    block: int
    errors: int


NItem: TypeAlias = int


RedundancyVersionItem: TypeAlias = int


class LteTurbo(TypedDict):
    family: Literal["lte_turbo"]
    q: NotRequired[Literal[2]]
    k: int
    n: int | list[NItem]
    modulation_order: NotRequired[Literal[1, 2, 4, 6, 8]]
    redundancy_version: NotRequired[int | list[RedundancyVersionItem]]


class MarkerStage(TypedDict):
    stage: Literal["marker"]
    hex: NotRequired[str | None]
    bits: NotRequired[str | None]
    in_data: NotRequired[bool]
    parts: NotRequired[int | None]


class NameEntry(TypedDict):
    name: str
    example: str
    summary: str
    aliases: NotRequired[list[str]]


class NrLdpc(TypedDict):
    family: Literal["nr_ldpc"]
    q: NotRequired[Literal[2]]
    k: int
    n: int | list[NItem]
    modulation_order: NotRequired[Literal[1, 2, 4, 6, 8]]
    redundancy_version: NotRequired[int | list[RedundancyVersionItem]]
    rate: NotRequired[float | None]


class NrPolar(TypedDict):
    family: Literal["nr_polar"]
    q: NotRequired[Literal[2]]
    k: int
    n: int
    link: Literal["uplink", "downlink"]
    rnti: NotRequired[int | None]


class PadStage(TypedDict):
    stage: Literal["pad"]
    hex: NotRequired[str | None]
    bits: NotRequired[str | None]
    at: NotRequired[Literal["start", "end"]]


class Parity(TypedDict):
    family: Literal["parity"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]


class ParityReport(TypedDict):
    status: Literal["clean", "corrected", "failed"]
    size: int
    sha256_prefix: str
    stripes: int
    data_rows: int
    parity_rows: int
    damaged_rows: int
    damaged_bytes: int
    size_change: int
    margin_rows: int
    lost_ranges: list[tuple[int, int]]
    unproven_bytes: int
    parity_damaged: bool
    files: list[FileReport]
    unprotected: int


class Payload(TypedDict):
    text: NotRequired[str | None]
    hex: NotRequired[str | None]
    base64: NotRequired[str | None]
    bits: NotRequired[str | list[Literal[0, 1]] | None]
    symbols: NotRequired[list[int] | None]


OrderItem: TypeAlias = int


class PermuteStage(TypedDict):
    stage: Literal["permute"]
    order: list[OrderItem]


class PlessSymmetry(TypedDict):
    family: Literal["pless_symmetry"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[Literal[3]]


class Polar(TypedDict):
    family: Literal["polar"]
    n: int
    k: int
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[Literal[2]]


class Preparata(TypedDict):
    family: Literal["preparata"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[Literal[2]]
    m: int


class Problem(TypedDict):
    type: str
    title: str
    status: int
    detail: str
    failed_blocks: NotRequired[list[int]]
    failed_block_count: NotRequired[int]
    candidates: NotRequired[list[dict[str, Any]]]
    computed_crc: NotRequired[str]
    received_crc: NotRequired[str]
    lost_ranges: NotRequired[list[list[int]]]
    lost_bytes: NotRequired[int]
    shards_needed: NotRequired[int]
    shards: NotRequired[dict[str, int | list[int]]]


class ProjectivePlane(TypedDict):
    family: Literal["projective_plane"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    order: int
    q: NotRequired[int | None]


class PunctureStage(TypedDict):
    stage: Literal["puncture"]
    pattern: str


Position: TypeAlias = int


class Qpp(TypedDict):
    f1: int
    f2: int


class QuadraticResidue(TypedDict):
    family: Literal["quadratic_residue"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    systematic: NotRequired[bool]
    order: NotRequired[Literal["descending", "ascending"]]
    even_like: NotRequired[bool]


class Readiness(TypedDict):
    status: str
    kernels: str
    version: str


class ReceivedFrame(TypedDict):
    offset: int
    inverted: bool
    corrected_symbols: int
    hex: str


class ReconstructReply(TypedDict):
    hex: NotRequired[list[str]]
    base64: NotRequired[list[str]]


class ReconstructRequest(TypedDict):
    matrix: Literal["backblaze", "zfec", "isal-cauchy", "isal-rs"]
    data: int
    parity: int
    hex: NotRequired[list[str | None] | None]
    base64: NotRequired[list[str | None] | None]


class ReedMuller(TypedDict):
    family: Literal["reed_muller"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    r: int
    m: int


class ReedSolomon(TypedDict):
    family: Literal["reed_solomon"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    systematic: NotRequired[bool]
    order: NotRequired[Literal["descending", "ascending"]]
    t: NotRequired[int | None]
    first_root: NotRequired[int]
    root_step: NotRequired[int]
    basis: NotRequired[Literal["conventional", "ccsds_dual"]]


class Repetition(TypedDict):
    family: Literal["repetition"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]


class Report(TypedDict):
    status: Literal["clean", "corrected", "failed"]
    size: int
    sha256_prefix: str
    stripes: int
    data_rows: int
    parity_rows: int
    damaged_rows: int
    damaged_bytes: int
    size_change: int
    margin_rows: int
    lost_ranges: list[tuple[int, int]]
    unproven_bytes: int


class ReverseStage(TypedDict):
    stage: Literal["reverse"]
    bits_per_group: int


class SamplePair(TypedDict):
    message: Payload
    codeword: Payload


class ScrambleStage(TypedDict):
    stage: Literal["scramble"]
    sequence: NotRequired[Literal["ccsds", "dvb", "dvb_transport"] | None]
    polynomial: NotRequired[str | int | None]
    seed: NotRequired[str | None]


class SelfDualReply(TypedDict):
    count: str
    extremal_distance: int
    extremal_weight_distribution: list[str] | None
    note: str | None


class ShardReport(TypedDict):
    status: Literal["clean", "corrected", "failed"]
    size: int
    sha256_prefix: str
    stripes: int
    data_rows: int
    parity_rows: int
    damaged_rows: int
    damaged_bytes: int
    size_change: int
    margin_rows: int
    lost_ranges: list[tuple[int, int]]
    unproven_bytes: int
    sound: list[int]
    damaged: list[int]
    repeated: list[int]
    missing: list[int]
    foreign: int
    stray_bytes: int
    shards_needed: int


class ShortenStage(TypedDict):
    stage: Literal["shorten"]
    positions: list[Position]


class ShortenedCyclic(TypedDict):
    family: Literal["polynomial"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]
    systematic: NotRequired[bool]
    order: NotRequired[Literal["descending", "ascending"]]
    generator_polynomial: str | int


class Simplex(TypedDict):
    family: Literal["simplex"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    field_polynomial: NotRequired[str | int | None]
    primitive_element: NotRequired[int | None]


class Channel(TypedDict):
    type: Literal["awgn", "bsc", "symmetric", "erasure", "errors", "burst"]
    ebn0_db: NotRequired[float | list[float]]
    p: NotRequired[float | list[float]]
    per_block: NotRequired[float | list[float]]
    length: NotRequired[float | list[float]]


class SimulatedPoint(TypedDict):
    ebn0_db: NotRequired[float]
    p: NotRequired[float]
    per_block: NotRequired[int]
    length: NotRequired[int]
    frames: int
    frame_errors: int
    detected_failures: int
    bit_errors: int
    fer: float
    ber: float
    fer_interval: list[float]
    ber_interval: list[float]
    uncoded_fer: float | None
    uncoded_ber: float | None
    stopped: Literal["errors", "frames", "budget"]


class SparseMatrix(TypedDict):
    n: int
    rows: list[list[int]]


class StageDescription(TypedDict):
    stage: str


Standard = TypedDict(
    "Standard",
    {
        "family": Literal["preset"],
        "name": str,
        "with": NotRequired[dict[str, Any] | None],
    },
)


class Turbo(TypedDict):
    family: Literal["turbo"]
    n: NotRequired[int | None]
    k: int
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[Literal[2]]
    feedback: NotRequired[str]
    generators: NotRequired[list[Generator]]
    interleaver: Qpp | Literal["ccsds"] | list[int]
    tails: NotRequired[Literal["separate", "joint"] | None]
    puncture: NotRequired[list[str] | None]


class XorStage(TypedDict):
    stage: Literal["xor"]
    hex: NotRequired[str | None]
    bits: NotRequired[str | None]
    at: NotRequired[Literal["start", "end"]]


class Z4Linear(TypedDict):
    family: Literal["z4_linear"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[Literal[2]]
    generator_matrix: NotRequired[list[list[int] | str] | None]
    cyclic_length: NotRequired[int | None]
    generator_polynomial: NotRequired[str | int | None]
    even_polynomial: NotRequired[str | int | None]
    extended: NotRequired[bool]


class Z4QuadraticResidue(TypedDict):
    family: Literal["z4_quadratic_residue"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[Literal[2]]
    cyclic_length: NotRequired[int | None]
    extended: NotRequired[bool]


class CodeList(TypedDict):
    families: list[FamilyEntry]
    shorthands: list[NameEntry]
    presets: list[NameEntry]


class DecodedItem(TypedDict):
    text: NotRequired[str]
    hex: NotRequired[str]
    base64: NotRequired[str]
    bits: NotRequired[str]
    symbols: NotRequired[list[int]]
    message_bits: NotRequired[int]
    message_symbols: NotRequired[int]
    crc: NotRequired[str]
    status: Literal["clean", "corrected", "failed"]
    blocks: int
    corrected_symbols: int
    erased_symbols: int
    failed_blocks: list[int]
    failed_block_count: NotRequired[int]
    iterations: NotRequired[int]
    message_llr: NotRequired[list[float]]
    candidates: NotRequired[list[ListedMessage]]
    error_positions: NotRequired[list[int]]
    codeword: NotRequired[str | list[int]]
    block_status: NotRequired[list[Literal["clean", "corrected", "failed"]]]


class IdentifyRequest(TypedDict):
    samples: list[SamplePair]


class Ldpc(TypedDict):
    family: Literal["ldpc"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[Literal[2]]
    parity_check_matrix: NotRequired[list[list[int] | str] | SparseMatrix | None]
    alist: NotRequired[str | None]
    base_matrix: NotRequired[list[BaseMatrixItem] | None]
    lifting: NotRequired[int | None]
    column_weight: NotRequired[int | None]
    row_weight: NotRequired[int | None]
    seed: NotRequired[int | None]
    standard: NotRequired[str | None]


class AnalyzeReply(TypedDict):
    code: NotRequired[Description]
    minimum_distance: NotRequired[int | None]
    minimum_distance_bounds: NotRequired[dict[str, int]]
    weight_distribution: NotRequired[list[str]]
    covering_radius: NotRequired[int]
    coset_weight_distribution: NotRequired[list[str]]
    generator_matrix: NotRequired[list[list[int]]]
    parity_check_matrix: NotRequired[list[list[int]]]
    systematic_form: NotRequired[list[list[int]]]
    information_set: NotRequired[list[int]]
    syndrome_table: NotRequired[list[dict[str, list[int]]]]
    standard_array: NotRequired[list[list[list[int]]]]
    is_perfect: NotRequired[bool]
    is_quasi_perfect: NotRequired[bool]
    is_mds: NotRequired[bool]
    is_self_orthogonal: NotRequired[bool]
    is_self_dual: NotRequired[bool]
    self_dual_type: NotRequired[Literal["I", "II", "III", "IV"] | None]
    is_extremal: NotRequired[bool]
    gleason_coefficients: NotRequired[list[str] | None]
    shadow_weight_distribution: NotRequired[list[str] | None]
    designs: NotRequired[list[BlockDesign]]
    generalized_hamming_weights: NotRequired[list[int]]
    lattice: NotRequired[Lattice]
    lee_weight_distribution: NotRequired[list[str]]
    z4_generator_matrix: NotRequired[list[list[int]]]
    z4_parity_check_matrix: NotRequired[list[list[int]]]
    automorphism_group_order: NotRequired[str]
    is_affine_invariant: NotRequired[bool]
    is_cyclic: NotRequired[bool]
    generator_polynomial: NotRequired[str | None]
    check_polynomial: NotRequired[str | None]
    idempotent: NotRequired[str | None]
    zeros: NotRequired[list[int] | None]
    root_of_unity: NotRequired[dict[str, int | str]]
    undetected_error_probability: NotRequired[float]
    decoding_failure_probability: NotRequired[float]
    free_distance: NotRequired[int]
    degree: NotRequired[int]
    is_catastrophic: NotRequired[bool]
    distance_spectrum: NotRequired[list[str] | None]
    canonical_generator_matrix: NotRequired[list[list[str]]]
    forney_indices: NotRequired[list[int]]


class AnalyzeRequest(TypedDict):
    code: Code
    properties: list[
        Literal[
            "minimum_distance",
            "weight_distribution",
            "covering_radius",
            "coset_weight_distribution",
            "generator_matrix",
            "parity_check_matrix",
            "systematic_form",
            "syndrome_table",
            "standard_array",
            "is_perfect",
            "is_quasi_perfect",
            "is_mds",
            "is_self_orthogonal",
            "is_self_dual",
            "self_dual_type",
            "is_extremal",
            "gleason_coefficients",
            "shadow_weight_distribution",
            "designs",
            "generalized_hamming_weights",
            "lattice",
            "automorphism_group_order",
            "is_affine_invariant",
            "is_cyclic",
            "generator_polynomial",
            "check_polynomial",
            "idempotent",
            "zeros",
            "undetected_error_probability",
            "decoding_failure_probability",
            "lee_weight_distribution",
            "z4_generator_matrix",
            "z4_parity_check_matrix",
            "free_distance",
            "degree",
            "is_catastrophic",
            "distance_spectrum",
            "canonical_generator_matrix",
            "forney_indices",
        ]
    ]
    p: NotRequired[float | None]


class Augmented(TypedDict):
    family: Literal["augmented"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    base: Code
    rows: list[list[int] | str]


class Candidate(TypedDict):
    code: Description
    blocks: int
    corrects: int
    check_bits: int
    overhead: float
    failure_rate: float


Code: TypeAlias = Union[str, "Description"]


class CodeStage(TypedDict):
    stage: Literal["code"]
    code: Code
    decoder: NotRequired[str | None]


class CompareRequest(TypedDict):
    first: Code
    second: Code


class Concatenated(TypedDict):
    family: Literal["concatenated"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    outer: Code
    inner: Code


class CorruptReply(TypedDict):
    text: NotRequired[str]
    hex: NotRequired[str]
    base64: NotRequired[str]
    bits: NotRequired[str]
    symbols: NotRequired[list[int]]
    message_bits: NotRequired[int]
    message_symbols: NotRequired[int]
    crc: NotRequired[str]
    code: Description
    llr: NotRequired[list[float]]
    erasures: NotRequired[list[int | list[int]]]


class CorruptRequest(TypedDict):
    text: NotRequired[str | None]
    hex: NotRequired[str | None]
    base64: NotRequired[str | None]
    bits: NotRequired[str | list[Literal[0, 1]] | None]
    symbols: NotRequired[list[int] | None]
    crc: NotRequired[str | None]
    message_bits: NotRequired[int | None]
    message_symbols: NotRequired[int | None]
    decoder: NotRequired[str | None]
    max_errors: NotRequired[int | None]
    max_iterations: NotRequired[int | None]
    erasures: NotRequired[list[int | list[int]]]
    on_failure: NotRequired[Literal["error", "partial"]]
    llr_positive: NotRequired[int]
    code: Code
    llr: NotRequired[list[float] | None]
    output: NotRequired[Literal["text", "hex", "base64", "bits", "symbols"] | None]
    report: NotRequired[bool]
    channel: ErrorsChannel | ChanceChannel | BurstChannel | AwgnChannel
    seed: NotRequired[int | None]


class DecodeBatchReply(TypedDict):
    code: Description
    items: list[DecodedItem]


class DecodeBatchRequest(TypedDict):
    message_bits: NotRequired[int | None]
    message_symbols: NotRequired[int | None]
    decoder: NotRequired[str | None]
    max_errors: NotRequired[int | None]
    max_iterations: NotRequired[int | None]
    erasures: NotRequired[list[int | list[int]]]
    on_failure: NotRequired[Literal["error", "partial"]]
    llr_positive: NotRequired[int]
    code: Code
    items: list[DecodeItem]
    output: NotRequired[Literal["text", "hex", "base64", "bits", "symbols"] | None]
    report: NotRequired[bool]


class DecodeReply(TypedDict):
    text: NotRequired[str]
    hex: NotRequired[str]
    base64: NotRequired[str]
    bits: NotRequired[str]
    symbols: NotRequired[list[int]]
    message_bits: NotRequired[int]
    message_symbols: NotRequired[int]
    crc: NotRequired[str]
    status: Literal["clean", "corrected", "failed"]
    blocks: int
    corrected_symbols: int
    erased_symbols: int
    failed_blocks: list[int]
    failed_block_count: NotRequired[int]
    iterations: NotRequired[int]
    message_llr: NotRequired[list[float]]
    candidates: NotRequired[list[ListedMessage]]
    error_positions: NotRequired[list[int]]
    codeword: NotRequired[str | list[int]]
    block_status: NotRequired[list[Literal["clean", "corrected", "failed"]]]
    code: Description


class DecodeRequest(TypedDict):
    text: NotRequired[str | None]
    hex: NotRequired[str | None]
    base64: NotRequired[str | None]
    bits: NotRequired[str | list[Literal[0, 1]] | None]
    symbols: NotRequired[list[int] | None]
    crc: NotRequired[str | None]
    message_bits: NotRequired[int | None]
    message_symbols: NotRequired[int | None]
    decoder: NotRequired[str | None]
    max_errors: NotRequired[int | None]
    max_iterations: NotRequired[int | None]
    erasures: NotRequired[list[int | list[int]]]
    on_failure: NotRequired[Literal["error", "partial"]]
    llr_positive: NotRequired[int]
    code: Code
    llr: NotRequired[list[float] | None]
    output: NotRequired[Literal["text", "hex", "base64", "bits", "symbols"] | None]
    report: NotRequired[bool]


class DescribeReply(TypedDict):
    code: Description
    q: int
    n: int
    k: int
    rate: float
    designed_distance: int | None
    corrects: int | None
    systematic: bool
    decoders: list[str]
    decoder_details: dict[str, DecoderDetails]
    generator_polynomial: NotRequired[str]
    message_positions: NotRequired[list[int]]


class DescribeRequest(TypedDict):
    code: Code


Description: TypeAlias = Union[
    Additive,
    AlgebraicGeometry,
    Augmented,
    Bch,
    Concatenated,
    Convolutional,
    Crc,
    Cyclic,
    Design,
    "DirectSum",
    DoubleCirculant,
    Duadic,
    "Dual",
    "Expurgated",
    "Extended",
    Golay,
    Goppa,
    Grs,
    Hamming,
    Hermitian,
    "Interleaved",
    "InterleavedBlocks",
    Kerdock,
    Ldpc,
    "Lengthened",
    Lexicode,
    Linear,
    LteTurbo,
    NrLdpc,
    NrPolar,
    Parity,
    "Pipeline",
    PlessSymmetry,
    Polar,
    Preparata,
    "Product",
    ProjectivePlane,
    "Punctured",
    QuadraticResidue,
    ReedMuller,
    ReedSolomon,
    Repetition,
    "Shortened",
    ShortenedCyclic,
    Simplex,
    Standard,
    "SubfieldSubcode",
    Turbo,
    "UUPlusV",
    Z4Linear,
    Z4QuadraticResidue,
]


class DesignReply(TypedDict):
    candidates: list[Candidate]
    limit: Limit | None
    limit_curve: list[Limit]


class DirectSum(TypedDict):
    family: Literal["direct_sum"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    first: Code
    second: Code


class Dual(TypedDict):
    family: Literal["dual"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    base: Code


class EncodeBatchReply(TypedDict):
    code: Description
    items: list[CodedItem]


class EncodeBatchRequest(TypedDict):
    code: Code
    items: list[EncodeItem]
    output: NotRequired[Literal["text", "hex", "base64", "bits", "symbols"] | None]


class EncodeReply(TypedDict):
    text: NotRequired[str]
    hex: NotRequired[str]
    base64: NotRequired[str]
    bits: NotRequired[str]
    symbols: NotRequired[list[int]]
    message_bits: NotRequired[int]
    message_symbols: NotRequired[int]
    crc: NotRequired[str]
    code: Description


class EncodeRequest(TypedDict):
    text: NotRequired[str | None]
    hex: NotRequired[str | None]
    base64: NotRequired[str | None]
    bits: NotRequired[str | list[Literal[0, 1]] | None]
    symbols: NotRequired[list[int] | None]
    code: Code
    output: NotRequired[Literal["text", "hex", "base64", "bits", "symbols"] | None]


class Expurgated(TypedDict):
    family: Literal["expurgated"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    base: Code
    checks: list[list[int] | str]


class Extended(TypedDict):
    family: Literal["extended"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    base: Code


class IdentifyReply(TypedDict):
    matches: list[Match]
    ambiguous: bool
    note: str


class Interleaved(TypedDict):
    family: Literal["interleaved"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    base: Code
    depth: int


class InterleavedBlocks(TypedDict):
    family: Literal["interleaved_blocks"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    base: Code
    groups: list[Group]
    split: NotRequired[Literal["consecutive", "alternating"]]
    first_check_block: NotRequired[int]


class Lengthened(TypedDict):
    family: Literal["lengthened"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    base: Code
    columns: list[list[int] | str]


class Match(TypedDict):
    code: Description
    preset: str | None
    names: list[str]
    explanation: str
    damaged_samples: list[int]
    evidence_bits: int


class Pipeline(TypedDict):
    family: Literal["pipeline"]
    stages: list[
        Code
        | CodeStage
        | XorStage
        | ScrambleStage
        | ReverseStage
        | PermuteStage
        | InterleaveStage
        | MarkerStage
        | DifferentialStage
        | PadStage
        | PunctureStage
        | ShortenStage
    ]
    q: NotRequired[int | None]
    frame_bits: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]


class Product(TypedDict):
    family: Literal["product"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    first: Code
    second: Code


class Punctured(TypedDict):
    family: Literal["punctured"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    base: Code
    positions: list[Position]


class ReceiveReply(TypedDict):
    frames: list[ReceivedFrame]
    failed_frames: int
    truncated_frames: int
    symbols: int
    message_bits: int
    code: Description


class Shortened(TypedDict):
    family: Literal["shortened"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    base: Code
    positions: list[Position]


class SimulateReply(TypedDict):
    code: Description
    seed: int
    message_bits: NotRequired[int]
    message_symbols: NotRequired[int]
    rate: float
    shannon_limit: float | None
    points: list[SimulatedPoint]


class SimulateRequest(TypedDict):
    message_bits: NotRequired[int | None]
    message_symbols: NotRequired[int | None]
    decoder: NotRequired[str | None]
    max_errors: NotRequired[int | None]
    max_iterations: NotRequired[int | None]
    code: Code
    channel: Channel
    seed: NotRequired[int | None]
    min_frame_errors: NotRequired[int]
    max_frames: NotRequired[int]
    stream: NotRequired[bool]


class SubfieldSubcode(TypedDict):
    family: Literal["subfield_subcode"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    base: Code


class UUPlusV(TypedDict):
    family: Literal["u_u_plus_v"]
    n: NotRequired[int | None]
    k: NotRequired[int | None]
    last_block: NotRequired[Literal["pad", "shorten"] | None]
    q: NotRequired[int | None]
    first: Code
    second: Code
