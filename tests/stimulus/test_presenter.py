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


@pytest.mark.parametrize("kind", ["timed", "frame-locked"])
def test_a_scene_is_on_the_screen_by_the_time_that_it_is_stamped(x_display, kind):
    done = subprocess.run(
        [sys.executable, "-m", "tests.support.screen_probe", kind],
        env=x_display,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stderr
    seen = json.loads(done.stdout)
    assert len(seen) >= 10
    assert all(lit == bright for lit, bright in seen)
