"""Asks Windows, through UI Automation. This has never run on Windows, only against a stand-in."""

import sys
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from ctypes import c_void_p
from typing import Any

from bci_app.output.controls.geometry import Layered, Rect, Window, in_view
from bci_app.output.system import windows, windows_guards

GLANCE = 0.02  # seconds between two checks whether to stop
GIVE_UP = 2000  # milliseconds after which the thread that asks a hung application ends
PER_MONITOR_AWARE = -4
MULTITHREADED = 0
SUBTREE = 7
CACHE_ONLY = 0

BOUNDING_RECTANGLE = 30001
CONTROL_TYPE = 30003
IS_ENABLED = 30010
IS_OFFSCREEN = 30022
IS_SCROLLABLE = 30034
VALUE_IS_READ_ONLY = 30046
HAS_VALUE = 30043
IS_SELECTABLE = 30036
PROPERTIES = (
    *(BOUNDING_RECTANGLE, CONTROL_TYPE, IS_ENABLED),
    *(IS_SCROLLABLE, IS_SELECTABLE, HAS_VALUE, VALUE_IS_READ_ONLY),
)

CLICKABLE = {
    **{"button": 50000, "check box": 50002, "combo box": 50003, "edit": 50004, "link": 50005},
    **{"menu item": 50011, "radio button": 50013, "slider": 50015, "spinner": 50016, "tab": 50019},
    **{"tree item": 50024, "split button": 50031, "header item": 50035},
}.values()
# These are mere text too, in a web page's lists and tables.
IF_SELECTABLE = {"list item": 50007, "data item": 50029}.values()
MENU = 50009
SCROLL_BAR = 50014
DOCUMENT = 50030


class Automation:
    def __init__(self) -> None:
        # Or Windows would scale some rectangles and not others.
        windows_guards.library("user32").SetProcessDpiAwarenessContext(c_void_p(PER_MONITOR_AWARE))
        # comtypes reads this as it is imported. In that apartment, any thread may use an object.
        vars(sys)["coinit_flags"] = MULTITHREADED
        from comtypes import client

        types = client.GetModule("UIAutomationCore.dll")
        self._automation = client.CreateObject(types.CUIAutomation8, interface=types.IUIAutomation2)
        self._automation.ConnectionTimeout = GIVE_UP
        self._automation.TransactionTimeout = GIVE_UP
        self._request = self._cache_request()

    def survey(self, own_process: int, enough: Callable[[], bool]) -> list[Window]:
        """Every window, the foremost first, with what was found in it until there was `enough`."""
        stack: list[Window] = []
        threads = []
        with closing(windows.WindowsDesktop()) as desktop:
            for handle, process, box in desktop.solid_windows():
                rect = Rect.sized(round(box.left), round(box.top), round(box.width), round(box.height))
                window = Window(rect, process)
                stack.append(window)
                if process != own_process and in_view(window, stack):
                    # A thread for each, so that one that hangs holds up no other.
                    threads.append(threading.Thread(target=self._ask, args=(handle, window), daemon=True))
        for thread in threads:
            thread.start()
        for thread in threads:
            while thread.is_alive() and not enough():
                thread.join(GLANCE)
        return stack

    def _cache_request(self) -> Any:
        """For all that a window has in view, in one call."""
        automation = self._automation
        request = automation.CreateCacheRequest()
        for number in PROPERTIES:
            request.AddProperty(number)
        on_screen = automation.CreatePropertyCondition(IS_OFFSCREEN, False)
        request.TreeFilter = automation.CreateAndCondition(automation.ControlViewCondition, on_screen)
        request.TreeScope = SUBTREE
        request.AutomationElementMode = CACHE_ONLY
        return request

    def _ask(self, handle: int, window: Window) -> None:
        # It may have closed, hang, or belong to an administrator.
        with suppress(Exception):
            root = self._automation.ElementFromHandleBuildCache(handle, self._request)
            _note(root, window, window.rect, 0)


def _note(element: Any, window: Window, clip: Rect, layer: int) -> None:
    kind = element.CachedControlType
    if kind == SCROLL_BAR or not element.CachedIsEnabled:
        return
    edges = element.CachedBoundingRectangle
    part = Rect(edges.left, edges.top, edges.right, edges.bottom).within(clip)
    if _clickable(element, kind):
        window.controls.append(Layered(part, layer))
    if kind == MENU:
        layer += 1
        window.overlays.append(Layered(part, layer))
    if kind == DOCUMENT or element.GetCachedPropertyValue(IS_SCROLLABLE):
        clip = part
    for child in _children(element):
        _note(child, window, clip, layer)


def _clickable(element: Any, kind: int) -> bool:
    cached = element.GetCachedPropertyValue
    if kind == DOCUMENT:  # an editor's text, or else a web page
        return cached(HAS_VALUE) and not cached(VALUE_IS_READ_ONLY)
    if kind in IF_SELECTABLE:
        return cached(IS_SELECTABLE)
    return kind in CLICKABLE


def _children(element: Any) -> list[Any]:
    children = element.GetCachedChildren()
    if not children:  # a null pointer
        return []
    return [children.GetElement(index) for index in range(children.Length)]
