"""A signal ends a kernel that would run for minutes, in the library and in the command."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

from servers import eventually

COMMAND = [
    "-m",
    "fecd",
    "decode",
    "wspr-conv",
    "noise",
    "--input",
    "llr_f32",
    "--max-iterations",
    "1000000",
    "-o",
    "out",
]
LIBRARY = (
    "import fecd, numpy\n"
    "fecd.code('wspr-conv').decode(llr=numpy.fromfile('noise', 'f4'), max_iterations=10**6)"
)


def has_worked_a_while(process):
    return sum(map(int, Path(f"/proc/{process.pid}/stat").read_text().split()[13:15])) > 200


@pytest.mark.parametrize(
    ("arguments", "number", "status"),
    [
        (COMMAND, signal.SIGINT, -signal.SIGINT),
        (COMMAND, signal.SIGTERM, 128 + signal.SIGTERM),
        (["-c", LIBRARY], signal.SIGINT, -signal.SIGINT),
    ],
)
def test_a_signal_stops_a_long_kernel(arguments, number, status, tmp_path, rng):
    rng.normal(size=162 * 8000).astype("f4").tofile(tmp_path / "noise")
    with subprocess.Popen(
        [sys.executable, *arguments],
        cwd=tmp_path,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # noqa: PLW1509
    ) as process:
        try:
            assert eventually(lambda: has_worked_a_while(process))
            process.send_signal(number)
            assert process.wait(20) == status
        finally:
            process.kill()
    assert [path.name for path in tmp_path.iterdir()] == ["noise"]
