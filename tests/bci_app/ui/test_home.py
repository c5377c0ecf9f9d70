import time

import pytest
from PyQt6.QtCore import QRectF, Qt, QTimer
from PyQt6.QtGui import QImage, QPainter
from PyQt6.QtTest import QTest

from acquisition.errors import UserError
from bci_app.config.profiles import Profile
from bci_app.config.settings import load_settings
from bci_app.tasks.speller.layouts import load_pages
from bci_app.ui.application import application
from bci_app.ui.home.actions import choose_headset
from bci_app.ui.home.window import Home
from bci_app.ui.presenting.window import StimulusWindow
from stimulus.qt.draw import draw_scene
from stimulus.qt.look import Look
from stimulus.scene import Scene
from tests.support.desktop import Desktop
from tests.support.listener import wait_until


@pytest.mark.timeout(400)
def test_from_the_home_window_to_text_in_another_application(x_display, tmp_path):
    with Desktop(x_display, tmp_path) as desktop:
        other, home = desktop.open("other"), desktop.open("home")
        desktop.click(home, "Add a person…")
        desktop.click(home, "Name")
        desktop.do("type", "Ada")
        desktop.do("key", "Return")
        desktop.click(home, "Headset")
        desktop.do("key", "s", "Return")
        for name in ("Next", "Next", "Next", "I have read this warning", "Next", "Calibrate later"):
            desktop.click(home, name)
        wait_until(lambda: Profile("Ada").settings_file)
        Profile("Ada").remember("calibration", text="BROWNS", repetitions=6)
        Profile("Ada").remember("speller", flash_ms=60, gap_ms=40, pause_s=0.5)
        Profile("Ada").remember("output", type=True)
        desktop.click(home, "Start")
        wait_until(lambda: Profile("Ada").latest_model("simulated-speller"), 150)
        wait_until(lambda: list(Profile("Ada").folder.glob("recordings/*_speller.xdf")), 90)
        desktop.click(other, "line")
        wait_until(lambda: "Typed" in home()["text"], 200)
        assert wait_until(lambda: other()["text"] == "HELLO", 10)


def test_on_the_second_day_spelling_is_one_key_away_and_errors_are_shown(model, monkeypatch):
    monkeypatch.setattr("bci_app.workflows.headset.usb_ports", list)
    Profile("Ada").make_current()
    Profile("Ada").remember("device", source="cyton", port="/dev/no-such-port")
    model.save(Profile("Ada").new_model("speller"))
    application()
    home, timer, deadline = Home(), QTimer(), time.monotonic() + 30

    def operate():
        # Any outcome ends the test: the window outlives errors, so waiting for the right one could last for ever.
        if home.busy:
            return
        if home.isEnabled() and (home.message.text() or time.monotonic() > deadline):
            home.close()
        elif home.isEnabled():
            QTest.keyClick(home.focusWidget(), Qt.Key.Key_Return)

    timer.timeout.connect(operate)
    timer.start(100)
    home.run()
    timer.stop()
    assert (home.person.currentText(), home.headset.currentText()) == ("Ada", "OpenBCI Cyton")
    assert home.message.text() == "The headset was not found, so nothing has started."


def colours(look):
    image = QImage(400, 300, QImage.Format.Format_RGB32)
    painter = QPainter(image)
    draw_scene(look, painter, QRectF(image.rect()), Scene(load_pages("classic")["main"], lit=tuple("ABCDEF")))
    painter.end()
    return {image.pixelColor(x, y).name() for x in range(400) for y in range(40, 100)}


def test_each_flash_style_draws_its_own_way():
    application()
    picture = QImage(8, 8, QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.red)
    found = [
        colours(look) & {"#ffffff", "#7dff6b", "#ff0000"}
        for look in (Look(), Look("colour"), Look("image", picture))
    ]
    assert found == [{"#ffffff"}, {"#7dff6b"}, {"#ff0000"}]


def test_a_missing_picture_is_named_before_anything_flashes():
    application()
    with pytest.raises(UserError, match=r"face\.png"):
        StimulusWindow(load_settings(flags={"speller": {"style": "image", "image": "face.png"}}), print)


def test_a_headsets_wiring_comes_back_with_it():
    ada = Profile("Ada")
    ada.remember("device", source="ganglion", port="COM7", names=list("abcd"))
    devices = []
    for source in ("sim", "ganglion", "lsl:My amp", "ganglion"):
        choose_headset(ada, source)
        devices.append(load_settings([ada.settings_file]).device)
    assert [(each.port, each.names) for each in devices] == [(None, ()), ("COM7", tuple("abcd"))] * 2


def test_a_fault_of_the_program_is_shown_and_a_closed_window_stays_closed():
    application()
    home = Home()
    QTimer.singleShot(0, lambda: home._queue(lambda: (home.close(), 1 / 0)))
    home.run()
    assert "ZeroDivisionError" in home.message.text()
