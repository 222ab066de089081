"""A code together with how payloads are cut for it and which decoders it has."""

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from fecd import spelling
from fecd.codes.base import BlockCode, Code
from fecd.decoders.base import Decoder
from fecd.decoders.catalogue import decoders_for
from fecd.errors import InvalidRequestError, quote, suggestion
from fecd.tables import table

LastBlock: TypeAlias = Literal["pad", "shorten"]


@dataclass(eq=False)
class Codec:
    code: Code
    last_block: LastBlock = "pad"
    fill: int = 0
    """Zero symbols sent after each word."""
    guesses: dict[tuple[int, bool], Any] = field(default_factory=dict, repr=False)
    """What `lengths.guess` found for some recent sizes of payload."""

    @classmethod
    def usual(cls, code: Code) -> "Codec":
        """With the default for the last block: systematic byte codes shorten it."""
        systematic = isinstance(code, BlockCode) and code.message_positions is not None
        return cls(code, "shorten" if systematic and code.field.q == 256 else "pad")

    @table
    def decoders(self) -> dict[str, Decoder]:
        return {decoder.name: decoder for decoder in decoders_for(self.code)}

    @property
    def offered(self) -> list[Decoder]:
        """The default decoder, and the others that are practical."""
        default, *others = self.decoders.values()
        return [default, *(decoder for decoder in others if decoder.is_practical)]

    def decoder(self, name: str | None = None, *, soft: bool = False) -> Decoder:
        """The named decoder, or the default for hard or for soft input."""
        if name is None:
            default = next(iter(self.decoders.values()))
            for decoder in self.decoders.values() if soft else ():
                is_offered = decoder is default or decoder.is_practical
                if decoder.uses_soft and not decoder.is_optional and is_offered:
                    return decoder
            return default
        if name not in self.decoders:
            name = spelling.canonical(name, self.decoders)
        if name not in self.decoders:
            names = [decoder.name for decoder in self.offered]
            raise InvalidRequestError(
                f"decoder: this code has none named {quote(name)}; {suggestion(name, names)}"
            )
        return self.decoders[name]
