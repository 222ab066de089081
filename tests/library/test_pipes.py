"""Pipes in non-blocking mode, which give None for "not yet"."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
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


def sent_through_a_pipe(write, buffering=0):
    reading_end, writing_end = os.pipe()
    os.set_blocking(writing_end, False)
    with open(reading_end, "rb") as reader, ThreadPoolExecutor(1) as pool:
        read = pool.submit(b"".join, iter(lambda: time.sleep(0.01) or reader.read(16_000), b""))
        with open(writing_end, "wb", buffering=buffering) as file:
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
    container = fecd.protect(data := rng.bytes(400_000))
    for buffering in 0, -1:
        assert (
            sent_through_a_pipe(lambda file: fecd.recover(container, output=file), buffering)
            == data
        )
    assert sent_through_a_pipe(lambda file: streams.write(file, data)) == data


def test_a_command_waits_for_its_standard_output(rng):
    capture = fecd.code("ccsds-tm-1").encode(data := rng.bytes(223 * 1000))
    line = [sys.executable, "-u", "-m", "fecd", "receive", "ccsds-tm-1", "--raw", "-q"]
    run = partial(subprocess.run, line, input=capture, check=True)
    assert sent_through_a_pipe(lambda file: run(stdout=file)) == data
