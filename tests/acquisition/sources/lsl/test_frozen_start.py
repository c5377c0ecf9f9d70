"""Real LSL and the real Cyton driver, in a process that stands still for 12 s just after it connects."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from tests.support.cyton import Cyton
from tests.support.lsl_sender import Sender
from tests.support.muse import MuseSender

FROZEN_SECONDS = 12


@pytest.fixture(scope="module")
def received(tmp_path_factory):
    """For each sender: the errors of the samples, whether each was taken after the freeze, and warnings."""
    folder = tmp_path_factory.mktemp("frozen")
    with (
        Sender() as sound,
        Sender(stamp=lambda taken: taken + 5000) as foreign,
        MuseSender(running=900, seed=0) as muse,
        Cyton(folder / "ttyUSB0") as cyton,
    ):
        arguments = [folder / "out.npz", sound.name, foreign.name, muse.name, cyton.port]
        command = [sys.executable, "-m", "tests.support.receiver", *arguments]
        with subprocess.Popen(command, cwd=Path(__file__).parents[4]) as receiver:
            try:
                assert os.WIFSTOPPED(os.waitpid(receiver.pid, os.WUNTRACED)[1])
                time.sleep(FROZEN_SECONDS)
                woken = time.perf_counter()
                receiver.send_signal(signal.SIGCONT)
                assert receiver.wait(90) == 0
            finally:
                receiver.kill()
    results = {}
    with np.load(folder / "out.npz") as saved:
        senders = {"sound": sound, "foreign": foreign, "muse": muse, "cyton": cyton}
        for number, (name, sender) in enumerate(senders.items()):
            indices, times = saved[f"samples{number}"]
            taken = np.array(sender.taken)[indices.astype(int)]
            results[name] = times - taken, taken > woken, str(saved[f"warnings{number}"])
    return results


@pytest.mark.only_on("linux", "darwin")
def test_true_stamps_stay_as_they_are(received):
    errors, live, warnings = received["sound"]
    assert (~live).sum() >= FROZEN_SECONDS * 249
    assert np.abs(errors).max() < 0.001
    assert "clock" not in warnings


@pytest.mark.parametrize("sender", ["foreign", "muse", "cyton"])
@pytest.mark.only_on("linux", "darwin")
def test_what_is_timed_by_arrival_is_not_timed_by_the_backlogs(received, sender):
    errors, live, warnings = received[sender]
    assert abs(np.median(errors[live])) < 0.015
    assert ("clock of its own" in warnings) == (sender == "foreign")
