import sys

import pytest

from benchmarks.measuring import measure


def test_peak_memory_is_the_commands_own():
    ballast = b"1" * 200_000_000
    assert measure([sys.executable, "-c", "pass"])[1].peak_mb < 100
    assert measure([sys.executable, "-c", f"b'1' * {len(ballast)}"])[1].peak_mb > 190


def test_a_failed_command_gives_no_figure():
    with pytest.raises(SystemExit, match="out of paper"):
        measure([sys.executable, "-c", "raise SystemExit('out of ' + 'paper')"])
