"""Which decoders serve a code, and which of them comes first."""

from fecd.codes.alternant import AlgebraicCode
from fecd.codes.base import BlockCode, Code
from fecd.codes.convolutional import ConvolutionalCode
from fecd.codes.equivalent import EquivalentCode
from fecd.codes.extended import ExtendedCode
from fecd.codes.shortened import ShortenedCode
from fecd.decoders.adapters import EquivalentDecoder, ExtendedDecoder, ShortenedDecoder
from fecd.decoders.base import Decoder
from fecd.decoders.berlekamp_massey import BerlekampMassey
from fecd.decoders.nearest_codeword import NearestCodeword
from fecd.decoders.syndrome_search import SyndromeSearch
from fecd.decoders.syndrome_table import SyndromeTable
from fecd.decoders.viterbi import Viterbi


def _structural(code: Code) -> list[Decoder]:
    """The decoders that use what the code is made of."""
    match code:
        case ConvolutionalCode():
            forms = [False, True] if Viterbi.has_narrow_form(code) else [False]
            return [Viterbi(code, exact=exact) for exact in forms]
        case AlgebraicCode() if code.alternant:
            return [BerlekampMassey(code, code.alternant)]
        case EquivalentCode():
            inner = _structural(code.base) if code.is_linear else decoders_for(code.base)
            return [EquivalentDecoder(code, decoder) for decoder in inner]
        case ExtendedCode():
            return [ExtendedDecoder(code, decoder) for decoder in _structural(code.base)]
        case ShortenedCode():
            return [ShortenedDecoder(code, decoder) for decoder in _structural(code.base)]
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


def _preference(code: Code, decoder: Decoder) -> tuple[bool, bool]:
    falls_short = decoder.distance is not None and decoder.distance < (code.distance or 0)
    is_packed = isinstance(decoder, SyndromeTable) and decoder.has_packed_form
    return falls_short, not is_packed


def decoders_for(code: Code) -> list[Decoder]:
    """Every decoder of the code. The first is the default, and reaches the designed distance."""
    decoders = _structural(code)
    if isinstance(code, BlockCode) and code.is_linear:
        decoders += _generic(code, code.distance)
        decoders.sort(key=lambda decoder: _preference(code, decoder))
        decoders.append(_generic(code, None)[0])
    return decoders
