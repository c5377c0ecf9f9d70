import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.sample_clock import Arrivals, SampleClock
from acquisition.signal import GAP_PERIODS
from tests.support.listener import spread
from tests.support.stamps import bursts, through_clock


def gaps(timed, rate=250):
    return timed.indices[1:][np.diff(timed.times) * rate > GAP_PERIODS].tolist()


@pytest.mark.parametrize("burst", [0.016, 0.1, 0.5])
@pytest.mark.parametrize(("style", "counted"), [("equal", True), ("equal", False), ("backdated", False)])
def test_bursts_with_equal_or_backward_stamps(burst, style, counted):
    timed = through_clock(bursts(30, burst=burst, style=style), counted=counted, split=True)
    assert len(timed.times) == 30 * 250
    assert gaps(timed) == []
    assert spread(timed.errors) < 0.004


@pytest.mark.parametrize(("ppm", "style", "counted"), [(200, "equal", True), (-200, "backdated", False)])
def test_a_clock_200_ppm_off_for_an_hour(ppm, style, counted):
    true_rate = 250 * (1 + ppm * 1e-6)
    timed = through_clock(bursts(3600, true_rate=true_rate, burst=0.5, style=style), counted=counted)
    assert len(timed.times) == round(3600 * true_rate)
    assert spread(timed.errors) < 0.004
    assert timed.clock.measured_rate() == pytest.approx(true_rate, rel=3e-5)


@pytest.mark.parametrize("burst", [0.016, 0.5])
@pytest.mark.parametrize("style", ["exact", "equal", "backdated"])
def test_a_device_that_says_256_and_gives_250(burst, style):
    timed = through_clock(bursts(120, rate=256, true_rate=250, burst=burst, style=style), rate=256)
    assert gaps(timed) == []
    assert spread(timed.errors) < 0.004
    assert timed.clock.measured_rate() == pytest.approx(250, abs=0.05)


@given(st.sets(st.integers(1, 1400), max_size=40), st.sampled_from([0.004, 0.05, 0.5]), st.booleans())
def test_true_stamps_pass_unchanged_and_show_every_loss(lose, burst, split):
    timed = through_clock(bursts(6, burst=burst, style="exact", lose=lose), split=split)
    assert timed.indices.tolist() == sorted(set(range(1500)) - lose)
    assert np.abs(timed.errors).max() < 1e-6


def test_a_counter_shows_single_losses_inside_long_bursts():
    timed = through_clock(bursts(20, burst=0.5, lose=[1500, 3001, 3002]), counted=True)
    assert gaps(timed) == [1501, 3003]
    assert spread(timed.errors) < 0.004


def test_a_loss_without_a_counter_is_found_from_timing():
    timed = through_clock(bursts(30, lose=range(3000, 3050)))
    assert gaps(timed)
    assert all(2995 <= gap <= 3055 for gap in gaps(timed))
    assert spread(timed.errors) < 0.004


def test_a_loss_too_small_to_see_is_made_up_for():
    timed = through_clock(bursts(40, burst=0.017, jitter=0.0005, lose=[2500]))
    before, after = timed.errors[1250:2400], timed.errors[4000:]
    assert abs(np.median(after) - np.median(before)) < 0.001


def test_a_backlog_is_not_a_loss():
    def held_up(stream):
        for indices, true, _, arrival in stream:
            arrival = max(arrival, 1010.8) if arrival > 1010 else arrival
            yield indices, true, np.full(len(indices), arrival), arrival

    timed = through_clock(held_up(bursts(20)))
    assert gaps(timed) == []
    assert spread(timed.errors) < 0.004


def test_a_late_burst_just_before_a_long_loss_is_not_a_loss_of_its_own():
    def held_up(stream):
        for indices, true, stamps, arrival in stream:
            delay = 0.1 * (2490 < indices[-1] < 2500)
            yield indices, true, stamps + delay, arrival + delay

    timed = through_clock(held_up(bursts(20, lose=range(2500, 3000))))
    assert gaps(timed) == [3000]


def test_one_wild_stamp_moves_nothing():
    def wild(stream):
        for indices, true, stamps, arrival in stream:
            yield indices, true, stamps - 0.3 * (indices == 2000) + 0.3 * (indices == 3000), arrival

    timed = through_clock(wild(bursts(20, style="exact")))
    assert len(timed.times) == 5000
    assert np.abs(timed.errors).max() < 1e-6


def test_a_garbled_packet_number_is_not_believed():
    clock, times = SampleClock(250, counted=True), []
    for indices, true, stamps, arrival in bursts(10):
        steps = np.select([indices == 1000, indices == 1001], [100, 158], 1)
        if chunk := clock.push(Arrivals(true[None], stamps, steps, np.zeros(len(true), bool)), arrival):
            times += chunk.times.tolist()
    assert np.diff(times).max() * 250 < GAP_PERIODS


@given(
    st.lists(st.tuples(st.integers(1, 300), st.floats(-3, 3), st.sampled_from([0, 0.004, 0.1])), max_size=25),
    st.booleans(),
)
def test_times_rise_whatever_the_stamps(batches, counted):
    clock, stamp, chunks = SampleClock(250, counted), 50.0, []
    for number, (count, jump, step) in enumerate(batches):
        stamps = stamp + jump + step * np.arange(count)
        stamp = stamps[-1]
        arrivals = Arrivals(np.zeros((2, count)), stamps, np.ones(count, int), np.arange(count) % 7 == 3)
        chunks.append(clock.push(arrivals, now=number * 0.1))
        if count % 10 == 0:
            chunks.append(clock.restart())
    chunks = [chunk for chunk in [*chunks, clock.flush()] if chunk]
    times = np.hstack([[], *(chunk.times for chunk in chunks)])
    assert np.isfinite(times).all()
    assert (np.diff(times) > 0).all()
    assert all(chunk.data.shape == (2, len(chunk.times)) for chunk in chunks)


@pytest.mark.parametrize("first", [50, 150])
def test_a_loss_of_whole_turns_of_the_counter_during_the_warm_up(first):
    def renumbered(stream):
        for indices, *rest in stream:
            yield indices - 512 * (indices >= first), *rest

    timed = through_clock(renumbered(bursts(10, lose=range(first, first + 512))), counted=True)
    assert np.abs(timed.errors[first + 5 :]).max() < 0.015


@pytest.mark.parametrize("before", [0.02, 0.3, 0.7, 3.0])
@pytest.mark.parametrize("kept", [0.5, 3.5, 12.0])
def test_a_driver_that_stood_still_stamps_its_backlog_on_waking(before, kept):
    """The serial port holds the first `kept` seconds of the 12, and the counter can't show whole turns lost."""
    frozen, woken = 1000 + before, 1012 + before
    clock, chunks, previous = SampleClock(250, counted=True), [], -1
    for indices, true, _, arrival in bursts(20 + before):
        if frozen + kept < arrival < woken:
            continue
        if frozen < arrival < woken + 0.02:
            arrival = woken + 0.02 * (arrival - frozen) / 12.02
        steps, previous = np.diff(indices, prepend=previous) % 256, indices[-1]
        arrivals = Arrivals(true[None], np.full(len(true), arrival), steps, np.zeros(len(true), bool))
        chunks.append(clock.push(arrivals, arrival))
    true, times = np.hstack([[chunk.data[0], chunk.times] for chunk in chunks if chunk])
    assert (true > woken + 0.1).sum() > 7 * 250
    assert np.abs(times - true)[true > woken + 0.1].max() < 0.015
