"""`fecd serve`: running the application under uvicorn."""

import os
import signal
import sys
import tempfile
from contextlib import ExitStack

import uvicorn
from pydantic import ValidationError

from fecd.api import logs
from fecd.api.http.protocol import Protocol
from fecd.api.settings import OWN_METRICS, Settings


def serve() -> int:
    try:
        settings = Settings()
    except ValidationError as failure:
        for error in failure.errors():
            print(f"fecd: FECD_{str(error['loc'][0]).upper()}: {error['msg']}", file=sys.stderr)
        return 2
    # uvicorn drains on SIGTERM and then raises the signal again; that is a clean exit.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with ExitStack() as cleanup:
        if settings.workers > 1:  # prometheus-client reads this as each worker imports it
            folder = tempfile.TemporaryDirectory(prefix=OWN_METRICS, dir=settings.temp_dir)
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = cleanup.enter_context(folder)
        uvicorn.run(
            "fecd.api.worker:start_worker",
            factory=True,
            host=settings.host,
            port=settings.port,
            workers=settings.workers,
            http=Protocol,
            ws="none",
            log_config=logs.configuration(settings.log_level),
            access_log=False,
            server_header=False,
            proxy_headers=False,
            timeout_keep_alive=75,  # longer than a proxy's, so that the proxy closes first
            timeout_graceful_shutdown=settings.drain_seconds,
        )
    return 0
