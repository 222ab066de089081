"""The service's settings. Each is read from the variable FECD_ plus its name in capitals."""

from typing import Annotated

from pydantic import ByteSize, DirectoryPath, Field, PositiveInt
from pydantic_settings import BaseSettings, SettingsConfigDict

from fecd.kernels.dispatch import Choice
from fecd.parallel import core_count

Size = Annotated[ByteSize, Field(gt=0)]
MIB, GIB = 1 << 20, 1 << 30


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="FECD_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65535)] = 8000
    workers: PositiveInt = 1
    threads: PositiveInt = Field(default_factory=core_count)
    kernels: Choice = "auto"
    temp_dir: DirectoryPath | None = None

    max_json: Size = ByteSize(16 * MIB)
    max_body: Size = ByteSize(8 * GIB)
    max_memory: Size = ByteSize(GIB)
    max_work: Annotated[float, Field(gt=0)] = 4e10
    cache_size: Size = ByteSize(256 * MIB)
