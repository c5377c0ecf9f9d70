import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.clock import VirtualClock, WallClock
from acquisition.errors import UserError
from acquisition.simulator.participants import PARTICIPANTS
from acquisition.simulator.source import SimulatedSource

START = 1234.5
FLASHES = [(START + 0.31 + 0.15 * n, n % 5 == 0) for n in range(40)]


def at_once(seconds, flashes=FLASHES, **options):
    clock = VirtualClock(START)
    source = SimulatedSource(clock, **options)
    for flash in flashes:
        source.see(*flash)
    clock.advance_to(START + seconds)
    (chunk,) = source.read(0)
    return chunk


def test_a_read_gives_the_samples_that_are_due():
    clock = VirtualClock(START)
    source = SimulatedSource(clock, rate=250)
    assert source.info.simulated
    assert source.info.channels == ("Fz", "Cz", "P3", "Pz", "P4", "PO7", "Oz", "PO8")
    clock.advance_to(START + 1)
    (chunk,) = source.read(0)
    assert chunk.data.shape == (8, 251)
    assert chunk.data.dtype == np.float32
    np.testing.assert_array_equal(chunk.times, START + np.arange(251) / 250)
    assert source.read(0) == []


def test_a_read_with_a_timeout_gives_up_on_a_still_clock_and_waits_for_a_running_one():
    still = SimulatedSource(VirtualClock())
    still.read(0)
    assert still.read(0.01) == []
    running = SimulatedSource(WallClock(), rate=2048)
    assert all(running.read(1) for _ in range(20))


@given(
    steps=st.lists(st.floats(0, 0.02) | st.floats(0, 2.5), min_size=1, max_size=60),
    lag=st.floats(0, 0.045),
    participant=st.sampled_from(list(PARTICIPANTS)),
    rate=st.sampled_from([32, 125, 250, 256, 499.7, 2048]),
    channels=st.sampled_from([1, 8, 64]),
    seed=st.integers(0, 99),
)
def test_samples_do_not_depend_on_the_reads_or_on_slightly_late_news(steps, lag, **options):
    clock = VirtualClock(START)
    source = SimulatedSource(clock, **options)
    waiting, chunks = list(FLASHES), []
    for seconds in [*np.minimum(np.cumsum(steps), 7), 7]:
        clock.advance_to(START + seconds)
        while waiting and waiting[0][0] + lag <= clock.now():
            source.see(*waiting.pop(0))
        chunks += source.read(0)
    whole = at_once(7, **options)
    np.testing.assert_array_equal(np.hstack([chunk.data for chunk in chunks]), whole.data)
    np.testing.assert_array_equal(np.hstack([chunk.times for chunk in chunks]), whole.times)


@pytest.mark.parametrize("lag", [0.045, 0.2, 5.0])
def test_very_late_news_loses_only_the_part_already_read(lag):
    clock, flash = VirtualClock(START), (START + 1.003, True)
    source = SimulatedSource(clock)
    clock.advance_to(flash[0] + lag)
    (before,) = source.read(0)
    source.see(*flash)
    clock.advance_to(START + 7)
    (after,) = source.read(0)
    read = len(before.times)
    np.testing.assert_array_equal(before.data, at_once(7, []).data[:, :read])
    np.testing.assert_array_equal(after.data, at_once(7, [flash]).data[:, read:])


def test_no_flash_from_another_thread_is_lost():
    clock = VirtualClock(START)
    source = SimulatedSource(clock)
    flashes = [(START + 1 + 0.002 * n, True) for n in range(2000)]
    presenter = threading.Thread(target=lambda: [source.see(*flash) for flash in flashes])
    chunks = source.read(0)
    presenter.start()
    while presenter.is_alive():
        chunks += source.read(0)
    clock.advance_to(START + 6)
    chunks += source.read(0)
    np.testing.assert_array_equal(np.hstack([chunk.data for chunk in chunks]), at_once(6, flashes).data)


def test_another_seed_gives_other_noise():
    first, second = (np.diff(at_once(30, [], seed=seed, rate=100).data[3]) for seed in (0, 1))
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"participant": "great"}, "'great'.*good, average, poor, walking"),
        ({"seed": -1}, "negative"),
        ({"rate": 0}, "0 Hz"),
        ({"rate": float("nan")}, "nan Hz"),
        ({"channels": 0}, "1 to 64"),
        ({"channels": 65}, "1 to 64"),
    ],
)
def test_a_wrong_setting_is_explained(options, words):
    with pytest.raises(UserError, match=words):
        SimulatedSource(VirtualClock(), **options)
