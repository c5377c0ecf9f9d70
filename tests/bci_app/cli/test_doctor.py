"""`bci doctor` and `bci devices`, where the system itself is broken."""

import subprocess
import sys

import psutil
import pytest

from bci_app.ui.diagnosis import printed_by
from tests.support.runs import bci


def test_ports_that_cannot_be_listed_are_named_and_the_rest_is_still_checked(monkeypatch):
    def comports():
        raise OSError("the handle is invalid")

    monkeypatch.setattr("serial.tools.list_ports.comports", comports)
    checks = {check["name"]: check for check in bci("doctor")["checks"]}
    assert "the handle is invalid" in checks["Serial ports"]["detail"]
    assert (checks["Serial ports"]["ok"], checks["Versions"]["ok"]) == (False, True)
    assert bci("devices")["presets"]


def test_a_probe_is_over_even_if_a_program_that_it_started_lives_on():
    sleeper = [sys.executable, "-c", "import time; time.sleep(100)"]
    left = psutil.Process(int(printed_by(f"import subprocess; print(subprocess.Popen({sleeper}).pid)", 60)))
    assert left.is_running()
    left.kill()


def test_a_probe_that_hangs_is_ended():
    with pytest.raises(subprocess.TimeoutExpired):
        printed_by("import time; time.sleep(100)", 0.5)
