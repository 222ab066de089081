"""The application as FastAPI's users meet it: mounted, under a prefix, and with their dependencies."""

import gc
import re
import sys
import threading
from typing import Annotated

import pytest
from fastapi import Depends, FastAPI, HTTPException, Query, Request, Response
from fastapi.testclient import TestClient
from pydantic import BaseModel

from fecd.api import create_app
from fecd.api.routing import JobRouter, Upload
from fecd.api.settings import Settings
from servers import metric, problem

KEY = {"Authorization": "Bearer secret"}
ENCODE = {"code": "hamming-7-4", "bits": "1011"}


def operations(app):
    found = [
        (method, re.sub(r"{\w+}", "16", path))
        for path, item in app.openapi()["paths"].items()
        for method in item
        if path.startswith("/v1")
    ]
    assert len(found) >= 20
    return found


def mounted(app):
    host = FastAPI()
    host.mount("/tools/fec", app)
    return host


@pytest.fixture(
    scope="module", params=["mounted", "stripped", "passed on", "server", "server, stripped"]
)
def prefixed(request):
    """The application with keys on, and a client whose base URL is where the application is."""
    way = request.param
    setting = "tools/fec/" if way in ("stripped", "passed on") else ""
    app = create_app(Settings(api_keys="secret", root_path=setting))
    return app, TestClient(
        mounted(app) if way == "mounted" else app,
        "http://fecd" if "stripped" in way else "http://fecd/tools/fec",
        root_path="/tools/fec" if "server" in way else "",
    )


def test_every_route_refuses_a_missing_key(prefixed):
    app, client = prefixed
    for method, path in operations(app):
        assert problem(client.request(method, path))[0] == "unauthorized", path
        assert client.request(method, path, headers=KEY).status_code in (200, 400, 422), path
    assert client.head("/v1/codes").status_code == 401


def test_the_service_works_under_a_prefix(prefixed):
    _, client = prefixed
    before = metric(client, "fecd_requests_total", route="/v1/encode", status="200")
    assert client.post("/v1/encode", json=ENCODE, headers=KEY).json()["bits"] == "1011010"
    assert metric(client, "fecd_requests_total", route="/v1/encode", status="200") == before + 1

    data = bytes(range(256)) * 1000
    container = client.post("/v1/protect", content=data, headers=KEY).content
    assert client.post("/v1/recover", content=container, headers=KEY).content == data

    missing = client.get("/v1/code", headers=KEY)
    assert missing.json()["type"] == "/problems/not-found"
    assert '"/v1/codes"' in missing.json()["detail"]
    assert metric(client, "fecd_requests_total", route="other", status="404") == 1
    for path in ("/", "/readyz", "/playground/main.js", "/docs", "/docs/assets/swagger-ui.css"):
        assert client.get(path).status_code == 200, path
    assert client.get("/openapi.json").json()["servers"] == [{"url": "/tools/fec"}]


def test_the_bare_prefix_leads_to_the_playground():
    reply = TestClient(create_app(Settings(root_path="/tools/fec"))).get("/tools/fec")
    assert (reply.status_code, reply.url.path) == (200, "/tools/fec/")


def test_creating_the_application_leaves_the_process_alone():
    interval, frozen = sys.getswitchinterval(), gc.get_freeze_count()
    with TestClient(create_app()) as client:
        assert client.get("/readyz").status_code == 200
        assert (sys.getswitchinterval(), gc.get_freeze_count() <= frozen) == (interval, True)


def test_middleware_and_dependencies_reach_every_route():
    async def guard():
        raise HTTPException(403, "not today")

    async def stamp(response: Response):
        response.headers["X-Dependency"] = "ran"

    app = create_app(dependencies=[Depends(guard)])

    @app.middleware("http")
    async def mark(request, call_next):
        response = await call_next(request)
        response.headers["X-Middleware"] = "ran"
        return response

    client = TestClient(app)
    for method, path in [*operations(app), ("get", "/healthz")]:
        reply = client.request(method, path)
        assert (reply.status_code, reply.json()) == (403, {"detail": "not today"}), path
        assert reply.headers["X-Middleware"] == "ran"
    app.dependency_overrides[guard] = stamp
    reply = client.post("/v1/encode", json=ENCODE)
    assert (reply.json()["bits"], reply.headers["X-Dependency"]) == ("1011010", "ran")


def test_a_dependency_may_read_the_body():
    seen = []

    async def peek(request: Request):
        seen.append(await request.body())

    client = TestClient(create_app(dependencies=[Depends(peek)]))
    assert client.post("/v1/encode", json=ENCODE).json()["bits"] == "1011010"
    assert client.post("/v1/encode/raw?code=rs-255-223", content=b"abc").content[:3] == b"abc"
    assert seen[1] == b"abc"


class Words(BaseModel):
    text: str


@pytest.mark.parametrize("add", [FastAPI.include_router, lambda app, router: router.add_to(app)])
def test_parameters_go_by_annotation_and_dependencies_run_once(add):
    calls = []

    def user():
        calls.append("endpoint")
        return "ann"

    router = JobRouter(dependencies=[Depends(lambda: calls.append("router"))])

    @router.post("/json")
    def from_json(anything: Words, query: Annotated[str, Depends(user)], request: Request):
        return [len(anything.text), query, request.method, threading.current_thread().name[:3]]

    @router.post("/bytes")
    def from_bytes(request: Annotated[Words, Query()], data: Upload):
        return [request.text, data.body.size]

    app = create_app(dependencies=[Depends(lambda: calls.append("application"))])
    add(app, router)
    client = TestClient(app)
    assert client.post("/json", json={"text": "x" * 10**5}).json() == [10**5, "ann", "POST", "job"]
    assert calls == ["application", "router", "endpoint"]
    app.dependency_overrides[user] = lambda: "bob"
    assert client.post("/json", json={"text": "x"}).json()[:2] == [1, "bob"]
    assert client.post("/bytes?text=hi", content=b"abc").json() == ["hi", 3]


def test_numbers_in_a_path_are_read_like_others(api):
    for text in ("16", "016", "16.0", "+16", "%2016"):
        assert api.get(f"/v1/fields/{text}").json()["q"] == 16
    for text in ("abc", "16.5", "1_6", "0x10"):
        expected = "invalid-request", f'q: "{text}" should be a whole number'
        assert problem(api.get(f"/v1/fields/{text}")) == expected
    for text in ("-16", "0", "9" * 100, "9" * 5000):
        assert problem(api.get(f"/v1/fields/{text}"))[0] == "invalid-request"
