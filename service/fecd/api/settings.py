"""The service's settings. Each is read from the variable FECD_ plus its name in capitals."""

from typing import Annotated, Literal
from urllib.parse import unquote

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ByteSize,
    DirectoryPath,
    Field,
    PositiveInt,
    SecretStr,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from fecd.kernels.dispatch import SETS, Choice
from fecd.parallel import core_count

MIB, GIB = 1 << 20, 1 << 30
OWN_METRICS = "fecd-metrics-"
"""How the name starts of a folder of metrics that `fecd serve` made, and so may tidy."""


def _split(value: object) -> object:
    if not isinstance(value, str):
        return value
    if not (items := [item.strip() for item in value.split(",") if item.strip()]):
        raise ValueError("it lists nothing; give items separated by commas, or unset it")
    return items


def _prefix(value: str) -> str:
    """
    >>> [_prefix(value) for value in ("/tools/fec", "fec/", "/")]
    ['/tools/fec', '/fec', '']
    """
    if "://" in value or set(value) & set("?#"):
        raise ValueError("it should be only a path, such as /fec")
    return "".join(f"/{part}" for part in unquote(value).split("/") if part)


def _available(choice: Choice) -> Choice:
    if choice not in ("auto", *SETS):
        raise ValueError(f"this processor runs only {', '.join(SETS)}")
    return choice


Size = Annotated[ByteSize, Field(gt=0)]
Amount = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class Settings(BaseSettings):
    """docs/operations.md explains each."""

    model_config = SettingsConfigDict(env_prefix="FECD_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65535)] = 8000
    root_path: Annotated[str, AfterValidator(_prefix)] = ""
    workers: PositiveInt = 1
    threads: PositiveInt = Field(default_factory=core_count)
    kernels: Annotated[Choice, AfterValidator(_available)] = "auto"
    temp_dir: DirectoryPath | None = None
    api_keys: Annotated[list[SecretStr], NoDecode, BeforeValidator(_split)] = []
    cors_origins: Annotated[list[str], NoDecode, BeforeValidator(_split)] = []
    log_level: Literal["info", "warning", "error"] = "info"
    drain_seconds: PositiveInt = 60

    max_json: Size = ByteSize(16 * MIB)
    max_body: Size = ByteSize(8 * GIB)
    max_reply: Size = ByteSize(96 * MIB)
    max_expansion: PositiveInt = 256
    max_depth: Annotated[int, Field(ge=0, le=50)] = 8
    max_work: Amount = 4e10
    max_memory: Size = ByteSize(GIB)
    max_queue: Annotated[int, Field(ge=0)] = 64
    max_buffered: Size = ByteSize(256 * MIB)
    max_temp: Size = ByteSize(32 * GIB)
    cache_size: Size = ByteSize(128 * MIB)
    stall_seconds: Amount = 30
