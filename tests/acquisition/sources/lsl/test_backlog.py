import numpy as np
import pytest

from acquisition.events import Flash, encode
from tests.support.scripted_lsl import UNIX, Script
from tests.support.stamps import bursts

# The last two are as far off as a backlog is long, or less, so that old samples look new.
CLOCKS = {"lsl": 0.0, "unix": UNIX, "own": -900.0, "ahead": 12.0, "a little ahead": 6.0}
WARNINGS = {"lsl": [], "unix": ["Unix time"]}


def eeg(seconds, clock=0.0, start=0.0, **options):
    for indices, true, stamps, arrival in bursts(seconds, **{"style": "exact", "burst": 0.05} | options):
        yield indices + round(start * 250), true + start, stamps + start + clock, arrival + start


def flashes(times, clock):
    return [(encode(Flash(0)), time + clock, time + 0.001) for time in times]


def clock_warnings(script):
    return [
        warning for warning in script.heard.notices("warning") if "clock" in warning or "stamp" in warning
    ]


def assert_timed(script, clock):
    assert np.abs(script.errors).max() < (0.001 if clock in WARNINGS else 0.01)
    expected = WARNINGS.get(clock, ["clock of its own"])
    assert len(clock_warnings(script)) == len(expected)
    assert all(script.heard.warnings(words) for words in expected)


@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize(("pause", "before"), [("idle", 0), ("freeze", 0), ("freeze", 0.15), ("freeze", 0.6)])
def test_a_backlog_at_the_start(monkeypatch, clock, pause, before):
    script = Script(monkeypatch, eeg(16, CLOCKS[clock]))
    script.read(before)
    getattr(script, pause)(12)
    script.read(3)
    np.testing.assert_array_equal(script.heard.indices, np.arange(script.heard.samples))
    assert script.heard.samples > 14 * 250
    assert_timed(script, clock)


@pytest.mark.parametrize("clock", ["lsl", "own"])
def test_backlogs_between_short_sessions(monkeypatch, clock):
    script = Script(monkeypatch, eeg(70, CLOCKS[clock], lose=range(3000, 3100)))
    for seconds in (1, 0.001, 0.001, 0.001, 0.001, 3):
        script.read(seconds)
        script.end_session()
        script.idle(10)
    assert np.abs(script.errors).max() < 0.01
    assert not script.heard.warnings("drift") + script.heard.warnings("jump")


@pytest.mark.parametrize("clock", ["lsl", "own"])
def test_a_first_session_that_ends_before_its_backlog_has_cleared(monkeypatch, clock):
    script = Script(monkeypatch, eeg(20, CLOCKS[clock]))
    script.freeze(12)
    script.read(0.001)
    script.end_session()
    script.idle(2)
    script.read(5)
    assert script.heard.times[-1] > 1018
    assert np.abs(script.errors).max() < 0.01


def test_a_recording_played_fast_is_not_waited_for_to_catch_up(monkeypatch):
    script = Script(monkeypatch, ((*burst, 1000 + (came - 1000) / 5) for *burst, came in eeg(60)))
    script.read(12.1)
    assert script.heard.samples == 60 * 250
    assert_timed(script, "lsl")


@pytest.mark.parametrize("clock", ["lsl", "own"])
def test_a_backlog_after_reconnecting(monkeypatch, clock):
    script = Script(monkeypatch, eeg(4, CLOCKS[clock]))
    script.read(3)
    script.restart_sender(eeg(20, CLOCKS[clock] / 2, start=4))
    script.freeze(13)
    script.read(3)
    assert script.heard.times[-1] > 1018
    assert_timed(script, clock)


@pytest.mark.parametrize("clock", ["lsl", "own"])
def test_a_backlog_from_a_sender_that_has_fallen_silent_for_a_while(monkeypatch, clock):
    script = Script(monkeypatch, eeg(30, CLOCKS[clock], lose=range(750, 23 * 250)))
    script.idle(20)
    script.read(2)
    assert script.heard.samples == 750
    script.read(5)
    # With a clock of its own, nothing tells when the sender fell silent.
    assert np.abs(script.errors[0 if clock == "lsl" else 750 :]).max() < 0.01


@pytest.mark.parametrize("step", [-3600, -2, 2, 3600])
def test_a_step_of_the_clock_within_a_backlog(monkeypatch, step):
    script = Script(monkeypatch, ((i, t, s + step * (t > 1009), a) for i, t, s, a in eeg(22)))
    script.read(4)
    script.freeze(12)
    script.read(4)
    assert np.abs(script.errors).max() < 0.01
    assert script.heard.warnings("clock jump")


def test_a_reader_that_is_always_late_still_gets_its_samples(monkeypatch):
    script = Script(monkeypatch, eeg(20))
    for _ in range(20):
        script.idle(0.73)
        script.read(0.0001)
    assert script.heard.samples > 10 * 250
    assert_timed(script, "lsl")


@pytest.mark.parametrize(
    ("eeg_clock", "marker_clock"), [("lsl", "lsl"), ("lsl", "unix"), ("own", "own"), ("own", "lsl")]
)
@pytest.mark.parametrize("before", [0, 3])
def test_markers_in_a_backlog_keep_their_times(monkeypatch, eeg_clock, marker_clock, before):
    times = np.arange(1000.5, 1037, 0.5)
    script = Script(monkeypatch, eeg(40, CLOCKS[eeg_clock]), markers=flashes(times, CLOCKS[marker_clock]))
    script.read(before)
    script.freeze(30)
    script.read(8 - before)
    assert [flash.time for flash in script.heard.of(Flash)] == pytest.approx(times, abs=0.01)
    assert not script.heard.warnings("marker stream")


def test_markers_on_no_known_clock_are_timed_by_arrival_with_a_warning(monkeypatch):
    times = np.arange(1001.0, 1018)
    script = Script(monkeypatch, eeg(20), markers=flashes(times, -777))
    script.read(3)
    script.freeze(12)
    script.read(4)
    assert [flash.time for flash in script.heard.of(Flash)] == pytest.approx(times, abs=0.06)
    assert len(script.heard.warnings("no known clock")) == 1


def test_old_markers_that_fit_two_clocks_are_warned_of(monkeypatch):
    script = Script(monkeypatch, eeg(16, 6.0), markers=flashes([1002.0], 6.0))
    script.freeze(12)
    script.read(3)
    assert script.heard.warnings("too late to tell its clock")


def test_stamps_that_are_always_old_are_believed_with_a_warning(monkeypatch):
    script = Script(monkeypatch, eeg(12, -2.6))
    script.read(11)
    assert np.median(script.errors) == pytest.approx(-2.6)
    assert len(script.heard.warnings("2.60 s old")) == 1


def test_stamps_from_the_future_are_given_up(monkeypatch):
    script = Script(monkeypatch, eeg(15, 0.3))
    script.read(14)
    assert np.abs(script.errors[-500:]).max() < 0.01
    assert script.heard.warnings("timed from when it arrives")
