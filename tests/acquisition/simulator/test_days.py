import numpy as np

from acquisition.simulator.days import Cap, on_day
from acquisition.simulator.eeg import SimulatedEeg
from acquisition.simulator.participants import PARTICIPANTS
from acquisition.simulator.scalp import CHANNELS

PERSON = PARTICIPANTS["average"]


def test_day_0_changes_nothing_and_later_days_differ():
    data = np.random.default_rng(0).normal(size=(8, 9))
    assert on_day(PERSON, 0) == PERSON and np.array_equal(Cap(8, 0, 0).pick_up(data), data)
    assert 0.01 < np.std([on_day(PERSON, day).p300.latency for day in range(1, 31)]) < 0.04
    assert 2 <= sum(Cap(8, day, 0).bad is not None for day in range(1, 31)) <= 12


def test_a_day_does_not_depend_on_how_many_samples_are_taken_at_a_time():
    for day in [day for day in range(31) if Cap(8, day, 0).bad is not None]:
        whole, pieces = (SimulatedEeg(PERSON, CHANNELS[:8], 256, 0, day) for _ in range(2))
        assert np.array_equal(whole.take(90), np.hstack([pieces.take(9) for _ in range(10)]))
