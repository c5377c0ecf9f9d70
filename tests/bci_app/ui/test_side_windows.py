"""The controls of the electrode check, the operator's views and a replay."""

from contextlib import closing

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel
from pyqtgraph import PlotWidget

from acquisition.clock import VirtualClock, WallClock
from acquisition.simulator.source import SimulatedSource
from bci_app.config.settings import load_settings
from bci_app.ui.application import application, spin
from bci_app.ui.plots.erp_view import ErpView
from bci_app.ui.plots.operator import OperatorView
from bci_app.ui.presenting.listener_view import Shown
from bci_app.ui.presenting.placement import Screens
from bci_app.ui.presenting.transport import Transport
from bci_app.ui.windows import Windows
from bci_app.workflows.live.connection import Connection
from bci_app.workflows.live.interfaces import Stopped
from bci_app.workflows.live.sessions import replay_session
from bci_app.workflows.oddball import ErpMonitor
from bci_app.workflows.start import run_speller
from tests.support.carer import choose, click, find, front, key, operate, until
from tests.support.runs import simulated

CHANNELS = 20  # more than a page of traces


@pytest.fixture
def check(monkeypatch):
    """Runs the electrode check, for far longer than any test waits."""
    monkeypatch.setattr("bci_app.ui.check_window.SECONDS", 100_000)  # Or a good signal goes on by itself.
    clock = VirtualClock()
    connection = Connection(SimulatedSource(clock, "good", channels=CHANNELS), clock)
    windows = Windows(load_settings())
    yield lambda before: windows.check(connection, 100_000, before)
    windows.close()


@pytest.fixture
def session(calibration, model):
    application()
    session = replay_session(calibration, model, load_settings(), 1.0)
    yield session
    session.close()


def show(view):
    view.show()
    spin(lambda: view.refresh() or not view.isVisible())


def traces_shown():
    ticks = front().findChild(PlotWidget).getAxis("left")._tickLevels[0]
    return [name for _, name in ticks]


def test_the_check_turns_its_pages_and_is_done(check):
    async def carer():
        assert len(traces_shown()) == 16
        page = find("Channels shown").itemText(1)
        await choose("Channels shown", page)
        assert f"{traces_shown()[0]} to {traces_shown()[3]}" == page
        await until(find("Done").isEnabled)
        await click("Done")
        assert not front()

    assert len(operate(lambda: check(""), carer()).channels) == CHANNELS


def test_the_check_before_a_task_starts_it(check):
    async def carer():
        await until(find("Start calibration").isEnabled)
        await click("Start calibration")
        assert not front()

    assert operate(lambda: check("calibration"), carer()).channels


def test_the_check_before_a_task_cancels_it(check):
    async def carer():
        await click("Cancel")
        assert not front()

    with pytest.raises(Stopped):
        operate(lambda: check("calibration"), carer())


def test_the_operator_picks_a_channel_and_pauses_and_speeds_up_a_replay(session):
    clock = WallClock()
    view = OperatorView(session)
    transport = Transport(clock, session.source.playhead)
    view.footer.addWidget(transport)
    escapes = []
    view.escaped.connect(lambda: escapes.append(True))

    async def carer():
        channel = session.decoder.channels[-1]
        await choose("Channel", channel)
        await until(lambda: channel in [label.text() for label in view.findChildren(QLabel)])
        await choose("Speed", "Speed 4×")
        assert clock.speed == 4
        await click("Pause")
        await choose("Speed", "Speed 0.5×")
        assert clock.speed == 0
        await click("Play")
        assert clock.speed == 0.5
        await click("Pause", "Place in the recording")
        assert clock.now() >= session.source.playhead.first + 9
        await until(lambda: transport.time.text()[:4] >= "0:10")
        await key(Qt.Key.Key_Escape)
        assert escapes == [True]

    operate(lambda: show(view), carer())


def test_esc_is_heard_in_the_view_of_the_response(session):
    view = ErpView(session, ErpMonitor(session.source.info))
    escapes = []
    view.escaped.connect(lambda: escapes.append(True))
    operate(lambda: show(view), key(Qt.Key.Key_Escape))
    assert escapes == [True]


@pytest.mark.parametrize("has_second_screen", [True, False])
def test_the_listeners_view_follows_a_run_and_shows_only_on_a_screen_of_its_own(
    model_file, monkeypatch, has_second_screen
):
    monkeypatch.setattr(Screens, "second", application().primaryScreen() if has_second_screen else None)
    setup = simulated(None, "good", display={"listener": True})
    with closing(Windows(setup.settings, leisurely=False)) as display:
        run_speller(setup, display, model_file, "QZ")
        assert display._listener.isVisible() == has_second_screen
        assert display._listener.shown in (Shown("listener_writing", "Q"), Shown("listener_writing", "QZ"))
    assert not display._listener.isVisible()
