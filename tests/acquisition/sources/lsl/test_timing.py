import time

import numpy as np
import pylsl
import pytest

from acquisition.events import Flash, Notice, encode
from acquisition.sources.lsl.source import LslSource
from tests.support.listener import Listener, spread
from tests.support.lsl_sender import Sender, marker_outlet, unique_name


def on_arrival(taken):
    return np.full(len(taken), pylsl.local_clock())


def backdated(taken):
    return pylsl.local_clock()


@pytest.mark.parametrize(("burst", "stamp"), [(0.016, backdated), (0.5, on_arrival)])
def test_bursts_with_equal_or_backward_stamps(burst, stamp):
    with Sender(burst=burst, stamp=stamp) as sender, Listener(LslSource(sender.name)) as heard:
        heard.wait_for_samples(1000)
    np.testing.assert_array_equal(np.diff(heard.indices), 1)
    assert heard.gaps == []
    assert spread(heard.errors(sender.taken)) < 0.004


def test_a_stream_that_says_256_and_gives_250():
    with (
        Sender(rate=256, true_rate=250, stamp=backdated) as sender,
        Listener(LslSource(sender.name)) as heard,
    ):
        heard.wait_until(lambda: heard.warnings("says 256 Hz but gives 250 Hz"))
    assert heard.source.stats.rate == pytest.approx(250, abs=0.5)
    assert spread(heard.errors(sender.taken)) < 0.004


def test_lost_samples_leave_a_step_and_doubled_ones_are_dropped():
    lose, double = [100, 400, *range(500, 550)], [50, 300, 301, 302, 560]
    with Sender(lose=lose, double=double) as sender, Listener(LslSource(sender.name)) as heard:
        heard.wait_for_samples(600)
    assert heard.indices[:600].tolist() == sorted(set(range(652)) - set(lose))
    assert heard.gaps == [101, 401, 550]
    assert np.abs(heard.errors(sender.taken)).max() < 0.001
    assert (heard.source.stats.lost, heard.source.stats.doubled) == (52, 5)
    assert len(heard.warnings("lost")) == len(heard.warnings("twice")) == 1


def test_unix_time_and_steps_of_the_wall_clock_move_eeg_and_markers_alike():
    offset = time.time() - pylsl.local_clock()
    markers, flashed = marker_outlet(name := unique_name()), []
    with (
        Sender(stamp=lambda taken: taken + offset) as sender,
        Listener(LslSource(sender.name, markers=name)) as heard,
    ):
        for step in (0, 3600, -0.4):
            offset += step
            goal = len(sender.taken) + 350
            heard.wait_until(lambda goal=goal: heard.samples > goal)
            flashed.append(time.perf_counter())
            markers.push_sample([encode(Flash(0))], flashed[-1] + offset)
        heard.wait_until(lambda: len(heard.of(Flash)) == 3)
    np.testing.assert_array_equal(np.diff(heard.indices), 1)
    assert np.abs(heard.errors(sender.taken)).max() < 0.004
    assert [flash.time for flash in heard.of(Flash)] == pytest.approx(flashed, abs=0.004)
    assert heard.warnings("Unix time")
    assert heard.warnings("clock jump by +3600.00 s")


def test_a_clock_of_the_devices_own_that_resets():
    zero = pylsl.local_clock() + 5000
    markers = marker_outlet(name := unique_name())
    with (
        Sender(stamp=lambda taken: taken - zero) as sender,
        Listener(LslSource(sender.name, markers=name)) as heard,
    ):
        heard.wait_for_samples(300)
        zero = pylsl.local_clock() - 1
        heard.wait_for_samples(400)
        markers.push_sample([encode(Flash(0))], flashed := pylsl.local_clock())
        heard.wait_until(lambda: heard.of(Flash))
    assert spread(heard.errors(sender.taken)) < 0.004
    assert heard.of(Flash)[0].time == pytest.approx(flashed, abs=0.001)
    assert heard.warnings("clock of its own")
    assert heard.warnings("clock jump")


def test_stamps_counted_from_a_wrong_rate_are_given_up():
    start = []

    def counted(taken):
        start.append(taken[0])
        return start[0] + (taken - start[0]) * 250 / 256

    with Sender(rate=256, true_rate=250, stamp=counted) as sender, Listener(LslSource(sender.name)) as heard:
        heard.wait_until(lambda: heard.warnings("drift"))
        given_up = len(sender.taken)
        heard.wait_for_samples(500)
    errors = heard.errors(sender.taken)[heard.indices > given_up]
    # By now the stamps are a quarter of a second out.
    assert np.abs(errors).max() < 0.06


def test_markers_come_before_their_eeg_and_foreign_ones_are_mentioned_once():
    markers = marker_outlet((name := unique_name()) + "-markers")
    with Sender(name, burst=0.5) as sender, Listener(LslSource(name, markers=name)) as heard:
        for foreign in ("S 12", b"\xff\xfe", '{"type": "other"}'):
            markers.push_sample([foreign])
        markers.push_sample([encode(Flash(0, ("A",)))], flashed := pylsl.local_clock())
        heard.wait_until(lambda: heard.samples and heard.of(Flash))
    (flash,) = heard.of(Flash)
    assert flash.items == ("A",)
    assert flash.time == pytest.approx(flashed, abs=0.001)
    assert np.abs(heard.errors(sender.taken)).max() < 0.001
    assert len([notice for notice in heard.of(Notice) if "ignored" in notice.message]) == 1
