from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.errors import UserError
from acquisition.files.stamps import even_times, in_order

PATH, RATE, DELAY = Path("run.xdf"), 250, 0.002


def arrivals(true, burst, seed=0):
    """Stamps taken on arrival: each burst comes a random few milliseconds after its last sample."""
    last = np.minimum(np.arange(len(true)) // burst * burst + burst - 1, len(true) - 1)
    return true[last] + np.random.default_rng(seed).exponential(DELAY, len(true))[last]


@pytest.mark.parametrize("burst", [1, 4, 12, 120])
@pytest.mark.parametrize("seed", range(3))
def test_jitter_and_bursts_are_evened_out_with_no_false_gap(burst, seed):
    true = 1.7e9 + np.arange(15_000) / (RATE * 1.001)
    times, warnings = even_times(PATH, arrivals(true, burst, seed), RATE)
    assert np.abs(times - true - DELAY).max() < 0.002
    assert not warnings


@pytest.mark.parametrize("burst", [1, 4, 12])
@pytest.mark.parametrize("lost", [5, 50, 5000])
def test_a_gap_stays_where_it_was(burst, lost):
    true = (np.arange(12_000) + lost * (np.arange(12_000) >= 4800)) / RATE
    times, warnings = even_times(PATH, arrivals(true, burst), RATE)
    assert np.abs(times - true - DELAY).max() < 0.002
    assert f"lacks {lost / RATE:.2f} s of EEG, in 1 gap" in warnings[0]


def test_single_lost_samples_show_in_clean_stamps():
    true = np.delete(np.arange(3000), [20, 1000, 1010, 2990]) / RATE
    np.testing.assert_allclose(even_times(PATH, true, RATE)[0], true, atol=1e-9)


def test_a_clock_that_jumps_back_or_a_wrong_rate_is_reported():
    times, warnings = even_times(PATH, np.tile(np.arange(2500) / RATE, 2), RATE)
    np.testing.assert_allclose(times, np.arange(5000) / RATE, atol=1e-9)
    assert "jumps back after 10.0 s" in warnings[0]
    assert "show 125.0 Hz" in even_times(PATH, np.arange(2500) / 125, RATE)[1][-1]


def test_stamps_that_are_no_times_are_refused():
    with pytest.raises(UserError, match="damaged time stamps"):
        even_times(PATH, np.array([0, np.nan]), RATE)


@given(st.lists(st.floats(-1e6, 1e6), min_size=1))
def test_times_always_rise(stamps):
    times, _ = even_times(PATH, np.array(stamps), RATE)
    assert len(times) == len(stamps) and np.all(np.diff(times) > 0)


@given(st.lists(st.floats()))
def test_the_stamps_kept_rise(stamps):
    kept = np.array(stamps)[in_order(np.array(stamps))]
    assert np.all(kept[1:] > kept[:-1]) and np.isfinite(kept).all()
