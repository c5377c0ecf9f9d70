"""A change of screens moves the pointer as a hand would. Here the test decides in which order Qt hears of it."""

import time
from contextlib import closing
from unittest.mock import Mock

import pytest
from PyQt6.QtGui import QCursor

from bci_app.config.settings import SwitchSettings
from bci_app.output import pointer
from bci_app.ui import switch
from bci_app.ui.application import application, spin
from tests.support.listener import wait_until


@pytest.fixture
def clock(monkeypatch):
    clock = Mock(return_value=0.0)
    monkeypatch.setattr(pointer, "time", Mock(monotonic=clock))
    return clock


@pytest.fixture
def buttons(monkeypatch):
    monkeypatch.setattr(pointer, "subprocess", Mock())
    return pointer.subprocess.Popen().stdin.write


@pytest.fixture
def mouse(monkeypatch, clock, buttons):
    application()
    monkeypatch.setattr(pointer, "require_control", lambda: None)
    QCursor.setPos(100, 100)
    with closing(pointer.SystemPointer()) as mouse:
        yield mouse


def change_screens():
    screen = application().primaryScreen()
    screen.geometryChanged.emit(screen.geometry())


def test_a_hand_is_believed_once_no_change_of_screens_has_followed(mouse, clock):
    QCursor.setPos(0, 0)
    assert not mouse.moved_by_hand()
    mouse.move_to((101, 100))
    clock.return_value = 1.0
    assert mouse.moved_by_hand()
    assert mouse.position == (0, 0)
    assert not mouse.moved_by_hand()


def test_a_move_that_a_change_of_screens_explains_is_no_hand(mouse, clock):
    QCursor.setPos(0, 0)
    assert not mouse.moved_by_hand()
    assert not mouse.moved_by_hand()
    change_screens()
    clock.return_value = 1.0
    assert not mouse.moved_by_hand()
    spin(lambda: mouse.position == (0, 0))
    assert not mouse.moved_by_hand()


def test_a_pointer_that_is_left_outside_the_screens_comes_back(mouse):
    QCursor.setPos(5000, 100)
    change_screens()
    spin(lambda: mouse.position != (100, 100))
    assert application().primaryScreen().geometry().contains(QCursor.pos())


@pytest.mark.parametrize("disturb", [change_screens, lambda: QCursor.setPos(0, 0)])
def test_in_doubt_a_button_is_let_go_but_none_is_pressed(mouse, buttons, disturb):
    disturb()
    mouse.moved_by_hand()
    mouse.act("<click>")
    mouse.act("<drop>")
    buttons.assert_called_once_with(b"<drop>\n")


def test_a_desktop_that_tells_nothing_has_no_controls(mouse):
    assert mouse.controls == []
    mouse.look_around()
    assert mouse.controls == []


def test_the_persons_own_drag_is_not_taken_for_a_held_switch(mouse, monkeypatch):
    monkeypatch.setattr(switch, "open_desktop", lambda platform: Mock())  # Its every button is down.
    held = Mock()
    mouse.act("<drag>")
    with switch.listening(SwitchSettings(input="button left", hold_s=0.5), held):
        time.sleep(0.8)
        assert not held.called
        mouse.act("<drop>")
        wait_until(lambda: held.called)
