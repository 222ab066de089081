"""Keys, CORS, logs, metrics, the self-test and draining."""

import asyncio
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

import httpx
import pytest

from fecd.api.app import create_app
from fecd.api.settings import Settings
from fecd.kernels import polynomials
from servers import Api, eventually, metric, problem, serving
from specimens import conv

DAMAGED = {"code": "hamming-8-4", "bits": "11001011 01011111", "on_failure": "partial"}


def test_keys_guard_all_of_v1_and_nothing_else():
    with serving(api_keys="first, second", cors_origins="https://app.example") as api:
        for path in [
            "/v1/unknown",
            *(p for p in api.get("/openapi.json").json()["paths"] if "/v1" in p),
        ]:
            for header in ({}, {"authorization": "Bearer firs"}, {"authorization": "Basic first"}):
                reply = api.post(path, headers=header)
                assert (problem(reply)[0], reply.headers["www-authenticate"]) == (
                    "unauthorized",
                    "Bearer",
                )
        assert api.get("/v1/codes", headers={"authorization": "bearer second"}).status_code == 200
        assert all(api.get(path).status_code == 200 for path in ("/healthz", "/metrics", "/docs"))

        asking = {
            "access-control-request-method": "POST",
            "access-control-request-headers": "authorization",
        }
        for origin, allowed in [("https://app.example", True), ("https://other.example", False)]:
            reply = api.options("/v1/encode", headers={"origin": origin, **asking})
            assert ("access-control-allow-origin" in reply.headers) == allowed


def test_cors_is_off_by_default(api):
    assert (
        "access-control-allow-origin"
        not in api.get("/v1/codes", headers={"origin": "https://a.example"}).headers
    )


def test_logs_are_json_with_an_id_and_no_payload(tmp_path):
    with (tmp_path / "log").open("w") as log, serving(popen={"stderr": log}) as api:
        api.post(
            "/v1/encode",
            json={"code": "rs-7-3", "hex": "secret"},
            headers={"x-request-id": "mine-1"},
        )
        reply = api.get("/secret?secret", headers={"x-request-id": 'secret"'})
    text = (tmp_path / "log").read_text()
    lines = {line.get("request_id"): line for line in map(json.loads, text.splitlines())}
    assert "secret" not in text
    assert (lines["mine-1"]["route"], lines["mine-1"]["status"]) == ("/v1/encode", 422)
    assert lines[reply.headers["x-request-id"]]["route"] == "other"


@pytest.mark.parametrize("workers", [1, 2])
def test_metrics_add_up_over_workers(workers, tmp_path):
    with serving(workers=workers, temp_dir=tmp_path) as api:

        def decode(_):
            with Api(api.port) as fresh:
                return fresh.ok("decode", DAMAGED)

        with ThreadPoolExecutor(8) as pool:
            list(pool.map(decode, range(60)))
        assert eventually(
            lambda: metric(api, "fecd_requests_total", route="/v1/decode", status="200") == 60
        )
        assert metric(api, "fecd_request_duration_seconds_count", route="/v1/decode") == 60
        assert (
            metric(api, "fecd_corrected_symbols_total")
            == metric(api, "fecd_failed_blocks_total")
            == 60
        )
        assert (
            1
            <= metric(api, "fecd_cache_entries")
            == metric(api, "fecd_cache_misses_total")
            <= workers
        )
    assert not list(tmp_path.iterdir())


def test_faulty_kernels_keep_the_service_from_working(monkeypatch):
    create_app()  # so that the tables which later tests share are built by sound kernels
    monkeypatch.setattr(polynomials, "remainders", lambda *_: None)

    async def ask(path):
        async with httpx.AsyncClient(
            transport=httpx.ASGITransport(create_app(Settings()))
        ) as client:
            return await client.get(f"http://fecd{path}")

    for path in ("/readyz", "/v1/codes"):
        assert "self-test on rs-255-223" in problem(asyncio.run(ask(path)))[1]


def test_sigterm_drains():
    with serving() as api, ThreadPoolExecutor(1) as pool:
        slow = pool.submit(api.ok, "decode", code=conv("123457", "176531"), hex="00" * 40_000)
        assert eventually(lambda: metric(api, "fecd_jobs_running") == 1)
        api.process.terminate()
        assert slow.result()["status"] == "clean"
        assert api.process.wait() == 0


def test_what_outlasts_the_drain_is_told_to_try_again():
    endless = {"message_bits": 2**30, "channel": {"type": "bsc", "p": 0.3}}
    with serving(drain_seconds=1, max_work=1e13) as api, ThreadPoolExecutor(1) as pool:
        upload = HTTPConnection("127.0.0.1", api.port, timeout=30)
        upload.request("POST", "/v1/protect", b"start", {"Content-Length": 100})
        job = pool.submit(api.refused, "codes/design", endless)
        assert eventually(lambda: metric(api, "fecd_jobs_running") == 1)
        api.process.terminate()
        assert (job.result()[0], upload.getresponse().status) == ("overloaded", 503)
        assert api.process.wait() == 0


def test_a_bad_setting_is_named():
    command = [sys.executable, "-m", "fecd", "serve", "--port", "99999"]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (run.returncode, run.stderr.startswith("fecd: FECD_PORT")) == (2, True)
