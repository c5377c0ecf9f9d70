import threading
import time
from contextlib import closing

import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.events import Flash, Stop
from acquisition.publisher import Publisher
from acquisition.signal import Chunk, StreamInfo
from acquisition.sources.lsl.source import LslSource
from tests.support.listener import Listener, wait_for_end, wait_until
from tests.support.lsl_sender import Sender, unique_name

INFO = StreamInfo("recording", ("Cz", "P<z> & é"), 240.0, simulated=True)


def eeg(start, seconds):
    count = round(seconds * INFO.rate)
    data = np.random.default_rng(0).normal(0, 20, (2, count)).astype(np.float32)
    return Chunk(data, start + np.arange(count) / INFO.rate)


@pytest.mark.parametrize("speed", [1.0, float("inf")])
def test_recordings_arrive_as_they_were_written_with_the_stop_last(speed):
    name = unique_name() + " it's"
    with (
        closing(Publisher(name, INFO, speed=speed)) as publisher,
        Listener(LslSource(name, markers=name)) as heard,
    ):
        publisher.wait_for_listeners(lambda: False)
        start = time.perf_counter()
        first, second = eeg(start, 60), eeg(start + 63.0017, 60)
        flashes = [Flash(start + moment, ("A", "_"), 0) for moment in (0.0, 30.5, 100.25)]
        stop = Stop(second.times[-1])
        for message in (*flashes, stop, first, second):
            publisher.write(message)
        publisher.close()
        wait_for_end(heard.thread)
    assert heard.source.info == StreamInfo(name, INFO.channels, INFO.rate, simulated=True)
    np.testing.assert_array_equal(heard.data, np.hstack([first.data, second.data]))
    np.testing.assert_array_equal(heard.times, np.hstack([first.times, second.times]))
    assert heard.of(Flash) == flashes
    assert heard.messages[-1] == stop
    assert heard.source.stats.rate == pytest.approx(240)


def test_a_stop_gives_up_on_eeg_that_never_comes_and_a_time_of_zero_is_kept():
    name = unique_name()
    with (
        closing(Publisher(name, INFO, speed=4)) as publisher,
        Listener(LslSource(name, markers=name)) as heard,
    ):
        for message in (eeg(0.0, 1), Flash(0.0), Stop(50.0)):
            publisher.write(message)
        wait_for_end(heard.thread)
    assert heard.samples == 240
    assert [heard.times[0], heard.of(Flash)[0].time] == pytest.approx([0, 0], abs=1e-9)
    assert heard.messages[-1] == Stop(50.0)


def test_a_fast_publisher_that_starts_again_goes_on_after_the_times_it_gave():
    name = unique_name()
    with closing(Publisher(name, INFO, speed=50)) as old, Listener(LslSource(name, markers=name)) as heard:
        old.write(eeg(time.perf_counter(), 100))
        wait_until(lambda: heard.samples == 24000)
        old.close()
        with closing(Publisher(name, INFO, speed=50)) as new:
            new.wait_for_listeners(lambda: False)
            chunk = eeg(time.perf_counter(), 2)
            for message in (Flash(chunk.times[100]), chunk, Stop(chunk.times[-1])):
                new.write(message)
            wait_for_end(heard.thread)
    assert heard.samples == 24480
    assert heard.of(Flash)[0].time == pytest.approx(heard.times[24100], abs=1e-6)


def test_markers_alone_go_with_another_programs_eeg():
    name = unique_name()
    with (
        Sender() as sender,
        closing(Publisher(name, None)) as publisher,
        Listener(LslSource(sender.name, markers=name)) as heard,
    ):
        heard.wait_for_samples(1)
        flash = Flash(sender.taken[-1])
        for message in (eeg(0.0, 1), flash, Stop(flash.time + 0.5)):
            publisher.write(message)
        wait_for_end(heard.thread)
    assert heard.of(Flash) == [flash]
    assert heard.times[-1] > flash.time + 0.49


def test_waiting_ends_with_an_eeg_listener_alone_or_when_told_to():
    name = unique_name()
    with closing(Publisher(name, INFO)) as publisher:
        publisher.wait_for_listeners(lambda: True)
        waiting = threading.Thread(target=publisher.wait_for_listeners, args=(lambda: False,), daemon=True)
        waiting.start()
        waiting.join(0.2)
        assert waiting.is_alive()
        with closing(LslSource(name)):
            wait_until(lambda: not waiting.is_alive())


@pytest.mark.parametrize("name", ["", " ", "two\nlines"])
def test_a_name_that_lsl_cannot_carry(name):
    with pytest.raises(UserError, match="name of an LSL stream"):
        Publisher(name, INFO)
