import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.sources.lsl.marker_clock import MarkerClock
from acquisition.sources.lsl.timebase import Timebase
from tests.support.stamps import bursts


def follow(stream, clock=lambda true: true):
    """How far each stamp was moved from what a sound clock would have given, and the warnings' topics."""
    topics, parts = [], []
    timebase = Timebase(250, lambda topic, _: topics.append(topic))
    for _, _, stamps, arrival in stream:
        parts += timebase.push(stamps[None], clock(stamps), arrival, unix=-1.7e9)
    parts += timebase.flush()
    return np.hstack([stamps - sound[0] for sound, stamps in parts]), topics, timebase


def place(stamp, came, timebase):
    return MarkerClock(lambda *_: None).place(stamp, came, came, -1.7e9, timebase)


@pytest.mark.parametrize("burst", [0.016, 0.5])
@pytest.mark.parametrize("style", ["exact", "equal", "backdated", "noisy"])
def test_a_sound_clock_is_left_alone_through_jitter_and_loss(burst, style):
    moved, topics, timebase = follow(
        bursts(300, burst=burst, style=style, jitter=0.008, lose=range(9000, 9900))
    )
    assert not moved.any()
    assert topics == []
    assert not timebase.drifting


@given(
    st.sampled_from([-1e5, -2.0, -0.2, 0.2, 1.0, 3600.0]),
    st.floats(1003, 1008),
    st.sampled_from([0.016, 0.5]),
    st.sampled_from(["exact", "equal"]),
)
def test_a_step_is_taken_out(step, at, burst, style):
    stream = bursts(12, burst=burst, style=style, jitter=0.001)
    moved, topics, _ = follow(stream, lambda stamps: stamps + step * (stamps > at))
    assert np.abs(moved).max() < 0.004
    assert topics == ["step"]


def test_stamps_that_wander_by_200_ppm_are_noticed():
    _, _, timebase = follow(bursts(120, style="exact"), lambda stamps: stamps + (stamps - 1000) * 2e-4)
    assert timebase.drifting


def test_a_recording_played_fast_keeps_its_stamps_its_gaps_and_its_markers():
    stream = bursts(100, burst=0.1, style="exact", lose=range(2000, 2750))
    fast = [(*burst[:3], 1000 + (burst[3] - 1000) / 5) for burst in stream]
    moved, _, timebase = follow(fast)
    assert not moved.any()
    assert not timebase.drifting
    assert place(1099.0, 1020.0, timebase) == 1099.0


def test_a_marker_on_no_known_clock_is_placed_when_it_came():
    _, _, timebase = follow(bursts(3, style="exact"))
    assert place(12.5, 1003.0, timebase) == 1003.0
