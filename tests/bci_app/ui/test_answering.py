"""A carer who comes to the bell stops the bell, and the person keeps the program."""

from contextlib import closing

import pytest
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtTest import QTest

from bci_app.config.settings import load_settings
from bci_app.tasks.paradigms import speller_task
from bci_app.tasks.sitting.alarm import Alarm
from bci_app.tasks.sitting.causes import CALLED, SNOOZE, causes
from bci_app.tasks.sitting.machine import Input, Machine, State
from bci_app.tasks.speller.paradigm import PARADIGM
from bci_app.ui.check_window import CheckWindow
from bci_app.ui.windows import Windows
from bci_app.workflows.live.connection import open_connection
from bci_app.workflows.live.sessions import live_session
from bci_app.workflows.live.sitting import Sitting
from tests.support.runs import simulated

ESC = Qt.Key.Key_Escape


@pytest.fixture
def windows():
    with closing(Windows(load_settings())) as windows:
        yield windows


def test_esc_twice_ends_a_call_and_not_the_sitting(windows, model, tmp_path):
    setup, machine, hints = simulated(tmp_path / "run.xdf", speed=3), Machine(State.TALKING, 120), []

    def carer():
        if machine.state is State.CALLING and windows.presenter.scene.notice and not hints:
            hints.append(windows.presenter.scene.hint)
            for _ in range(2):
                QTest.keyClick(windows.presenter.window, ESC)

    with open_connection(setup.source) as link, Sitting(setup, windows, link, machine) as sitting:
        machine.take(Input.READY)
        machine.take(Input.CALL)
        stage = sitting.stage(speller_task(setup.settings), PARADIGM)
        session = live_session(setup, link, "speller", stage, model)
        session.time_limit = 9
        session.on_scene.append(lambda: QTimer.singleShot(0, carer))
        outcome = sitting.run(session)
        assert (machine.state, sitting.alarm.ringing) == (State.TALKING, None)
    assert outcome.finished and "Esc" not in hints[0]


def test_esc_in_the_electrode_check_only_stops_its_bell(windows):
    with open_connection(simulated(None, speed=3).source) as link:
        alarm = Alarm(link.clock, causes(60), SNOOZE, lambda call: None)
        alarm.raise_cause(CALLED)
        window = CheckWindow(link, None, "spelling", alarm)
        QTimer.singleShot(200, lambda: QTest.keyClick(window.windowHandle(), ESC))
        assert window.run().channels
    assert not alarm.ringing


def test_an_error_rings_until_the_carer_has_seen_it(windows, monkeypatch):
    monkeypatch.setattr(Windows, "_unattended", False)
    shown, heard = [], []

    def carer():
        shown.append(windows.presenter.scene.alert)
        QTest.mouseClick(windows.presenter.window, Qt.MouseButton.LeftButton)

    with open_connection(simulated(None).source) as link:
        alarm = Alarm(link.clock, causes(60), SNOOZE, lambda call: heard.append(call.reason))
        with windows.attending(alarm):
            QTimer.singleShot(300, carer)
            windows.summon_carer("The disk is full.")
    assert heard == ["fault", "over"] and "The disk is full." in shown[0]


def test_a_call_outlasts_the_exercise_in_which_it_was_made(windows, monkeypatch):
    monkeypatch.setattr(Windows, "_unattended", False)
    with open_connection(simulated(None).source) as link:
        alarm = Alarm(link.clock, causes(60), SNOOZE, lambda call: None)
        with windows.attending(alarm):
            alarm.raise_cause(CALLED)
            QTimer.singleShot(
                300, lambda: QTest.mouseClick(windows.presenter.window, Qt.MouseButton.LeftButton)
            )
    assert not alarm.ringing and windows.presenter.scene.alert == "Please come"
