"""Data that is not random. Each kind takes a random generator and a size."""

import numpy as np


def _lines(line):
    """Lines of at least 16 bytes, made from their number and a random byte."""

    def make(rng, size):
        numbered = enumerate(rng.bytes(size // 16 + 1))
        return b"".join(line(number, byte) for number, byte in numbered)[:size]

    return make


def _repeated(unit, size):
    return (unit * (size // len(unit) + 1))[:size]


def _sparse(rng, size):
    array = np.zeros(size, np.uint8)
    array[rng.integers(size, size=size // 700)] = rng.integers(1, 256, size // 700)
    return array.tobytes()


def _blank_sectors(rng, size):
    sectors = rng.integers(0, 256, (size // 512 + 1, 512), np.uint8)
    sectors[rng.random(len(sectors)) < 0.25] = 0
    return sectors.tobytes()[:size]


def _disk_image(rng, size):
    """Free space, erased flash, tables, and files that are padded to a block, some of them copies."""
    extents, length = [], 0
    while length < size:
        count = int(2 ** rng.uniform(6, 16))
        extent = [
            bytes(4 * count),
            b"\xff" * count,
            _repeated(b"\xa4\x81" + bytes(6) + rng.bytes(4) + bytes(244), count),
            rng.bytes(count),
            DULL["log"](rng, count),
            extents[-1] if extents else b"",
        ][rng.integers(6)]
        extents.append(extent + bytes(-len(extent) % 4096))
        length += len(extents[-1])
    return b"".join(extents)[:size]


def similar_files(rng, count, size):
    """Files of one size that differ only in a few bytes of their middle."""
    start, end = _repeated(b"<record kind='header'/>\n", size // 2), rng.bytes(size - size // 2 - 8)
    return [start + rng.bytes(8) + end for _ in range(count)]


DULL = {
    "zeros": lambda rng, size: bytes(size),
    "ones": lambda rng, size: b"\xff" * size,
    "half zeros": lambda rng, size: rng.bytes(size // 2).ljust(size, b"\0"),
    "sparse": _sparse,
    "erased flash": lambda rng, size: bytes(~np.frombuffer(_sparse(rng, size), np.uint8)),
    "blank sectors": _blank_sectors,
    "one line": lambda rng, size: _repeated(b"the same line, again and again\n", size),
    "periodic": lambda rng, size: _repeated(rng.bytes(1000), size),
    "log": _lines(lambda number, _: b"INFO request %d was served\n" % number),
    "table": _lines(lambda _, byte: b"2024-01-01,sensor-A,OK,%d,reserved,reserved\n" % (byte < 64)),
    "flags": _lines(lambda _, byte: b"0,0,0,0,0,0,0,%d," % (byte < 16)),
    "disk image": _disk_image,
    "similar files": lambda rng, size: b"".join(similar_files(rng, size // 6000 + 1, 6000))[:size],
}
