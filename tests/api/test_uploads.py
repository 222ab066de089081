"""Large, broken and unwritable uploads."""

import http.client
import json
import resource
import socket
import urllib.error
import urllib.request
from contextlib import closing
from pathlib import Path

import pytest

import fecd
from servers import eventually, metric, serving

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
MIB = 1 << 20
NONE_TO_SPARE = "6MiB"


def send_all_then_read(api, path, body):
    with DIRECT.open(f"{api.base_url}{path}", body, timeout=60) as reply:
        return reply.read()


def open_files(api, folder):
    links = Path(f"/proc/{api.process.pid}/fd").iterdir()
    return [link for link in links if str(folder) in str(link.resolve())]


def test_a_client_that_sends_everything_first(api, rng):
    data = rng.bytes(40_000_000)
    assert (
        send_all_then_read(api, "/v1/recover", send_all_then_read(api, "/v1/protect", data)) == data
    )


def test_such_a_client_learns_of_a_full_disk(tmp_path):
    limit = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (6_000_000,) * 2)}
    with serving(popen=limit, temp_dir=tmp_path, max_buffered=NONE_TO_SPARE) as api:
        for size in (5_900_000, 60_000_000):  # the result does not fit, and then the upload
            with pytest.raises(urllib.error.HTTPError) as refusal:
                send_all_then_read(api, "/v1/protect", bytes(size))
            assert refusal.value.code == 503
            assert "temporary file" in json.load(refusal.value)["detail"]
        assert not list(tmp_path.iterdir())


@pytest.mark.skipif(not Path("/proc/self/fd").exists(), reason="needs /proc")
@pytest.mark.parametrize("sent", [20_000_000, 30_000_000])
def test_a_dropped_connection_leaves_no_file(tmp_path, sent):
    with serving(temp_dir=tmp_path, max_buffered=NONE_TO_SPARE) as api:
        with socket.create_connection(("127.0.0.1", api.port)) as client:
            client.sendall(
                b"POST /v1/protect HTTP/1.1\r\nHost: x\r\nContent-Length: 30000000\r\n\r\n"
            )
            client.sendall(bytes(sent))
            assert eventually(lambda: open_files(api, tmp_path))
        assert eventually(lambda: not open_files(api, tmp_path))
        assert not list(tmp_path.iterdir())


def test_a_large_body_has_spare_memory_until_others_need_it(rng):
    """Of 32 MiB, 20 may be in use for a body to stay in memory."""
    data, route = rng.bytes(16 * MIB), "/v1/encode/raw?code=rs-255-223"
    expected = fecd.code("rs-255-223").encode(data)

    def holds(memory, disk):
        gauges = "fecd_buffered_bytes", "fecd_temp_bytes"
        return eventually(lambda: [metric(api, name) for name in gauges] == [memory, disk])

    def begin(size):
        upload = http.client.HTTPConnection("127.0.0.1", api.port, timeout=30)
        upload.request("POST", route, data[:size], {"Content-Length": len(data)})
        return closing(upload)

    with serving(max_buffered="32MiB") as api:
        with begin(2 * MIB) as crowded, begin(15 * MIB) as first:
            assert holds(17 * MIB, 0)
            crowded.send(data[2 * MIB : 5 * MIB])
            assert holds(20 * MIB, 0)
            crowded.send(data[5 * MIB : 5 * MIB + 1])
            assert holds(19 * MIB, 5 * MIB + 1)
            for upload, sent in (first, 15 * MIB), (crowded, 5 * MIB + 1):
                upload.send(data[sent:])
                assert upload.getresponse().read() == expected
        assert holds(0, 0)
        all_in_memory = api.post(route, content=data[: 223 * 30_000])
        assert all_in_memory.content == expected[: 255 * 30_000]
        assert holds(0, 0)


def test_an_unread_json_reply_counts_until_it_is_read():
    request = {"code": "ccsds-conv", "text": "a" * MIB, "output": "bits"}

    def unread():
        connection = http.client.HTTPConnection("127.0.0.1", api.port, timeout=30)
        connection.request("POST", "/v1/encode", json.dumps(request))
        return connection.getresponse()

    def held():
        return [metric(api, name) // MIB for name in ("fecd_buffered_bytes", "fecd_temp_bytes")]

    with serving(max_buffered="32MiB", max_temp="20MiB") as api:
        expected = api.post("/v1/encode", json=request).content
        assert eventually(lambda: held() == [0, 0])
        in_memory, on_disk, refused = unread(), unread(), unread()
        assert (held(), refused.status) == ([16, 16], 503)
        assert in_memory.read() == on_disk.read() == expected
        assert eventually(lambda: held() == [0, 0])
