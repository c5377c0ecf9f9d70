"""However a spawned command goes wrong, the test's failure shows its exit code and all that it said."""

import subprocess
import sys

import pytest

from tests.support.runs import finish

SPEAKS = "import sys, time; print('out' * 2, flush=True); print('err' * 2, file=sys.stderr, flush=True)"


@pytest.mark.parametrize(
    ("ending", "seconds", "cause"),
    [
        ("sys.exit(3)", 60, "Exit code: 3"),
        ("sys.exit(0)", 60, "Exit code: 0"),
        # On Windows, output that has come so far can't be had.
        pytest.param("time.sleep(60)", 2, "killed after 2 s", marks=pytest.mark.only_on("linux", "darwin")),
    ],
)
def test_a_failure_shows_both_streams(ending, seconds, cause):
    command = [sys.executable, "-c", f"{SPEAKS}; {ending}"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process,
        pytest.raises(AssertionError, match=cause) as failure,
    ):
        finish(process, seconds)
    assert "outout" in str(failure.value)
    assert "errerr" in str(failure.value)
