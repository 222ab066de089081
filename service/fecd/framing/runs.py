"""Decoding one run: blocks of one length, as the rows of an array."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fecd.codes.base import BlockCode, Code, FrameCode
from fecd.codes.shortened import ShortenedCode
from fecd.decoders.adapters import ShortenedDecoder
from fecd.decoders.base import FAILED, Decoded, Decoder, Received, Status
from fecd.framing.erasures import Erasure
from fecd.framing.parts import Tally
from fecd.kernels.arrays import Counts, Mask, Symbols

MAX_ITERATIONS = 1 << 20
_STATUSES = np.array(["clean", "corrected", "failed"], object)
"""As objects, so that a long report shares three strings."""
_FEW = 16
"""For fewer numbers than this, Python is quicker than NumPy."""


@dataclass(slots=True)
class Options:
    message_size: int | None = None
    erasures: Sequence[Erasure] = ()
    decoder: str | None = None
    max_errors: int | None = None
    max_iterations: int | None = None
    report: bool = False
    details: bool = False
    """Keep the soft output or the candidates of a decoder that has them."""


def for_length(code: Code, decoder: Decoder, length: int) -> tuple[Code, Decoder]:
    if isinstance(code, BlockCode) and length < code.k:
        code = ShortenedCode.to_length(code, length)
        decoder = ShortenedDecoder(code, decoder)
    return code, decoder


def decode_run(
    code: Code, decoder: Decoder, received: Received, length: int, options: Options
) -> tuple[Symbols, Decoded]:
    """The messages, of this length, and the words. Failed words stay as they were received."""
    code, decoder = for_length(code, decoder, length)
    received.max_iterations, received.message_length = options.max_iterations, length
    decoded = decoder.decode(received)
    if _needs_tally(decoded, options):
        assert isinstance(code, FrameCode)
        return _by_parts(code, received, decoded, options)[:, :length], decoded
    if options.max_errors is not None:
        decoded.errors[decoded.errors > min(options.max_errors, 2**31 - 1)] = FAILED
    messages = decoded.messages
    if messages is None:
        assert isinstance(code, BlockCode)
        messages = code.messages(decoded.words)
    if len(failed := decoded.failed.nonzero()[0]):
        decoded.words[failed] = received.symbols[failed]
        if decoded.failed_parts is None:
            messages = messages.copy()
            messages[failed] = code.salvage(received.symbols[failed])
        else:  # a frame that failed only by max_errors has no sound part
            decoded.failed_parts[decoded.failed & ~decoded.failed_parts.any(axis=1)] = True
    return messages[:, :length], decoded


def _needs_tally(decoded: Decoded, options: Options) -> bool:
    """Whether a frame's total of corrections does not say enough about its several parts."""
    parts = decoded.failed_parts
    if parts is None or parts.shape[1] == 1:
        return False
    return options.report or options.max_errors is not None or bool(parts.any())


def _by_parts(code: FrameCode, received: Received, decoded: Decoded, options: Options) -> Symbols:
    assert decoded.failed_parts is not None
    assert decoded.messages is not None
    tally = Tally(code, decoded.messages.shape[1], decoded.failed_parts)
    tally.add(0, received, decoded.words)
    tally.conclude(options.max_errors)
    if options.report:  # Nothing else reads the words.
        decoded.words = tally.corrected(0, received, decoded.words)
    decoded.part_errors, decoded.part_has_erasures = tally.errors, tally.has_erasures
    decoded.errors[tally.failed.any(axis=1)] = FAILED
    return decoded.messages


def corrections(decoded: Decoded) -> Counts:
    """For each word, how many symbols were corrected in it or in its sound parts, or else FAILED."""
    return decoded.errors if decoded.part_errors is None else decoded.part_errors.sum(axis=1)


def failures(decoded: Decoded) -> Mask:
    """With a column for each part of a word that can fail apart from the others."""
    return decoded.failed[:, None] if decoded.failed_parts is None else decoded.failed_parts


def statuses(failed: Mask, is_corrected: Mask) -> list[list[Status]]:
    listed: list[list[Status]] = _STATUSES[np.where(failed, 2, is_corrected)].tolist()
    return listed


def part_statuses(received: Received, decoded: Decoded) -> list[list[Status]]:
    if decoded.part_errors is None or decoded.part_has_erasures is None:
        is_corrected = ((decoded.errors > 0) | (received.erasure_counts > 0))[:, None]
    else:
        is_corrected = (decoded.part_errors > 0) | decoded.part_has_erasures
    return statuses(failures(decoded), is_corrected)


def total_corrected(errors: Counts) -> int:
    """The errors of the words that did not fail."""
    if len(errors) < _FEW:
        return sum(count for count in errors.tolist() if count > 0)
    return int(np.maximum(errors, 0).sum())


def largest(counts: Counts) -> int:
    return max(counts.tolist()) if len(counts) < _FEW else int(counts.max())
