import json
import subprocess
import sys

import numpy as np
import pytest

from stimulus.qt.vsync import locked_period


def test_only_a_steady_cadence_at_the_screens_rate_counts_as_vsync():
    jitter = np.random.default_rng(0).normal(0, 0.0004, 22)
    assert locked_period(np.arange(22) / 59.94 + jitter, 60) == pytest.approx(1 / 59.94, rel=0.01)
    assert locked_period(np.arange(22) * 0.009, 60) is None
    assert locked_period(np.cumsum(np.tile([0.005, 0.028], 11)), 60) is None
    assert locked_period([], 60) is None


def printed_by(probe, argument, environment):
    done = subprocess.run(
        [sys.executable, "-m", f"tests.support.{probe}", argument],
        env=environment,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("kind", ["timed", "frame-locked"])
def test_a_scene_is_on_the_screen_by_the_time_that_it_is_stamped(x_display, kind):
    seen = printed_by("screen_probe", kind, x_display)
    assert len(seen) >= 10
    assert all(lit == bright for lit, bright in seen)


@pytest.mark.parametrize("closed", ["probe", "presenter"])
def test_a_closed_window_never_takes_the_context_from_one_that_paints(x_display, closed):
    assert printed_by("collecting_probe", closed, x_display)[:3] == [True] * 3
