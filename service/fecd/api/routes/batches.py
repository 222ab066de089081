"""Encoding and decoding many payloads in one request."""

from typing import Any, cast

from typing_extensions import TypedDict

from fecd.api import batch_items
from fecd.api.batch_items import DecodeItems, EncodeItems, check_fits
from fecd.api.field_types import Code, Described, example
from fecd.api.payload_models import DecodeOptions
from fecd.api.replies import CodedItem, DecodedItem, DecodeWriter
from fecd.api.routing import job_router
from fecd.codes.crc import CrcCode
from fecd.descriptions.model import Model
from fecd.errors import FecdError
from fecd.framing.check_values import check_value
from fecd.framing.forms import Form
from fecd.framing.items.data import HardItem, blaming, in_item, sizes_of
from fecd.framing.items.decoding import ItemOutcome, guesses
from fecd.framing.items.encoding import encoded_sizes
from fecd.framing.lengths import length_key
from fecd.library import batches, coding

router = job_router("Codes")

_ENCODED_ITEM_BYTES, _DECODED_ITEM_BYTES = 32, 128
"""The JSON of an item in a reply, less its payload."""


class EncodeBatchRequest(Model):
    model_config = example({"code": "rs-255-223", "items": [{"text": "hello"}, {"hex": "c0ffee"}]})

    code: Code
    items: EncodeItems
    output: Form | None = None
    """The form of every item in the reply; by default its own, but `base64` for `text`."""


class EncodeBatchReply(TypedDict):
    """A valid request to decode a batch."""

    code: Described
    items: list[CodedItem]


class DecodeBatchRequest(DecodeOptions):
    """A length or `erasures` given here holds for each item that does not give its own."""

    model_config = example(
        {
            "code": "hamming-7-4",
            "items": [{"bits": "1011110"}, {"bits": "0011010", "erasures": [0]}],
        }
    )

    code: Code
    items: DecodeItems
    output: Form | None = None
    """The form of every item in the reply; by default its own, but `bits` for `llr`."""
    report: bool = False
    """Add `error_positions`, `codeword` and `block_status` to each item."""

    def words(self) -> batches.Words:
        codec, field = self.code.codec, self.code.codec.code.field
        shared, stated = self.message_size(field), list[int | None]()
        try:
            for fields in self.items.fields:
                bits, symbols = fields.get("message_bits"), fields.get("message_symbols")
                own = coding.message_size(field, bits, symbols)
                stated.append(shared if own is None else own)
        except FecdError as error:
            raise in_item(len(stated), error) from None
        erasures = {
            index: entries
            for index, fields in enumerate(self.items.fields)
            if (entries := fields.get("erasures", self.erasures))
        }
        payloads = self.items.payloads(field, self.llr_positive)
        return batches.Words(payloads, guesses(codec, payloads, stated), erasures)

    def written(self, outcomes: list[ItemOutcome], outputs: list[Form]) -> list[dict[str, Any]]:
        codec, field = self.code.codec, self.code.codec.code.field
        pairs = list(zip(outputs, self.items.forms(text="base64"), strict=True))
        writers = {pair: DecodeWriter(codec.code, *pair, self.llr_positive) for pair in set(pairs)}
        key, is_partial, items = length_key(field), self.on_failure == "partial", []
        for index, (outcome, pair) in enumerate(zip(outcomes, pairs, strict=True)):
            writer, found, form = writers[pair], outcome.summary, pair[0]
            if found.failures and not is_partial:
                items.append(writer.findings(found, {}))
            elif found.ratios or outcome.codeword is not None:
                with blaming(index):
                    items.append(writer.members(outcome.as_outcome(codec)))
            else:
                message = batch_items.render(field, index, outcome.message, outcome.size, form)
                items.append(writer.findings(found, {form: message, key: outcome.size}))
        return items


class DecodeBatchReply(TypedDict):
    code: Described
    items: list[DecodedItem]


@router.post("/encode/batch")
def encode_batch(request: EncodeBatchRequest) -> EncodeBatchReply:
    """Encode many payloads, each as `/v1/encode` would. For short ones it is far quicker."""
    codec, field = request.code.codec, request.code.codec.code.field
    messages = cast(list[HardItem], request.items.payloads(field))
    outputs = [request.output or form for form in request.items.forms(text="base64")]
    sizes, key = sizes_of(messages), length_key(field)
    word_sizes = encoded_sizes(codec, sizes).tolist()
    check_fits(field, outputs, word_sizes, _ENCODED_ITEM_BYTES * len(messages))
    words = batches.encode(codec, messages)
    rows = zip(words, word_sizes, outputs, sizes, strict=True)
    items: list[dict[str, object]] = [
        {form: batch_items.render(field, index, word, word_size, form), key: size}
        for index, (word, word_size, form, size) in enumerate(rows)
    ]
    if isinstance(codec.code, CrcCode):
        for item, word, size in zip(items, words, sizes, strict=True):
            item["crc"] = check_value(codec.code, word, size)
    return {"code": request.code.description, "items": cast(list[CodedItem], items)}


@router.post("/decode/batch")
def decode_batch(request: DecodeBatchRequest) -> DecodeBatchReply:
    """Decode many payloads, each as `/v1/decode` would.

    An item that cannot be corrected has the status `failed`, and spoils no other. It has no
    payload unless `on_failure` is `partial`.
    """
    codec, field, words = request.code.codec, request.code.codec.code.field, request.words()
    outputs = [request.output or form for form in request.items.forms()]
    sizes = [guess.size for guess in words.guessed]
    size = check_fits(field, outputs, sizes, _DECODED_ITEM_BYTES * len(outputs))
    if request.report:
        size = check_fits(field, request.items.forms(text="base64"), sizes_of(words.items), size)
    options = request.options(field, report=request.report, details=True)
    items = request.written(batches.decode(codec, words, options, size), outputs)
    return {"code": request.code.description, "items": cast(list[DecodedItem], items)}
