"""The shipped nginx configuration before two replicas, on loopback."""

import signal
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from servers import Api, eventually, free_port, metric, serving
from tools import require

NGINX = require("nginx")
CONFIGURATION = (Path(__file__).parents[1] / "deploy/nginx.conf").read_text()


def localized(folder, port, replicas):
    """Only addresses and paths change."""
    (line,) = [line for line in CONFIGURATION.splitlines() if "fecd:8000" in line]
    servers = "\n".join(line.replace("fecd:8000", f"127.0.0.1:{r.port}") for r in replicas)
    text = CONFIGURATION.replace(line, servers).replace("listen 8080", f"listen 127.0.0.1:{port}")
    return text.replace(" /tmp/", f" {folder}/")


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_losing_a_replica_under_load_loses_no_request(ending):
    port = free_port()

    def round_trips(client):
        with Api(port) as proxy:
            for turn in range(100):
                text = f"{client} {turn} " * 50
                assert (
                    proxy.ok(
                        "decode", proxy.ok("encode", code="rs-255-223", text=text), output="text"
                    )["text"]
                    == text
                )

    with serving() as doomed, serving() as other, tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        Path(folder, "nginx.conf").write_text(localized(folder, port, [doomed, other]))
        with subprocess.Popen(
            [NGINX, "-e", "stderr", "-c", f"{folder}/nginx.conf", "-g", "daemon off;"]
        ) as nginx:
            try:
                with Api(port, nginx) as proxy, ThreadPoolExecutor(8) as pool:
                    proxy.wait_until_ready()
                    results = pool.map(round_trips, range(8))
                    assert eventually(lambda: metric(doomed, "fecd_cache_hits_total") > 100)
                    doomed.process.send_signal(ending)
                    assert len(list(results)) == 8
            finally:
                nginx.terminate()
        assert metric(other, "fecd_cache_hits_total") > 800
