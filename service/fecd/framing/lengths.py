"""How long the message is, from the size of its encoding and from what the user states.

Sizes count bits where symbols are made of bits, and otherwise symbols.
"""

from bisect import bisect_left
from functools import partial
from typing import NamedTuple

from fecd.algebra.field import Field
from fecd.codes.base import FrameCode
from fecd.errors import InvalidPayloadError, nearest_valid
from fecd.framing.codec import Codec
from fecd.framing.layout import Layout, longest_message
from fecd.framing.payloads import Listed, Packed, Payload, symbol_count

_MOST_TRIALS = 4
_REMEMBERED = 32


def length_key(field: Field) -> str:
    return "message_bits" if field.bits else "message_symbols"


def encoded_size(codec: Codec, message_size: int) -> int:
    field = codec.code.field
    return Layout(codec, symbol_count(field, message_size)).encoded_length * (field.bits or 1)


def _amount(payload: Payload, size: int) -> str:
    """A size in the unit that the user sent."""
    width = payload.field.bits
    if isinstance(payload, Packed):
        return f"{-(-size // 8)} bytes" if payload.may_have_fill else f"{size} bits"
    if isinstance(payload, Listed):
        return f"{size // (width or 1)} symbols"
    return f"{size} soft values"


class Guess(NamedTuple):
    """The sizes that a payload's message may have, where they would not decode alike."""

    size: int
    others: tuple[int, ...] = ()
    """Sizes that are as likely. They are always tried, and the one that fits best is taken."""
    rivals: tuple[int, ...] = ()
    """Unlikely sizes. If one fits a damaged payload better, the user is asked for the size."""


def message_size(codec: Codec, payload: Payload, stated: int | None) -> int:
    return guess(codec, payload, stated).size


def guess(codec: Codec, payload: Payload, stated: int | None) -> Guess:
    """The stated size if it fits the payload. Without one, whole bytes are preferred, and then the
    longest message."""
    field, size = payload.field, payload.size
    least = size - 7 * payload.may_have_fill
    if stated is not None:
        expected, name = encoded_size(codec, stated), length_key(field)
        if not least <= expected <= size:
            raise InvalidPayloadError(
                f"{name}: a message of {stated} {name.removeprefix('message_')} encodes to "
                f"{_amount(payload, expected)}, but the payload has {_amount(payload, size)}; "
                "check the code, and that nothing was added or lost"
            )
        return Guess(stated)
    found: Guess | None = codec.guesses.get(key := (size, payload.may_have_fill))
    if not found:
        if len(codec.guesses) >= _REMEMBERED:
            codec.guesses.clear()
        found = codec.guesses[key] = _inferred(codec, payload, least)
    return found


def _inferred(codec: Codec, payload: Payload, least: int) -> Guess:
    size, width, longest = payload.size, payload.field.bits or 1, None
    for sent in range(size - size % width, max(least, min(size, 1)) - 1, -width):
        if (length := longest_message(codec, sent // width)) is not None:
            if length * width % 8 == 0:
                longest = length
                break
            longest = longest or length
    if longest is None:
        raise _misfit(codec, payload)
    if isinstance(codec.code, FrameCode) or codec.last_block == "shorten":
        return _among_shorter(codec, payload, longest * width, least)
    return Guess(longest * width)


def _among_shorter(codec: Codec, payload: Payload, longest: int, least: int) -> Guess:
    """Weigh the shorter messages that also encode to `least` or more.

    Those whose words are shorter can be told apart by a trial. Those whose words are as long cannot,
    since one may pass for another, so then the size is asked for.
    """
    code, width, encoded = codec.code, payload.field.bits or 1, partial(encoded_size, codec)

    def decodes_otherwise(size: int) -> bool:
        is_as_long = encoded(size) == encoded(longest)
        return not (is_as_long and code.reads_as_padded(size // width, longest // width))

    if longest < width or encoded(longest - width) < least:
        return Guess(longest)
    shortest = bisect_left(range(longest), least, key=encoded)
    as_long = range(longest, bisect_left(range(longest), encoded(longest), key=encoded) - 1, -width)
    whole_bytes = (
        range(shortest + -shortest % 8, longest + 1, 8) if payload.field.bits else range(0)
    )
    likely = {size + -size % width for size in whole_bytes[: _MOST_TRIALS + 1]}
    others = sorted(filter(decodes_otherwise, likely), reverse=True)

    # A message of whole frames is too likely to be refused, and so is one of whole bytes.
    frame = code.frame if isinstance(code, FrameCode) else None
    is_whole_frames = bool(frame and not longest // width % frame)
    is_ambiguous = any(size in as_long for size in others) or (
        longest % 8 and decodes_otherwise(as_long[-1])
    )
    if (is_ambiguous and not is_whole_frames) or (others and len(likely) > _MOST_TRIALS):
        raise hidden_length(payload.field)
    if payload.may_have_fill:
        first, *rest = [*others, longest] if len(others) == len(likely) else [longest, *others]
        return Guess(first, tuple(rest))
    rivals = () if is_whole_frames else filter(decodes_otherwise, as_long[1:8])
    return Guess(longest, tuple(others), tuple(rivals))


def hidden_length(field: Field) -> InvalidPayloadError:
    return InvalidPayloadError(
        f"{length_key(field)}: it is needed, since padding or puncturing hides where the "
        "message ends; encode's reply gives it"
    )


def _misfit(codec: Codec, payload: Payload) -> InvalidPayloadError:
    size = payload.size
    above = bisect_left(range(size + 9), size, key=lambda message: encoded_size(codec, message))
    near = [_amount(payload, encoded_size(codec, m)) for m in (above - 1, above) if m >= 0]
    return InvalidPayloadError(
        f"the payload: no message encodes to {_amount(payload, size)} with this code, so some data "
        f"is missing or extra, or the code is another; {nearest_valid(near)}"
    )
