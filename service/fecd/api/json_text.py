"""Reading JSON as people save it."""

import json
from typing import Any

from fecd.errors import MalformedJsonError, TooExpensiveError, quote


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        seen: set[str] = set()
        repeated = next(key for key, _ in pairs if key in seen or seen.add(key))  # type: ignore[func-returns-value]
        raise MalformedJsonError(f"the field {quote(repeated)} is given twice; keep one")
    return members


_DECODER = json.JSONDecoder(object_pairs_hook=_object)


def parse(text: str, what: str) -> Any:
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        found = quote(text[error.pos : error.pos + 20]) if error.pos < len(text) else "the end"
        raise MalformedJsonError(
            f"{what} is not JSON: {error.msg} at line {error.lineno}, column {error.colno} "
            f"(found {found})"
        ) from None
    except ValueError:
        raise TooExpensiveError(f"{what} holds a number over the limit of 4300 digits") from None


def parse_body(body: bytes) -> Any:
    """UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if not body:
        raise MalformedJsonError("the body is empty; this route takes a JSON object")
    encoding = json.detect_encoding(body)
    try:
        text = body.decode(encoding)
    except UnicodeDecodeError as error:
        raise MalformedJsonError(
            f"the body is not valid {encoding.removesuffix('-sig').upper()} at byte {error.start} "
            f"({error.object[error.start]:#04x}); if it was saved in a code page such as "
            "Windows-1252, save it as UTF-8, and send binary data to a raw route"
        ) from None
    return parse(text, "the body")
