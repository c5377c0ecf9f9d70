"""Each action does what it says, whichever way round the system has the buttons."""

import sys
from enum import Enum
from unittest.mock import Mock, call

import pytest

from bci_app.output.system import pynput_buttons, windows_guards


@pytest.fixture
def pynput(monkeypatch):
    module = Mock(Button=Enum("Button", "left right"))
    monkeypatch.setitem(sys.modules, "pynput.mouse", module)
    return module


def test_windows_is_asked_whether_the_buttons_are_swapped(pynput, monkeypatch):
    user = Mock()
    user.GetSystemMetrics.side_effect = [1, 1, 1, 0]
    monkeypatch.setattr(windows_guards, "library", lambda name: user)
    monkeypatch.setattr(pynput_buttons, "sys", Mock(platform="win32"))
    mouse = pynput_buttons.PynputButtons()
    mouse.click("left")
    mouse.click("right")
    mouse.hold()
    mouse.let_go()
    left, right = pynput.Button
    expected = [call.click(right, 1), call.click(left, 1), call.press(right), call.release(left)]
    assert pynput.Controller().mock_calls == expected
    user.GetSystemMetrics.assert_called_with(23)


def test_macos_gets_the_buttons_by_their_meaning(pynput, monkeypatch):
    monkeypatch.setattr(pynput_buttons, "sys", Mock(platform="darwin"))
    mouse = pynput_buttons.PynputButtons()
    mouse.click("left")
    mouse.scroll(5)
    assert pynput.Controller().mock_calls == [call.click(pynput.Button.left, 1), call.scroll(0, 5)]
