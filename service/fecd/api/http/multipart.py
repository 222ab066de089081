"""The files of a `multipart/form-data` body (RFC 7578), read as the body streams in."""

from collections.abc import Callable, Collection

from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header
from starlette.datastructures import Headers

from fecd.api.http.bodies import refuse_codings
from fecd.errors import InvalidRequestError, quote

FORM = "multipart/form-data"
_ADVICE = "send a file as curl's -F file=@PATH does, or send its bytes as the whole body"

Sink = Callable[[bytes], None]

FIELDS = "fields"
"""The name under which a lenient reader gathers the parts that are not files."""
_FILE = "file"
"""The name that the OpenAPI document gives a form's only part."""


def is_form(content_type: str, *, lenient: bool = False) -> bool:
    if content_type.partition(";")[0].strip().lower() != FORM:
        return False
    return not lenient or bool(parse_options_header(content_type)[1].get(b"boundary"))


def _malformed(cause: object) -> InvalidRequestError:
    return InvalidRequestError(f"the body is not valid {FORM}: {cause}; {_ADVICE}")


class FormReader:
    """Passes each file's bytes to the sink that `open_file` returns for the name of its part.

    A second file or any other part is refused: it would be data or an option that fecd had ignored.
    But a route that checks its result against a hash can take whatever arrives. If the reader is
    `lenient`, all files go to the sink named "", all else to FIELDS, and the end may be missing.
    Files with the names that are to be kept `apart` still get sinks of their own.
    """

    def __init__(
        self,
        content_type: str,
        open_file: Callable[[str], Sink],
        *,
        lenient: bool = False,
        apart: Collection[str] = (),
    ) -> None:
        self._lenient, self._open_file, self._apart = lenient, open_file, apart
        self._has_parts = False
        self._is_unchosen = False
        """Whether the part has an empty name and no bytes, as from a browser when no file was chosen."""
        self._headers: list[tuple[bytearray, bytearray]] = []
        self._sink: Sink
        self._ended = False
        boundary = parse_options_header(content_type)[1].get(b"boundary")
        if not boundary:
            raise _malformed("its Content-Type names no boundary")
        self._closing, self._closings, self._tail = b"\r\n--%s--" % boundary, 0, b""
        try:
            self._parser = MultipartParser(
                boundary,
                {
                    "on_part_begin": self._headers.clear,
                    "on_header_begin": lambda: self._headers.append((bytearray(), bytearray())),
                    "on_header_field": lambda data, i, j: self._headers[-1][0].extend(data[i:j]),
                    "on_header_value": lambda data, i, j: self._headers[-1][1].extend(data[i:j]),
                    "on_headers_finished": self._begin_file,
                    "on_part_data": lambda data, i, j: self._take(data[i:j]),
                    "on_end": self._end,
                },
            )
        except FormParserError as error:
            raise _malformed(error) from None

    def _begin_file(self) -> None:
        headers = Headers(raw=[(bytes(key.lower()), bytes(value)) for key, value in self._headers])
        _, options = parse_options_header(disposition := headers.get("content-disposition", ""))
        name = options.get(b"name", b"").decode(errors="replace")
        # A filename is optional. Without one, a part is a file by its name or by its type.
        is_text = headers.get("content-type", "text/plain").lower().startswith("text/")
        is_file = options.get(b"filename", "filename*=" in disposition or not is_text)
        is_file = is_file or name in (_FILE, *self._apart)
        self._is_unchosen = options.get(b"filename") == b""
        is_first, self._has_parts = not self._has_parts, True
        if self._lenient:
            self._sink = self._open_file(
                (name if name in self._apart else "") if is_file else FIELDS
            )
            return
        if not is_file:
            raise InvalidRequestError(
                f"the form's part {quote(name)} is not a file, as it has no filename and is not named "
                f"{quote(_FILE)}; options go "
                f"in the query string; {_ADVICE}"
            )
        if not is_first:
            raise InvalidRequestError(
                "the form holds several files, and this route takes one; "
                f"{quote(name)} is one too many"
            )
        refuse_codings(headers, "Content-Encoding")
        refuse_codings(headers, "Content-Transfer-Encoding", "binary", "8bit", "7bit")
        self._sink = self._open_file(name)

    def _take(self, data: bytes) -> None:
        self._is_unchosen &= not data
        self._sink(data)

    def _end(self) -> None:
        self._ended = True

    def write(self, chunk: bytes) -> None:
        try:
            self._parser.write(chunk)
        except FormParserError as error:
            raise _malformed(error) from None
        if self._ended:  # the parser ignores the rest, which would be the rest of a file
            self._closings += (self._tail + chunk).count(self._closing)
            if self._closings > 1:
                raise _malformed("its boundary occurs inside a file; choose another boundary")
        overlap = len(self._closing) - 1
        self._tail = (self._tail + chunk[-overlap:])[-overlap:]

    def finish(self) -> None:
        if not self._ended and not self._lenient:
            raise _malformed("it ends before its closing boundary, so it may have been cut short")
        if not self._has_parts or (self._is_unchosen and not self._lenient):
            raise InvalidRequestError(f"the form holds no file; {_ADVICE}")
