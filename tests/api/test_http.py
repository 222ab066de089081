"""The edges of HTTP: upgrades, forms, codings, HEAD and slow readers."""

import asyncio
import gzip
import io
import json
import socket
import sys
import tarfile
import time
from http.client import HTTPResponse

import httpx
import pytest
from starlette.requests import Request

from fecd.api.app import create_app
from fecd.api.http.multipart import FormReader
from fecd.api.http.spool import RequestStorage
from fecd.api.problems import PROBLEMS
from fecd.api.settings import Settings
from fecd.api.state import Service
from paths import ROOT
from servers import free_port, problem, read_slowly, running, serving

POSTS = {
    path: item["post"]
    for path, item in json.loads((ROOT / "openapi/openapi.json").read_text())["paths"].items()
    if "post" in item
}
FORM = {"Content-Type": "multipart/form-data; boundary=edge"}
END = b"--edge--\r\n"


def part(data, disposition='name="file"; filename="x"', extra=""):
    head = f"--edge\r\nContent-Disposition: form-data; {disposition}\r\n{extra}\r\n"
    return head.encode() + data + b"\r\n"


@pytest.mark.parametrize("piece", [7, 1000])
@pytest.mark.parametrize("offer", ["h2c", "websocket", "TLS/1.0, other"])
@pytest.mark.parametrize(
    "framing",
    ["Content-Length: 3\r\n\r\nabc", "Transfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n0\r\n\r\n"],
)
def test_an_upgrade_is_declined_and_the_connection_goes_on(api, offer, framing, piece):
    target = "/v1/encode/raw?code=rs-255-223"
    with socket.create_connection(("127.0.0.1", api.port), timeout=10) as client:
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for connection in ("Upgrade", "keep-alive", "close, Upgrade"):
            text = f"POST {target} HTTP/1.1\r\nConnection: {connection}\r\nUpgrade: {offer}\r\n{framing}"
            for start in range(0, len(text), piece):
                client.sendall(text[start : start + piece].encode())
                time.sleep(0.001)
            reply = HTTPResponse(client)
            reply.begin()
            assert reply.read() == api.post(target, content=b"abc").content


@pytest.mark.parametrize(("target", "status"), [("/v1/none", 404), ("/v1/protect", 413)])
def test_a_refusal_before_the_body_is_asked_for_closes_the_connection(api, target, status):
    with socket.create_connection(("127.0.0.1", api.port), timeout=10) as client:
        head = f"Expect: 100-continue\r\nContent-Length: {1 << 40}\r\n\r\n"
        client.sendall(f"POST {target} HTTP/1.1\r\n{head}".encode())
        reply = HTTPResponse(client)
        reply.begin()
        assert (reply.status, reply.headers["Connection"]) == (status, "close")
        assert (json.load(reply)["status"], client.recv(1)) == (status, b"")


def test_plain_uvicorn_never_acts_on_a_lost_body():
    port = free_port()
    command = [sys.executable, "-m", "uvicorn", "--factory", "fecd.api.app:create_app"]
    with running([*command, "--port", str(port)], port):
        for framing in ("Content-Length: 3", "Transfer-Encoding: chunked"):
            with socket.create_connection(("127.0.0.1", port), timeout=10) as client:
                head = f"Connection: Upgrade\r\nUpgrade: h2c\r\n{framing}\r\n\r\n"
                client.sendall(f"POST /v1/protect HTTP/1.1\r\n{head}".encode())
                reply = HTTPResponse(client)
                reply.begin()
                assert (reply.status, "Upgrade" in json.load(reply)["detail"]) == (422, True)


@pytest.mark.parametrize("route", ["protect", "encode"])
def test_a_short_body_is_refused_whatever_the_server(route):
    async def post():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(create_app())) as client:
            headers = {"Content-Length": "10"}
            return await client.post(f"http://fecd/v1/{route}", content=b"{}", headers=headers)

    assert "only 2 bytes arrived of the 10" in problem(asyncio.run(post()))[1]


@pytest.mark.parametrize(
    "target",
    [
        "protect",
        "recover",
        "verify",
        "shards/split",
        "shards/join",
        "encode/raw?code=rs-255-223",
        "decode/raw?code=rs-255-223&on_failure=partial",
    ],
)
def test_a_form_with_one_file_is_that_file(api, target):
    maker = "shards/split" if "join" in target else "protect"
    data = api.post(f"/v1/{maker}", content=b"hello").content
    bare = api.post(f"/v1/{target}", content=data)
    form = api.post(f"/v1/{target}", files={"any": data})
    assert (form.status_code, form.content) == (200, bare.content)


@pytest.mark.parametrize(
    ("body", "mention"),
    [
        (END, "no file"),
        (b"", "cut short"),
        (part(b"a") + part(b"b", 'name="other"; filename="y"') + END, "several files"),
        (part(b"x", 'name="overhead"') + END, "not a file"),
        (part(b"", 'name="file"; filename=""') + END, "no file"),
        (part(b"a") + part(b"50", 'name="overhead"') + END, "query string"),
        (part(b"a\r\n--edge--b") + END, "inside a file"),
        (b"--edge\r\nnot a header\r\n\r\n", "not valid"),
        (part(b"YQ==", extra="Content-Transfer-Encoding: base64\r\n") + END, "base64"),
    ],
)
def test_other_forms_are_refused(api, body, mention):
    assert mention in problem(api.post("/v1/protect", content=body, headers=FORM))[1]


@pytest.mark.parametrize("rest", ["", '; filename=""'])
@pytest.mark.parametrize("extra", ["", "Content-Type: text/plain\r\n"])
def test_a_part_with_its_documented_name_needs_no_filename(api, rest, extra):
    def post(route, **files):
        parts = (part(data, f'name="{name}"{rest}', extra) for name, data in files.items())
        return api.post(f"/v1/{route}", content=b"".join(parts) + END, headers=FORM).content

    assert post("recover", file=post("protect", file=b"hello")) == b"hello"
    assert post("repair", data=b"hellO", parity=post("parity", file=b"hello")) == b"hello"


def test_a_form_needs_its_boundary_and_its_end(api):
    whole = part(b"some data") + END.rstrip()
    for size in range(len(whole)):
        reply = api.post("/v1/protect", content=whole[:size], headers=FORM)
        assert problem(reply)[0] == "invalid-request"
    reply = api.post("/v1/protect", content=whole, headers={"Content-Type": "multipart/form-data"})
    assert "no boundary" in problem(reply)[1]


def test_a_form_may_be_cut_into_chunks_anywhere():
    data = b"--edg\r\n--edg\r\r\n--edgy\r\n-"
    whole = part(data, 'name="file"', "Content-Type: application/octet-stream\r\n") + END
    for size in range(1, len(whole)):
        pieces = []
        form = FormReader(FORM["Content-Type"], lambda _, pieces=pieces: pieces.append)
        for start in range(0, len(whole), size):
            form.write(whole[start : start + size])
        form.finish()
        assert b"".join(pieces) == data


def test_a_route_can_take_named_parts(rng):
    files = {"data": rng.bytes(9_000_000), "parity": rng.bytes(100)}
    body = b"".join(part(data, f'name="{name}"; filename="x"') for name, data in files.items())

    async def receive():
        return {"type": "http.request", "body": body + END}

    async def parts():
        headers = [(b"content-type", FORM["Content-Type"].encode())]
        with RequestStorage(Service(Settings())) as storage:
            scope = {"type": "http", "method": "POST", "headers": headers}
            await storage.receive(Request(scope, receive), lenient=True, apart=files)
            return {name: bytes(blob.read(0, blob.size)) for name, blob in storage.parts.items()}

    assert asyncio.run(parts()) == files


@pytest.mark.parametrize("path", POSTS)
def test_an_encoded_body_is_refused(api, path):
    for coding in ("gzip", "identity, BR"):
        reply = api.post(path, content=gzip.compress(b"{}"), headers={"Content-Encoding": coding})
        assert (reply.status_code, problem(reply)[0]) == (415, "unsupported-media-type")
    assert (
        api.post(path, content=b"{}", headers={"Content-Encoding": "Identity"}).status_code != 415
    )
    assert "415" in POSTS[path]["responses"]


@pytest.mark.parametrize(
    "path",
    [
        *("/", "/docs", "/openapi.json", "/healthz", "/readyz", "/playground/index.html"),
        *("/v1/codes", "/v1/fields/16", "/v1/bounds?n=7&d=3", "/problems/timeout"),
    ],
)
def test_head_is_get_without_the_body(api, path):
    head, get = api.head(path), api.get(path)  # on one connection, which a body would spoil
    assert (head.status_code, head.content) == (200, b"")
    assert head.headers["content-type"] == get.headers["content-type"]
    assert head.headers["content-length"] == str(len(get.content))


def test_allow_lists_head_only_with_get(api):
    assert api.post("/v1/codes").headers["allow"] == "GET, HEAD"
    assert api.head("/v1/encode").headers["allow"] == "POST"


def test_a_problem_type_resolves(api):
    refusal = api.post("/v1/encode").json()
    assert refusal["title"] in api.get(refusal["type"]).text
    for name, kind in PROBLEMS.items():
        assert kind.explanation in api.get(f"/problems/{name}").text
    assert problem(api.get("/problems/none"))[0] == "not-found"


def test_a_steady_slow_reader_gets_all_of_its_reply(rng):
    data = rng.bytes(12_000_000)
    with serving(stall_seconds=1) as api:
        container = read_slowly(api.port, "/v1/protect", data, seconds=4)
        assert api.post("/v1/recover", content=container).content == data


def test_routes_that_check_a_hash_take_a_form_of_any_shape(api, rng):
    data = rng.bytes(5000)
    container = api.post("/v1/protect", content=data).content
    for request in [
        {"files": {"file": container}, "data": {"note": "x"}},
        {"files": {"file": (None, container)}},
        {"content": container, "headers": {"Content-Type": "multipart/form-data"}},
    ]:
        reply = api.post("/v1/recover", **request)
        assert (reply.content, reply.headers["Fecd-Status"]) == (data, "clean")
    archive = api.post("/v1/shards/split?data=2&parity=1", content=data).content
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        shards = [("shard", tar.extractfile(member).read()) for member in tar]
    reply = api.post("/v1/shards/join", files=shards)
    assert (reply.content, reply.headers["Fecd-Stray-Bytes"]) == (data, "0")
