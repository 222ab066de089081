"""The format: frozen files, and a reader that follows docs/parity.md alone."""

import functools
import hashlib
import os
import struct
import zlib

import numpy as np
import pytest

import fecd
from paths import ROOT

FROZEN = ROOT / "tests/frozen"
TEXT = b"".join(b"%d\n" % number for number in range(3000))
TREE = {"empty": b"", "folder/odd \udcff": bytes(600) + b"end", "text": TEXT}
STRIPED = TEXT * 5


@pytest.mark.parametrize("version", [1, 2])
def test_a_frozen_tree_is_repaired(tmp_path, version):
    (tmp_path / "text").write_bytes(TEXT[:500] + TEXT[510:])
    stored = (FROZEN / f"v{version}-tree.parity.fecd").read_bytes()
    fecd.repair(stored[200:], data=tmp_path, force=True)
    assert {name: (tmp_path / name).read_bytes() for name in TREE} == TREE


def test_a_frozen_file_of_two_stripes_is_repaired_and_made_again(tmp_path):
    stored = (FROZEN / "v1-striped.parity.fecd").read_bytes()
    (path := tmp_path / "x.parity.fecd").write_bytes(stored[:1000] + stored[9000:])
    fecd.repair(path)
    assert ((tmp_path / "x").read_bytes(), path.read_bytes()) == (STRIPED, stored)


def _is_codewords(rows, parity):
    """Horner's rule down the columns, at each root."""
    powers = [1]
    for _ in range(254):
        powers.append(powers[-1] << 1 ^ (0x11D if powers[-1] & 0x80 else 0))
    for root in range(1, parity + 1):
        times = np.zeros(256, np.uint8)
        times[powers] = np.roll(powers, -root)
        if functools.reduce(lambda total, row, t=times: t[total] ^ row, rows).any():
            return False
    return True


def _rows(data, count, width):
    return np.frombuffer(data.ljust(count * width, b"\0")[: count * width], np.uint8).reshape(
        count, -1
    )


def _chunk_table(content, size):
    for start in range(0, len(content), size):
        chunk = content[start : start + size]
        differing = next(
            (i for i, byte in enumerate(chunk.ljust(size, b"\0")) if byte != chunk[0]), 0
        )
        offset, anchor = min(differing, max(0, len(chunk) - 32)), 0
        for word in struct.unpack_from("<4Q", chunk + bytes(32), offset):
            anchor = (anchor + word) * 0x9E3779B97F4A7C15 % 2**64
        yield hashlib.sha256(chunk).digest()[:4] + struct.pack("<IH", anchor >> 32, offset)


@pytest.mark.parametrize(
    ("stored", "files"),
    [
        ((FROZEN / "v1-tree.parity.fecd").read_bytes, TREE),
        ((FROZEN / "v1-striped.parity.fecd").read_bytes, {"": STRIPED}),
        (lambda: fecd.parity(STRIPED), {"": STRIPED}),
        ((FROZEN / "v2-tree.parity.fecd").read_bytes, TREE),
    ],
)
def test_the_format_is_as_documented(stored, files):
    stored = stored()
    assert stored[:5] in (b"\x89FEP\x01", b"\x89FEP\x02")
    k, m, stripes, width, j, size, digest = struct.unpack_from("<BBIHBI16s", stored, 5)
    count, manifest_width = m * stripes, -(-size // j)
    share = -(-255 * manifest_width // count)
    assert len(stored) == count * (46 + share + width)
    records = _rows(stored, count, 46 + share + width)
    for index, record in enumerate(map(bytes, records)):
        rest = struct.pack("<III", index, zlib.crc32(record[46:]), zlib.crc32(record[:42]))
        assert record[:46] == stored[:34] + rest
    bodies = records[:, 46:] ^ np.resize(np.frombuffer(digest, np.uint8), share + width)
    coded = bodies[:, :share].tobytes()
    assert _is_codewords(_rows(coded, 255, manifest_width), 255 - j)
    manifest = coded[:size]
    assert hashlib.sha256(manifest).digest()[:16] == digest
    offset, data, paths = 1, b"", []
    if stored[4] == 2:
        assert manifest.startswith(b"\x0c\0\0\0*.tmp\0cache/", offset)
        offset += 16
    while offset < size:
        *_, length, file_digest, path_size = struct.unpack_from("<HIIqQ16sH", manifest, offset)
        offset += 44 + path_size
        path = manifest[offset - path_size : offset].decode(errors="surrogateescape")
        paths.append(os.fsencode(path).split(b"/"))
        data += (content := files.get(path, b""))
        assert (length, file_digest) == (len(content), hashlib.sha256(content).digest()[:16])
        table = b"".join(_chunk_table(content, 1 << manifest[0]))
        assert manifest.startswith(table, offset)
        offset += len(table)
    assert paths == sorted(paths)
    assert len(data) == sum(map(len, files.values()))
    assert _is_codewords([*_rows(data, k, stripes * width), *bodies[:, share:].reshape(m, -1)], m)
