"""UI Automation, with a stand-in for Windows."""

import sys
import threading
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from bci_app.output.controls import automation
from bci_app.output.controls.geometry import Rect, reachable
from bci_app.output.system import Box, windows, windows_guards

BUTTON, LINK, LIST_ITEM, MENU, MENU_ITEM, DOCUMENT, WINDOW = 50000, 50005, 50007, 50009, 50011, 50030, 50032
OWN, OTHER = 10, 20


def element(kind, edges, *children, enabled=True, true=()):
    """It has only what a cache holds, so any other question fails."""
    array = SimpleNamespace(Length=len(children), GetElement=children.__getitem__)
    return SimpleNamespace(
        CachedControlType=kind,
        CachedIsEnabled=enabled,
        CachedBoundingRectangle=Rect(*edges),
        GetCachedPropertyValue=lambda number: number in true,
        GetCachedChildren=lambda: array if children else None,
    )


@pytest.fixture
def com(monkeypatch):
    comtypes = Mock()
    monkeypatch.setitem(sys.modules, "comtypes", comtypes)
    monkeypatch.setattr(sys, "coinit_flags", None, raising=False)
    monkeypatch.setattr(windows_guards, "library", lambda name: Mock())
    return comtypes.client.CreateObject()


def found(monkeypatch, stack, enough=lambda: False):
    monkeypatch.setattr(windows.WindowsDesktop, "solid_windows", lambda self: stack)
    return reachable(automation.Automation().survey(OWN, enough))


def test_one_cached_request_gives_what_can_be_clicked(com, monkeypatch):
    page = element(
        DOCUMENT,
        (0, 100, 400, 200),
        element(LINK, (0, 90, 50, 120)),
        element(LIST_ITEM, (0, 130, 50, 150)),
        element(LIST_ITEM, (0, 160, 50, 180), true=[30036]),
        true=[30043, 30046],
    )
    com.ElementFromHandleBuildCache.return_value = element(
        WINDOW,
        (0, 0, 400, 400),
        element(BUTTON, (0, 0, 50, 20)),
        element(BUTTON, (60, 0, 110, 20), enabled=False),
        element(BUTTON, (350, 0, 400, 20)),
        element(BUTTON, (200, 50, 250, 70)),
        element(MENU, (200, 0, 300, 80), element(MENU_ITEM, (200, 0, 300, 20))),
        page,
        element(DOCUMENT, (0, 300, 400, 400), true=[30043]),
    )
    stack = [(1, OWN, Box(340, 0, 100, 50)), (2, OTHER, Box(0, 0, 400, 400)), (3, OTHER, Box(0, 0, 90, 90))]
    assert found(monkeypatch, stack) == [
        *((0, 0, 50, 20), (200, 0, 300, 20)),
        *((0, 100, 50, 120), (0, 160, 50, 180), (0, 300, 400, 400)),
    ]
    com.ElementFromHandleBuildCache.assert_called_once_with(2, com.CreateCacheRequest())
    name, value = 30005, 30045
    assert not {name, value} & {call.args[0] for call in com.CreateCacheRequest().AddProperty.mock_calls}


def test_a_window_that_hangs_or_refuses_costs_no_other(com, monkeypatch):
    over, told = threading.Event(), threading.Event()

    def answer(handle, request):
        if handle == 1:
            over.wait()
        if handle != 3:
            raise OSError
        button = element(BUTTON, (300, 0, 350, 20))
        button.GetCachedChildren = told.set
        return element(WINDOW, (300, 0, 400, 100), button)

    com.ElementFromHandleBuildCache.side_effect = answer
    stack = [(handle, OTHER, Box(100 * handle, 0, 100, 100)) for handle in (1, 2, 3)]
    assert found(monkeypatch, stack, told.is_set) == [(300, 0, 350, 20)]
    over.set()
