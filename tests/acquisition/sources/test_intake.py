import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.signal import Chunk
from acquisition.sources.boards.catalogue import COUNTERS
from acquisition.sources.channel_choice import Channel, ChannelChoice, choose
from acquisition.sources.intake import Intake
from tests.support.cyton import numbered


def take_in(data, stamps, numbers=None, unit="uV"):
    layout = choose("Test", [Channel(f"C{i}", unit=unit) for i in range(len(data))], ChannelChoice())
    intake = Intake("Test", 250.0, layout, None if numbers is None else COUNTERS["cyton"])
    for start in range(0, len(stamps), 10):
        part = slice(start, start + 10)
        intake.push(data[:, part], stamps[part], None if numbers is None else numbers[part])
    intake.flush()
    messages = intake.take()
    chunks = [message for message in messages if isinstance(message, Chunk)]
    warnings = " ".join(message.message for message in messages if not isinstance(message, Chunk))
    return np.hstack([chunk.data for chunk in chunks]), intake.stats, warnings


def eeg(indices, channels=4):
    return np.array([numbered(index, channels) for index in indices]).T


@given(st.integers(300, 600), st.integers(1, 40), st.booleans(), st.sampled_from([2, 8]))
def test_a_run_of_samples_sent_again_is_dropped(at, length, counted, channels):
    indices = np.r_[:at, at - length : 900]
    data, stats, _ = take_in(eeg(indices, channels), 10 + indices / 250, indices % 256 if counted else None)
    assert data[0].tolist() == list(range(900))
    assert (stats.lost, stats.doubled) == (0, length)


def test_doubles_with_fresh_stamps_are_told_by_there_being_no_time_for_them():
    indices = np.r_[:500, 490:900]
    stamps = 10 + np.r_[np.arange(500), np.full(10, 499.2), np.arange(500, 900)] / 250
    data, stats, _ = take_in(eeg(indices), stamps)
    assert data[0].tolist() == list(range(900))
    assert stats.doubled == 10


@pytest.mark.parametrize("counted", [False, True])
def test_a_railed_signal_is_not_taken_for_doubles(counted):
    indices = np.arange(1000)
    stamps = 10 + (indices // 10 + 1) / 25
    data, stats, warnings = take_in(np.full((8, 1000), 187500.0), stamps, indices % 256 if counted else None)
    assert data.shape == (8, 1000)
    assert stats.doubled == 0
    assert "Flat" in warnings


def test_microvolts_that_are_called_volts():
    data, _, warnings = take_in(eeg(range(500)), 10 + np.arange(500) / 250, unit="V")
    np.testing.assert_allclose(data, eeg(range(500)), rtol=1e-5)
    assert "look like microvolts" in warnings


def test_values_beyond_any_scale_are_missing():
    sent = eeg(range(500))
    sent[1, 7], sent[2] = 1e300, np.inf
    data, _, warnings = take_in(sent, 10 + np.arange(500) / 250)
    assert np.isnan(data).sum(axis=1).tolist() == [0, 1, 500, 0]
    assert "(NaN) on C1, C2" in warnings


@pytest.mark.parametrize(
    ("board", "numbers", "steps"),
    [
        ("cyton", [254, 255, 0, 3, 3], [1, 1, 1, 3, 0]),
        ("cyton-daisy", [252, 254, 0, 4], [1, 1, 1, 2]),
        ("ganglion", [199, 199, 200, 200, 0, 101, 101, 103, 103], [1, 1, 1, 1, 1, 1, 1, 3, 1]),
        ("ganglion", [99, 99, 0, 0, 3, 3], [1, 1, 1, 1, 5, 1]),
    ],
)
def test_packet_numbers(board, numbers, steps):
    assert COUNTERS[board].steps(np.array(numbers, float), None).tolist() == steps
