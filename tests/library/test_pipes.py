"""Pipes in non-blocking mode, which give None for "not yet"."""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import pytest

import fecd
from paths import ROOT


def slow_pipe(data, buffering):
    def feed():
        with open(writing_end, "wb", buffering=0) as file:
            for start in range(0, len(data), 10_000):
                time.sleep(0.02)
                file.write(data[start : start + 10_000])

    reading_end, writing_end = os.pipe()
    os.set_blocking(reading_end, False)
    threading.Thread(target=feed, daemon=True).start()
    return open(reading_end, "rb", buffering=buffering)


def sent_through_a_pipe(write):
    reading_end, writing_end = os.pipe()
    os.set_blocking(writing_end, False)
    with open(reading_end, "rb") as reader, ThreadPoolExecutor(1) as pool:
        read = pool.submit(lambda: time.sleep(0.1) or reader.read())
        with open(writing_end, "wb", buffering=0) as file:
            write(file)
        return read.result()


@pytest.fixture
def streams(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "clients/python/src")
    return import_module("fecd_client._streams")


@pytest.mark.parametrize("buffering", [0, -1])
def test_a_slow_input_is_read_whole(buffering, streams, rng):
    data = rng.bytes(40_000)
    with slow_pipe(data, buffering) as pipe:
        assert fecd.protect(pipe) == fecd.protect(data)
    with slow_pipe(data, buffering) as pipe:
        assert b"".join(streams.Upload([pipe]).pieces()) == data


def test_a_slow_output_is_written_whole(streams, rng):
    data = rng.bytes(400_000)
    assert sent_through_a_pipe(lambda file: fecd.recover(fecd.protect(data), output=file)) == data
    assert sent_through_a_pipe(lambda file: streams.write(file, data)) == data
