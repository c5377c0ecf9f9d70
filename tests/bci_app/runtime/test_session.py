import threading

import numpy as np
import pytest
import pyxdf

from acquisition.errors import UserError
from acquisition.events import Decision
from acquisition.files.read import read_recording
from bci_app.runtime.monitor import LiveAverages, Traces
from bci_app.tasks.paradigms import speller_task
from bci_app.workflows.live.sessions import recorded_model, replay_session
from tests.support.runs import simulated, simulated_session


def spelling(path, model, text="HI", **options):
    setup = simulated(path, seed=3, **options)
    return setup, simulated_session(setup, "speller", speller_task(setup.settings, text, seed=3), model)


@pytest.fixture(scope="module")
def live_run(tmp_path_factory, model):
    """Made with real threads on the wall clock, so its timing differs every time."""
    setup, session = spelling(tmp_path_factory.mktemp("live") / "run.xdf", model, "HIT", speed=5)
    return setup, session.run()


@pytest.mark.parametrize(
    ("speed", "chunk"), [(np.inf, 1), (np.inf, 7), (np.inf, 5000), (np.inf, None), (30, 33)]
)
def test_a_replay_gives_the_live_decisions_exactly(live_run, speed, chunk):
    setup, live = live_run
    recording = read_recording(live.recording)
    replayed = replay_session(recording, recorded_model(recording), setup.settings, speed, chunk).run()
    assert len(live.decisions) >= 3
    assert replayed.decisions == live.decisions == [e for e in recording.events if isinstance(e, Decision)]
    assert (replayed.text, replayed.cues) == (live.text, live.cues)


def test_pyxdf_opens_the_recording(live_run):
    streams, _ = pyxdf.load_xdf(live_run[1].recording)
    assert sorted(stream["info"]["type"][0] for stream in streams) == ["EEG", "Markers"]
    assert all(len(stream["time_stamps"]) > 30 for stream in streams)


def test_the_same_seed_gives_the_same_run(tmp_path, model):
    first, second = (
        spelling(tmp_path / name, model, stopping={"repetitions": 8})[1].run() for name in ("a.xdf", "b.xdf")
    )
    assert first.decisions == second.decisions
    assert first.text == "HI"


def test_the_decoder_is_never_told_the_answer(tmp_path, model):
    _, session = spelling(tmp_path / "run.xdf", model)
    scored = []
    session.listeners.append(lambda news: scored.append(news.flash) if hasattr(news, "flash") else None)
    session.run()
    assert {flash.target for flash in scored} == {None}


def test_a_failing_thread_ends_the_run_and_the_recording_opens(tmp_path, model):
    _, session = spelling(tmp_path / "run.xdf", model, speed=10)
    feed, began = session.decoder.results_of, session.clock.now()
    session.decoder.results_of = lambda message: feed(message) if session.clock.now() < began + 3 else 1 / 0
    with pytest.raises(UserError, match=r"decoder thread failed: ZeroDivisionError.*run\.xdf"):
        session.run()
    assert not {"acquisition", "decoder", "recorder"} & {thread.name for thread in threading.enumerate()}
    assert np.ptp(read_recording(tmp_path / "run.xdf").times) > 2.5


def test_the_monitor_follows_the_run(tmp_path, model):
    _, session = spelling(tmp_path / "run.xdf", model, stopping={"repetitions": 8})
    traces, tally = Traces(session.source.info), LiveAverages(8, model.header.epoch.bins)
    session.sinks.append(traces)
    session.listeners.append(tally)
    session.run()
    assert 2 < traces.latest.std() < 30
    assert tally.trial.items[tally.posterior.argmax()] == session.outcome.decisions[-1].item
    assert tally.counts[0] > 3 * tally.counts[1] > 0
