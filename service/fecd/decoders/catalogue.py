"""Which decoders a code has, in what order, and which are its defaults.

A code's list is built in four steps:

1. Structural decoders: those of its family or, if there are none, those made from the decoders of
   the codes that it was built from. The list ends here for a code that is not a block code, and
   for an interleaved or dual-basis code, which has just its base's list.
2. For a linear code of known distance, the generic bounded decoders. The list so far is then
   sorted by `_rank`, which puts first a practical decoder that reaches the designed distance.
   A polar code skips this step, because its own decoders reach that distance and decode far beyond.
3. `complete`, which finds a nearest codeword however far away it is.
4. For a binary code, the soft-input decoders `maximum_likelihood` and `chase`.

If two decoders have the same name, the earlier one is kept.

The default for hard input is the first in the list. The default for soft input is the first that
uses soft values and is not optional, among the hard default and the practical decoders; if there
is none, it is the hard default. `Codec.decoder` makes that choice, and `Decoder` defines the terms.
"""

from fecd.codes.base import BlockCode, Code
from fecd.codes.composite import Interleaved, PairCode
from fecd.codes.equivalent import DualBasisCode
from fecd.codes.polar import PolarCode
from fecd.decoders import constructions, families
from fecd.decoders.base import Decoder
from fecd.decoders.chase import Chase
from fecd.decoders.information_set import BoundedInformationSet, InformationSet
from fecd.decoders.nearest_codeword import NearestCodeword
from fecd.decoders.soft import MaximumLikelihood
from fecd.decoders.syndrome_search import SyndromeSearch
from fecd.decoders.syndrome_table import SyndromeTable

_ADDED_LAST = ("complete", "maximum_likelihood", "chase")
"""The decoders of steps 3 and 4. They are not inherited, because the base's nearest codeword need
not belong to, or be nearest in, a code that was built from it."""


def decoders_for(code: Code) -> list[Decoder]:
    """Return every decoder of the code, in the order that this module's docstring describes."""
    decoders = _structural(code)
    if not isinstance(code, BlockCode) or isinstance(code, Interleaved | DualBasisCode):
        return _first_of_each_name(decoders)
    decoders = [decoder for decoder in decoders if decoder.name not in _ADDED_LAST]
    if code.is_linear and (distance := code.distance) and not isinstance(code, PolarCode):
        decoders = _with_generic(code, distance, decoders)
        decoders.sort(key=lambda decoder: _rank(decoder, distance))
    decoders.append(_complete(code))
    if code.field.q == 2:
        decoders += _soft_input(code, hard_default=decoders[0])
    return _first_of_each_name(decoders)


def _structural(code: Code) -> list[Decoder]:
    """Return the decoders that use the code's family or the way that it was built."""
    if of_family := families.decoders(code):
        return of_family
    if isinstance(code, constructions.DerivedCode):
        # A linear code gets generic decoders of its own, which do better than its base's would.
        of_base = _structural(code.base) if code.base.is_linear else decoders_for(code.base)
        return constructions.of_derived(code, of_base)
    if isinstance(code, Interleaved):
        return constructions.of_interleaved(code, decoders_for(code.base))
    if isinstance(code, PairCode):
        defaults = decoders_for(code.first)[0], decoders_for(code.second)[0]
        return constructions.of_pair(code, *defaults)
    return []


def _with_generic(code: BlockCode, distance: int, structural: list[Decoder]) -> list[Decoder]:
    """Add the decoders of any linear code, and mark as impractical those over the default budget.

    Information-set decoding is randomized and can miss, so it is a last resort. Its bounded form
    is added only if no other decoder is fit to be the default. Its unbounded form is always added,
    but counts as practical only if no decoder other than the syndrome search is fit.
    """
    found = [*structural, *_exhaustive(code, distance)]
    for decoder in found:
        decoder.is_practical = decoder.is_practical and decoder.cost.fits()
    fit = [d for d in found if d.is_practical and d.assured >= distance and not d.is_optional]
    if not fit:
        found.append(BoundedInformationSet(code, distance))
    unbounded = InformationSet(code, distance)
    unbounded.is_practical &= all(isinstance(decoder, SyndromeSearch) for decoder in fit)
    return [*found, unbounded]


def _rank(decoder: Decoder, distance: int) -> tuple[bool, ...]:
    """Return the sort key. Earlier criteria matter more, and ties keep their order."""
    falls_short = decoder.assured < distance
    # A table that works on packed bits needs no unpacking, so it goes before the structural decoders.
    is_packed_table = isinstance(decoder, SyndromeTable) and decoder.has_packed_form
    is_unfit = falls_short, decoder.is_optional, not decoder.is_practical
    return *is_unfit, not decoder.is_blockwise, not is_packed_table


def _exhaustive(code: BlockCode, distance: int | None) -> list[Decoder]:
    """Return the table and the two searches, bounded by `distance` or complete without one.

    The table comes first if it is practical and last if not. Of the searches, a practical one
    comes first, and then the cheaper.
    """
    table = SyndromeTable(code, distance)
    searches: list[NearestCodeword | SyndromeSearch] = [
        NearestCodeword(code, distance),
        SyndromeSearch(code, distance),
    ]
    searches.sort(key=lambda decoder: (not decoder.is_practical, decoder.steps))
    return [table, *searches] if table.is_practical else [*searches, table]


def _complete(code: BlockCode) -> Decoder:
    return _exhaustive(code, None)[0] if code.is_linear else NearestCodeword(code, None)


def _soft_input(code: BlockCode, hard_default: Decoder) -> list[Decoder]:
    """Chase decoding wraps the hard default, so it is left out if that uses soft values itself."""
    if hard_default.uses_soft:
        return [MaximumLikelihood(code)]
    return [MaximumLikelihood(code), Chase(code, hard_default)]


def _first_of_each_name(decoders: list[Decoder]) -> list[Decoder]:
    by_name: dict[str, Decoder] = {}
    for decoder in decoders:
        by_name.setdefault(decoder.name, decoder)
    return list(by_name.values())
