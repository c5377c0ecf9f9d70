"""A carer's mouse and keyboard, on real windows and dialogs, from the program's own event loop.

A test is a coroutine, since the program keeps the thread for as long as a dialog is open. Each `await` gives
the thread back until the program waits for the carer again. Events go to the window, as the system's do, so
a control that is covered, disabled or behind a dialog doesn't get them.
"""

import functools
import tempfile
import time
import types
from collections.abc import Callable
from dataclasses import dataclass

from PyQt6.QtCore import QEvent, QPoint, QSettings, Qt, QThread, QTimer
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QCheckBox, QFileDialog, QLineEdit, QMenu, QTabBar, QWidget

from bci_app.ui.application import application
from tests.support.controls import Tally, controls_of

PATIENCE = 120  # seconds; only a failing test waits so long
LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier


@dataclass(frozen=True)
class _Input:
    window: QWidget
    send: Callable[[], object]
    control: str = ""


def operate(program, script, busy=lambda window: False):
    """Runs the program, and the script beside it. Then closes its windows, and gives what it returned.

    `busy` tells whether the window in front has work to finish that no click is waiting for.
    """
    application()
    carer = _Carer(script, busy)
    with tempfile.TemporaryDirectory() as folder:
        # Qt's file dialog remembers where it has been.
        QSettings.setPath(QSettings.Format.NativeFormat, QSettings.Scope.UserScope, folder)
        try:
            result = program()
        finally:
            carer.finish()
    return result


class _Carer:
    def __init__(self, script, busy):
        self._script = script
        self._busy = busy
        self._tally = Tally()
        self._unreturned = []  # the window and the depth of event loops, of each input that is being handled
        self._deadline = time.monotonic() + PATIENCE
        self._error = None
        self._done = self._finished = False
        for stray in application().topLevelWidgets():
            stray.hide()
        QTimer.singleShot(0, self._tick)

    def finish(self):
        if not self._done:
            self._advance()  # What follows the input that ended the program.
        self._finished = True
        self._script.close()
        if self._error:
            raise self._error
        assert self._done, "The program ended before the test did."
        self._tally.check()

    def _tick(self):
        if self._finished:
            return
        # A new timer each time: one that is held up in a click would not fire in the dialog that it opened.
        QTimer.singleShot(2, self._tick)
        window = front()
        if not self._done and time.monotonic() > self._deadline:
            self._fail(TimeoutError(f"Still waiting, with {window and window.windowTitle()!r} in front."))
        if self._done:
            if window:
                window.close()
        elif window and self._waits_for_carer(window):
            self._advance()

    def _waits_for_carer(self, window):
        if self._unreturned:
            pressed, depth = self._unreturned[-1]
            if pressed is window or QThread.currentThread().loopLevel() <= depth:
                return False
        if self._busy(window):
            return False
        if window.windowType() == Qt.WindowType.Popup or window.isActiveWindow():
            return True
        window.activateWindow()  # There is no window manager to do it.
        return False

    def _advance(self):
        try:
            if window := front():
                self._tally.see(window)
            step = self._script.send(None)
        except StopIteration:
            self._done = True
        except BaseException as error:
            # Raised here, it would pass for a fault of the program's, which the home window outlives.
            self._fail(error)
        else:
            if step:
                self._send(step)

    def _send(self, step):
        self._deadline = time.monotonic() + PATIENCE
        self._tally.press(step.window, step.control)
        self._unreturned.append((step.window, QThread.currentThread().loopLevel()))
        try:
            step.send()
        finally:
            self._unreturned.pop()

    def _fail(self, error):
        self._error = error
        self._done = True


def front():
    """The window that takes input."""
    app = application()
    shown = (window for window in app.topLevelWidgets() if window.isVisible())
    return app.activePopupWidget() or app.activeModalWidget() or next(shown, None)


def find(name):
    """The control in front that has this name."""
    shown = {each: control for each, control in controls_of(front()) if control.isVisible()}
    assert name in shown, f"{front().windowTitle()!r} shows only {list(shown)}"
    return shown[name]


@types.coroutine
def _give(step):
    yield step


async def until(condition):
    while not condition():
        await _give(None)


async def _click_at(widget, point, control=""):
    window = widget.window()

    def place():
        # Afresh for each event: a new text in a live window may have moved the control since the last.
        application().sendPostedEvents(None, QEvent.Type.LayoutRequest)
        return widget.mapTo(window, point)

    def send():
        QTest.mouseMove(window.windowHandle(), place())
        QTest.mousePress(window.windowHandle(), LEFT, PLAIN, place())
        QTest.mouseRelease(window.windowHandle(), LEFT, PLAIN, place())

    await _give(_Input(window, send, control))


async def click(*names):
    """Buttons, checkboxes, tabs, menu entries and fields, one after another."""
    for name in names:
        control = find(name)
        if isinstance(front(), QMenu):
            await _click_at(front(), front().actionGeometry(control).center(), name)
        elif isinstance(control, QTabBar):
            titles = [f"{control.tabText(index)} tab" for index in range(control.count())]
            await _click_at(control, control.tabRect(titles.index(name)).center(), name)
        elif isinstance(control, QCheckBox):
            await _click_at(control, QPoint(10, control.height() // 2), name)
        else:
            await _click_at(control, control.rect().center(), name)


async def key(code, modifier=PLAIN):
    window = front()
    await _give(_Input(window, lambda: QTest.keyClick(window.windowHandle(), code, modifier)))


async def choose(name, text):
    """From a drop-down list."""
    box = find(name)
    assert box.findText(text) >= 0, f"{name} offers only {[box.itemText(row) for row in range(box.count())]}"
    await click(name)
    entry = box.model().index(box.findText(text), 0)
    box.view().scrollTo(entry)
    await _click_at(box.view().viewport(), box.view().visualRect(entry).center())


async def write(name, text):
    """Over what the field holds."""
    await click(name)
    await _type(text)


async def _type(text):
    window = front()

    def send():
        for letter in text:
            QTest.keyClick(window.windowHandle(), Qt.Key.Key_Return if letter == "\n" else letter)

    await key(Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    await (_give(_Input(window, send)) if text else key(Qt.Key.Key_Delete))


async def pick_file(path):
    """In Qt's own file dialog."""
    assert isinstance(front(), QFileDialog), f"{front().windowTitle()!r} is in front"
    line = front().findChild(QLineEdit, "fileNameEdit")
    line.setCompleter(None)  # Its list comes up whenever another thread has read the folder.
    await _click_at(line, line.rect().center())
    await _type(str(path))
    await key(Qt.Key.Key_Return)


def at_home(test):
    """As `at_front`, but on the page behind More."""
    return at_front(test, front_page=False)


def at_front(test, front_page=True):
    """Runs a coroutine as a test, in the window that it gets from the fixture `home`."""

    @functools.wraps(test)
    def run(home, **fixtures):
        home.show_front(front_page)

        def busy(window):
            # A job is over only when the window has said how it went, and a splash screen asks nothing.
            return window.windowType() == Qt.WindowType.SplashScreen or (window is home and home.busy)

        operate(home.run, test(home=home, **fixtures), busy)

    return run
