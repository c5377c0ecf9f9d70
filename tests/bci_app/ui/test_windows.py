import math
import re
import subprocess
from contextlib import closing
from unittest.mock import Mock

import numpy as np
import pytest
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtTest import QTest

from acquisition.clock import VirtualClock
from acquisition.errors import UserError
from acquisition.events import Flash
from acquisition.files.read import read_recording
from bci_app.config.profiles import Profile
from bci_app.config.settings import BESIDE_PLOTS, load_settings
from bci_app.tasks.paradigms import speller_task
from bci_app.tasks.sitting.alarm import Alarm
from bci_app.tasks.speller.paradigm import calibration_task
from bci_app.ui import platform as display
from bci_app.ui.check_window import CheckWindow
from bci_app.ui.windows import Windows
from bci_app.workflows.live.connection import open_connection
from bci_app.workflows.live.interfaces import Stopped
from bci_app.workflows.live.sessions import replay_session
from bci_app.workflows.replay import run_replay
from tests.support.listener import wait_until
from tests.support.runs import bci, finish, picks, simulated, simulated_session, spawn


@pytest.fixture
def windows():
    with closing(Windows(load_settings(base=BESIDE_PLOTS))) as windows:
        yield windows


def press(windows, key):
    QTest.keyClick(windows.presenter.window, key)


def test_esc_stops_the_flashes_at_once(windows, tmp_path):
    setup = simulated(tmp_path / "run.xdf", speed=3)
    session = simulated_session(setup, "calibration", calibration_task(setup.settings))
    session.listeners.append(lambda _: session.outcome.flashes == 5 and press(windows, Qt.Key.Key_Escape))
    outcome = windows.run(session)
    assert (outcome.finished, outcome.flashes, windows.presenter.scene.lit) == (False, 5, ())
    assert len(read_recording(outcome.recording).flashes) == 5


def test_the_warning_comes_first_and_counts_only_once_sat_through(windows):
    QTimer.singleShot(0, lambda: press(windows, Qt.Key.Key_Escape))
    with pytest.raises(Stopped):
        windows.warn_of_flashing(Profile())
    assert "photosensitive epilepsy" in windows.presenter.scene.alert
    assert not Profile().warned_of_flashing


def test_a_replay_pauses_and_changes_speed(windows, calibration, model):
    session = replay_session(calibration, model, load_settings(), 8.0)
    speeds = []

    def operate():
        for key in (Qt.Key.Key_Space, Qt.Key.Key_Space, Qt.Key.Key_Right, Qt.Key.Key_Escape):
            press(windows, key)
            speeds.append(session.clock.speed)

    session.listeners.append(lambda news: isinstance(news, Flash) and not speeds and operate())
    windows.run(session)
    assert speeds == [0, 8, 16, 16]


def test_a_replay_shows_the_time_and_seeks_both_ways_to_the_same_selections(windows, calibration, model):
    straight = replay_session(calibration, model, load_settings(), math.inf).run()
    shown = []

    def operate():
        if not (time := re.match(r"\s*(\d:\d\d) / \d:\d\d", windows.presenter.scene.hint)):
            return
        shown.append(time[1][:3])
        press(windows, Qt.Key.Key_PageUp if len(shown) == 1 else Qt.Key.Key_PageDown)

    timer = QTimer()
    timer.timeout.connect(operate)
    timer.start(300)
    outcome = run_replay(windows, [calibration], model, load_settings(), 0.25, skip=61)
    timer.stop()
    assert list(dict.fromkeys(shown))[:2] == ["1:0", "0:5"]
    assert outcome.finished and outcome.decisions == straight.decisions


def test_a_break_counts_down_and_ends_by_itself(windows):
    windows.take_break(2)
    assert "A break" in windows.presenter.scene.alert and "in 1 s" in windows.presenter.scene.hint


def test_an_error_on_the_gui_thread_still_closes_the_recording(windows, tmp_path):
    setup = simulated(tmp_path / "run.xdf", speed=5)
    session = simulated_session(setup, "calibration", calibration_task(setup.settings))
    QTimer.singleShot(100, lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        windows.run(session)
    assert not read_recording(tmp_path / "run.xdf").warnings


@pytest.mark.only_on("linux")
def test_a_missing_library_gets_its_install_line(monkeypatch):
    monkeypatch.setitem(display.ANY_PLATFORM, "libabsent.so.9", "libabsent9")
    with pytest.raises(UserError, match=r"sudo apt-get install libabsent9\n"):
        display.check_libraries()


def test_the_demo_in_a_real_window(x_display, tmp_path):
    Profile("demo").note_warned_of_flashing()
    with spawn(
        "demo", "--text", "HI", "--speed", 3, "--record", tmp_path / "run.xdf", "--json", env=x_display
    ) as run:
        demo = finish(run)
    assert len(demo["selections"]) >= 2
    assert picks(bci("replay", tmp_path / "run.xdf", "--headless")) == picks(demo)
    flashes = [flash.time for flash in read_recording(tmp_path / "run.xdf").flashes]
    assert np.diff(flashes).min() > 0.07


def test_a_real_esc_key_stops_a_full_screen_run(x_display, model_file, tmp_path):
    Profile().note_warned_of_flashing()
    path = tmp_path / "run.xdf"
    words = ("--source", "sim", "--seconds", 200, "--model", model_file, "--record", path, "--json")
    with spawn("spell", *words, env=x_display) as run:
        wait_until(lambda: path.exists() and path.stat().st_size > 70_000)
        subprocess.run(["xdotool", "mousemove", "300", "300", "key", "Escape"], env=x_display, check=True)
        assert not finish(run)["finished"]


def test_closing_the_window_ends_the_run_and_its_recording(windows, tmp_path):
    setup = simulated(tmp_path / "run.xdf", speed=5)
    session = simulated_session(setup, "calibration", calibration_task(setup.settings))
    QTimer.singleShot(300, windows.presenter.window.close)
    assert not windows.run(session).finished
    assert not read_recording(tmp_path / "run.xdf").warnings


def test_the_check_lets_a_good_signal_through_and_can_be_cancelled(windows):
    with open_connection(simulated(None, speed=5).source) as connection:
        window = CheckWindow(connection, None, before="calibration")
        assert not window.run().faulty
        assert window.summary.text() == "All electrodes are good."
        window = CheckWindow(connection, None, before="calibration")
        QTimer.singleShot(0, lambda: QTest.keyClick(window, Qt.Key.Key_Escape))
        with pytest.raises(Stopped):
            window.run()


def test_esc_between_the_mouse_and_the_speller_stops_the_speller(model, monkeypatch):
    keys = []
    desktop = Mock(escape_pressed=lambda: bool(keys and keys.pop()))
    monkeypatch.setattr("bci_app.ui.presenting.stop_key.open_desktop", lambda _: desktop)
    setup = simulated(None)

    def turn(seconds):
        session = simulated_session(setup, "speller", speller_task(setup.settings), model)
        session.time_limit = seconds
        return windows.run(session)

    alarm = Alarm(VirtualClock(), [], 0, print)
    with closing(Windows(setup.settings, leisurely=False)) as windows, windows.attending(alarm):
        assert turn(0.1).finished
        keys.append("Esc")
        wait_until(lambda: not keys, 5)
        assert not turn(20).finished
    desktop.close.assert_called_once()
