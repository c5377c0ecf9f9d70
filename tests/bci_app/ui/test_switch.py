"""The switch on a real X desktop, where it is a key or a button that xdotool holds."""

import json
import sys
import threading
import time
from contextlib import closing

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QWindow
from PyQt6.QtTest import QTest

from acquisition.events import Kind
from bci_app.config.settings import SwitchSettings
from bci_app.output.own_escapes import OWN_CLICKS
from bci_app.ui.application import application
from bci_app.ui.switch import listening
from tests.support.ada import new_ada
from tests.support.desktop import Desktop
from tests.support.listener import wait_until
from tests.support.wearer import Wearer


def hold(desktop, seconds, switch="space"):
    down, up = ("mousedown", "mouseup") if switch.isdecimal() else ("keydown", "keyup")
    desktop.do(down, switch, "sleep", seconds, up, switch)


def teach(desktop, home, switch):
    for name in ("More", "Switch…"):
        desktop.click(home, name)
    x, y = wait_until(lambda: home().get("Save"))
    desktop.do("sleep", 0.5, "mousemove", x - 400, y)
    hold(desktop, 0.2, switch)
    time.sleep(0.5)  # It ignores bounces for a moment.
    desktop.click(home, "Save")
    desktop.click(home, "Back")
    wait_until(lambda: "Start" in home())


def calls(tmp_path):
    doorbell = tmp_path / "doorbell"
    return doorbell.read_text().split() if doorbell.exists() else []


def rings_on(sound_server):
    sound_server.forget()
    return wait_until(sound_server.rings)


@pytest.mark.parametrize("switch", ["space", "3"])
def test_with_no_headset_and_no_calibration_a_hold_calls_at_home_and_in_the_kiosk(
    sound_server, x_display, tmp_path, switch
):
    ada = new_ada(tmp_path)
    with Desktop(x_display, tmp_path) as desktop:
        home = desktop.open("home")
        teach(desktop, home, switch)
        hold(desktop, 3, switch)
        rings_on(sound_server)
        hold(desktop, 0.2, switch)
        desktop.click(home, "Stop the bell")
        sound_server.wait_for_silence()
        assert calls(tmp_path) == ["person"]
    with Desktop(x_display, tmp_path) as desktop:
        desktop.start(sys.executable, "-m", "bci_app.cli", "start", "--kiosk", f"--user={ada.name}")
        wait_until(lambda: desktop.area("bci-app kiosk"), 60)
        hold(desktop, 3, switch)
        rings_on(sound_server)
        hold(desktop, 0.2, switch)
        rings_on(sound_server)
        desktop.do("key", "Escape")
        sound_server.wait_for_silence()
        assert calls(tmp_path) == ["person"] * 2


def test_the_persons_own_drag_is_no_hold_of_a_switch_on_that_button():
    application()
    window = QWindow()
    window.show()
    held = threading.Event()
    with listening(SwitchSettings(input="button left", hold_s=1), held.set):
        with OWN_CLICKS.sending():
            QTest.mousePress(window, Qt.MouseButton.LeftButton)
            assert not held.wait(2)
        assert held.wait(20)
        QTest.mouseRelease(window, Qt.MouseButton.LeftButton)
    window.close()


@pytest.mark.timeout(400)
def test_in_a_sitting_it_takes_back_wakes_and_calls_with_the_headset_dead(
    ada, sound_server, x_display, tmp_path
):
    def text():
        path = ada.folder / "text.txt"
        return path.read_text().lower().strip() if path.exists() else ""

    with Desktop(x_display, tmp_path) as desktop:
        with closing(Wearer("headset", "keen")) as person:
            home = desktop.open("home")
            teach(desktop, home, "space")
            desktop.click(home, "More")
            desktop.click(home, "Start just once")
            person.write("qx")
            wait_until(lambda: text() == "qx")
            hold(desktop, 0.2)
            wait_until(lambda: text() == "q")
            person.select("<page:more>", "<pause>")
            wait_until(lambda: person.trial.kind is Kind.RESTING)
            hold(desktop, 0.2)
            wait_until(lambda: person.trial.kind is not Kind.RESTING)
        hold(desktop, 3)
        rings_on(sound_server)
        hold(desktop, 0.2)
        rings_on(sound_server)
        assert json.loads((ada.folder / "text.state.json").read_text())["state"] == "calling"
        desktop.do("mousemove", 600, 100, "click", 1)
        sound_server.wait_for_silence()
        desktop.do("sleep", 2.5, "key", "Escape")
        wait_until(lambda: "Back" in home())
    assert (calls(tmp_path), text()) == (["person"], "q")
