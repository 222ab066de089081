"""Running the application under uvicorn."""

import sys

import uvicorn
from pydantic import ValidationError

from fecd.api.settings import Settings


def serve() -> int:
    try:
        settings = Settings()
    except ValidationError as failure:
        for error in failure.errors():
            print(f"fecd: FECD_{str(error['loc'][0]).upper()}: {error['msg']}", file=sys.stderr)
        return 2
    uvicorn.run(
        "fecd.api.app:create_app",
        factory=True,
        host=settings.host,
        port=settings.port,
        workers=settings.workers,
        access_log=False,
        server_header=False,
        proxy_headers=False,
    )
    return 0
