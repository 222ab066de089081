"""Descriptions of noisy channels."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field as Spec

from fecd.decoders.base import Received
from fecd.descriptions.base import Whole
from fecd.descriptions.model import Model
from fecd.framing.channels import Link
from fecd.kernels.arrays import Symbols

Probability: TypeAlias = Annotated[float, Spec(ge=0, le=1, allow_inf_nan=False)]
Decibels: TypeAlias = Annotated[float, Spec(ge=-100, le=100, allow_inf_nan=False)]


class ChannelDescription(Model):
    """Each has one parameter, and is the method of `Link` that its type names."""

    type: str

    def send(self, link: Link, words: Symbols) -> Received:
        arrived: Received = getattr(link, self.type)(words, **self.model_dump(exclude={"type"}))
        return arrived


class ErrorsChannel(ChannelDescription):
    """Changes exactly `per_block` symbols of each block."""

    type: Literal["errors"]
    per_block: Whole


class ChanceChannel(ChannelDescription):
    """With probability `p`: flips each bit, changes each symbol, or erases each symbol."""

    type: Literal["bsc", "symmetric", "erasure"]
    p: Probability


class BurstChannel(ChannelDescription):
    """Changes one run of `length` symbols."""

    type: Literal["burst"]
    length: Whole


class AwgnChannel(ChannelDescription):
    """Sends bits as BPSK through white Gaussian noise, and gives soft values."""

    type: Literal["awgn"]
    ebn0_db: Decibels


Channel: TypeAlias = Annotated[
    ErrorsChannel | ChanceChannel | BurstChannel | AwgnChannel, Spec(discriminator="type")
]
