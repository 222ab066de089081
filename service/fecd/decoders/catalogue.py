"""Which decoders serve a code, and which of them comes first."""

from typing import Protocol, runtime_checkable

from fecd.codes.base import BlockCode, Code
from fecd.codes.circ import Circ
from fecd.codes.composite import DirectSum, Interleaved, PairCode, Plotkin, Product
from fecd.codes.convolutional import ConvolutionalCode
from fecd.codes.crc import CrcCode
from fecd.codes.derived import PuncturedCode, Subcode
from fecd.codes.equivalent import EquivalentCode
from fecd.codes.extended import ExtendedCode
from fecd.codes.ldpc import LdpcCode
from fecd.codes.linear import LinearCode
from fecd.codes.shortened import ShortenedCode
from fecd.codes.turbo import TurboCode
from fecd.decoders import adapters, composite
from fecd.decoders.base import Decoder
from fecd.decoders.bcjr import Bcjr
from fecd.decoders.belief_propagation import BeliefPropagation
from fecd.decoders.berlekamp_massey import BerlekampMassey
from fecd.decoders.bit_flipping import BitFlipping
from fecd.decoders.circ import CircDecoder
from fecd.decoders.crc import CrcCheck
from fecd.decoders.nearest_codeword import NearestCodeword
from fecd.decoders.soft import Chase, MaximumLikelihood
from fecd.decoders.syndrome_search import SyndromeSearch
from fecd.decoders.syndrome_table import SyndromeTable
from fecd.decoders.turbo import TurboDecoder
from fecd.decoders.viterbi import Viterbi


@runtime_checkable
class SelfDecoding(Protocol):
    """A code from a higher layer, which brings its decoders along."""

    def own_decoders(self) -> list[Decoder]: ...


def _inherited(base: BlockCode) -> list[Decoder]:
    """A linear code gets generic decoders of its own, which do better than its base's would."""
    return _structural(base) if base.is_linear else decoders_for(base)


def _of_pair(code: PairCode) -> list[Decoder]:
    parts = decoders_for(code.first)[0], decoders_for(code.second)[0]
    are_bounded = all(part.distance for part in parts)
    if isinstance(code, Product):
        iterative = composite.IterativeProductDecoder(code, *parts)
        return [composite.ProductDecoder(code, *parts), iterative] if are_bounded else [iterative]
    assert isinstance(code, DirectSum | Plotkin)
    if isinstance(code, DirectSum):
        unbounded: Decoder = composite.DirectSumDecoder(code, *parts)
    else:
        unbounded = composite.PlotkinDecoder(code, *parts)
    bounded = composite.Bounded(unbounded, code.known_distance, "bounded_componentwise")
    return [bounded, unbounded] if are_bounded else [unbounded]


def _structural(code: Code) -> list[Decoder]:
    """The decoders that use what the code is made of."""
    match code:
        case ConvolutionalCode():
            forms = [False, True] if Viterbi.has_narrow_form(code) else [False]
            viterbi = [Viterbi(code, exact=exact) for exact in forms]
            return [*viterbi, Bcjr(code)] if code.field.q == 2 else [*viterbi]
        case LdpcCode():
            passing = (BeliefPropagation(code, exact=exact) for exact in (False, True))
            return [*passing, BitFlipping(code)]
        case TurboCode():
            return [TurboDecoder(code, exact=exact) for exact in (False, True)]
        case CrcCode():
            return [CrcCheck(code)]
        case Circ():
            return [CircDecoder(code)]
        case SelfDecoding():
            return code.own_decoders()
        case LinearCode() if code.alternant:
            return [BerlekampMassey(code, code.alternant)]
    return _from_parts(code)


def _from_parts(code: Code) -> list[Decoder]:
    """The decoders of a code that was built from others."""
    match code:
        case EquivalentCode():
            return [adapters.EquivalentDecoder(code, d) for d in _inherited(code.base)]
        case ExtendedCode():
            return [adapters.ExtendedDecoder(code, d) for d in _inherited(code.base)]
        case ShortenedCode():
            return [adapters.ShortenedDecoder(code, d) for d in _inherited(code.base)]
        case Subcode():
            return [adapters.SubcodeDecoder(code, d) for d in _inherited(code.base)]
        case PuncturedCode():
            usable = (
                d
                for d in _inherited(code.base)
                if (d.distance or code.base.n) > code.base.n - code.n
            )
            return [adapters.PuncturedDecoder(code, d) for d in usable]
        case Interleaved():
            return [composite.InterleavedDecoder(code, d) for d in decoders_for(code.base)]
        case PairCode():
            return _of_pair(code)
    return []


def _generic(code: BlockCode, distance: int | None) -> list[Decoder]:
    """The decoders of any linear code, best first."""
    table = SyndromeTable(code, distance)
    searches: list[NearestCodeword | SyndromeSearch] = [
        NearestCodeword(code, distance),
        SyndromeSearch(code, distance),
    ]
    searches.sort(key=lambda decoder: (not decoder.is_practical, decoder.steps))
    return [table, *searches] if table.is_practical else [*searches, table]


def _preference(decoder: Decoder, distance: int) -> tuple[bool, bool]:
    is_packed = isinstance(decoder, SyndromeTable) and decoder.has_packed_form
    return (decoder.distance or 0) < distance, not is_packed


def decoders_for(code: Code) -> list[Decoder]:
    """Every decoder of the code. The first is the default, and reaches the designed distance."""
    decoders = _structural(code)
    if isinstance(code, BlockCode) and code.is_linear and not isinstance(code, Interleaved):
        if distance := code.distance:
            decoders += _generic(code, distance)
            decoders.sort(key=lambda decoder: _preference(decoder, distance))
        decoders.append(_generic(code, None)[0])
        if code.field.q == 2:
            decoders.append(MaximumLikelihood(code))
            decoders += [Chase(code, decoders[0])] * (not decoders[0].uses_soft)
    return decoders
