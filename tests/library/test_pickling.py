"""Every error and result can cross to another process."""

import pickle

import numpy as np
import pytest

import fecd
from fecd.errors import FecdError

DATA = bytes(range(256)) * 40
CONTAINER, SHARDS, PARITY = fecd.protect(DATA), fecd.split(DATA), fecd.parity(DATA)
HAMMING = fecd.code("hamming-8-4")
CALLS = [
    lambda: fecd.code("rs-255-223"),
    lambda: fecd.find_codes("qr")[0],
    lambda: HAMMING.decode([1, 0, 0, 0, 0, 0, 0, 0], report=True),
    lambda: fecd.code("ccsds-tm-1").receive(fecd.code("ccsds-tm-1").encode(DATA[:892])),
    lambda: fecd.code("ccsds-tm-1").receive(fecd.code("ccsds-tm-1").encode(DATA[:892])).frames[0],
    lambda: fecd.recover(CONTAINER),
    lambda: fecd.join(SHARDS),
    *(
        lambda function=function, source=source, data=data: function(source, data=data)
        for function in (fecd.verify, fecd.repair)
        for source, data in [(CONTAINER[9:], None), (SHARDS[1:], None), (PARITY, DATA[:-9])]
    ),
]
FAILING_CALLS = [
    lambda: fecd.code("no-such-code"),
    lambda: fecd.code(family="rs", n=1 << 30, k=5),
    lambda: fecd.code("bch-1023-513").decode(np.ones(1023) * 2),
    lambda: HAMMING.decode([1, 1, 0, 0, 0, 0, 0, 0]),
    lambda: HAMMING.decode([0] * 8, decoder="none"),
    lambda: fecd.code("crc-32").decode(b"12345"),
    lambda: fecd.recover(CONTAINER[:5000]),
    lambda: fecd.join(SHARDS[:3]),
    lambda: fecd.join(SHARDS + fecd.split(DATA[1:])),
    lambda: fecd.repair(CONTAINER[:5000]),
    lambda: fecd.repair(SHARDS[:3]),
    lambda: fecd.repair(PARITY, data=DATA[:99]),
    lambda: fecd.protect(DATA, output=__file__),
]


def copied(value):
    copy = pickle.loads(pickle.dumps(value))
    assert (type(copy), repr(copy), str(copy)) == (type(value), repr(value), str(value))
    return copy


def test_every_kind_of_result():
    kinds = {type(copied(call())).__name__ for call in CALLS}
    classes = [getattr(fecd, name) for name in fecd.__all__ if name[0].isupper()]
    assert kinds == {kind.__name__ for kind in classes if not issubclass(kind, FecdError)}


@pytest.mark.parametrize("call", FAILING_CALLS)
def test_every_kind_of_error(call):
    with pytest.raises((FecdError, OSError)) as caught:
        call()
    assert repr(vars(copied(caught.value))) == repr(vars(caught.value))
