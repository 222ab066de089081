"""The application as a guest: of other ASGI servers, of test fixtures, and of a host application."""

import asyncio
import os
import subprocess
import sys

import pytest
from fastapi import Depends, FastAPI
from fastapi.security import APIKeyHeader
from fastapi.testclient import TestClient

import fecd.api
from fecd.api import create_app
from fecd.api.quota import Allowance
from fecd.framing import forms
from servers import metric

ENCODE = {"code": "hamming-7-4", "bits": "1011"}


def test_the_factory_is_a_plain_member_of_its_module():
    """Hypercorn looks there."""
    assert vars(fecd.api)["create_app"] is create_app


def test_bodies_are_bytes_in_every_lifespan():
    app, kinds = create_app(), set()

    async def spy(scope, receive, send):
        async def note(message):
            kinds.add(type(message.get("body", b"")))
            await send(message)

        await app(scope, receive, note)

    for size in 1, 100_000, 1_000_000, 5_000_000:
        with TestClient(spy) as client:
            assert client.post("/v1/protect", content=bytes(size)).content == fecd.protect(
                bytes(size)
            )
    assert kinds == {bytes}


def test_requests_take_turns_on_one_event_loop_after_another():
    allowance, order = Allowance(10 << 20), []

    async def hold(name):
        async with allowance.holding(8 << 20):
            await asyncio.sleep(0)
            order.append(name)

    async def crowd():
        await asyncio.gather(*map(hold, "abc"))

    for _ in range(2):
        asyncio.run(crowd())
    assert order == list("abcabc")


def mounted(*dependencies):
    host = FastAPI()
    host.mount("/fec", create_app(dependencies=[Depends(one) for one in dependencies]))
    return host


def test_an_error_of_a_dependency_reaches_the_host():
    def database():
        raise ConnectionRefusedError

    with pytest.raises(ConnectionRefusedError):
        TestClient(mounted(database)).post("/fec/v1/encode", json=ENCODE)


def test_an_unexpected_error_is_a_problem_with_an_id(monkeypatch):
    monkeypatch.delattr(forms, "render")
    client = TestClient(create_app(), raise_server_exceptions=False)
    reply = client.post("/v1/encode", json=ENCODE, headers={"X-Request-Id": "mine"})
    assert (reply.json()["type"], reply.headers["X-Request-Id"]) == ("/problems/internal", "mine")
    assert metric(client, "fecd_requests_total", route="/v1/encode", status="500") == 1


@pytest.mark.parametrize(
    ("target", "body", "status"),
    [
        ("encode", ENCODE, 200),
        ("encode", ENCODE | {"code": "none"}, 422),
        ("decode", {"code": "hamming-8-4", "bits": "11000000"}, 422),
        ("recover", {}, 422),
    ],
)
def test_a_dependency_that_yields_sees_a_refusal(target, body, status):
    commits = []

    def transaction():
        yield
        commits.append(True)

    reply = TestClient(mounted(transaction)).post(f"/fec/v1/{target}", json=body)
    assert (reply.status_code, bool(commits)) == (status, status == 200)


def test_the_security_schemes_of_a_host_are_kept():
    document = create_app(dependencies=[Depends(APIKeyHeader(name="X-Key"))]).openapi()
    assert document["components"]["securitySchemes"].keys() == {"APIKeyHeader", "key"}
    needs = document["paths"]["/v1/encode"]["post"]["security"]
    assert needs == [{"APIKeyHeader": []}, {"APIKeyHeader": [], "key": []}]


def test_the_metrics_of_a_host_are_not_served(tmp_path):
    program = (
        "import fastapi.testclient, fecd.api, prometheus_client\n"
        "prometheus_client.Counter('host_secret', '').inc()\n"
        "print(fastapi.testclient.TestClient(fecd.api.create_app()).get('/metrics').text)"
    )
    shared = os.environ | {"PROMETHEUS_MULTIPROC_DIR": str(tmp_path)}
    shown = subprocess.check_output([sys.executable, "-c", program], env=shared, text=True)
    assert ("fecd_queue_depth" in shown, "host_secret" in shown) == (True, False)
