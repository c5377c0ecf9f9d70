"""Holds the table in `pressed` to the truth: it lacks no control that is seen, and its tests do press theirs."""

import os
from fnmatch import fnmatchcase

from PyQt6 import QtWidgets as widgets

from bci_app.ui.questions import Question
from bci_app.ui.translation import tr
from tests.support.pressed import PRESSED

KINDS = (
    widgets.QAbstractButton,
    widgets.QAbstractSpinBox,
    widgets.QComboBox,
    widgets.QLineEdit,
    widgets.QPlainTextEdit,
    widgets.QTextEdit,
    widgets.QSlider,
    widgets.QTabBar,
)
# These are made of further controls, which are Qt's business.
COMPOUND = (*KINDS, widgets.QTableView)
QT_DIALOGS = (widgets.QFileDialog, widgets.QMessageBox, widgets.QInputDialog)


def controls_of(window):
    """Each control with its name, hidden ones too. A menu is a window of its own."""
    if isinstance(window, widgets.QMenu):
        yield from ((_plain(entry.text()), entry) for entry in window.actions() if not entry.isSeparator())
        return
    captions = {label.buddy(): label.text() for label in window.findChildren(widgets.QLabel)}
    for control in window.findChildren(KINDS):
        if control.window() is not window or isinstance(control.parent(), COMPOUND):
            continue
        if isinstance(window, Question) and control in (window.ok, window.cancel) and control.isHidden():
            continue
        if isinstance(control, widgets.QTabBar):
            yield from ((f"{control.tabText(index)} tab", control) for index in range(control.count()))
        elif isinstance(control, widgets.QAbstractButton):
            yield _plain(control.text()), control
        else:
            # As a screen reader names it.
            yield _plain(control.accessibleName() or captions.get(control, "")), control


def _plain(text):
    return text.replace("&", "").removesuffix(" ▾").removeprefix("✓ ")


def _title(window):
    return _title(window.parent().window()) if isinstance(window, widgets.QMenu) else window.windowTitle()


class Tally:
    """Of one test."""

    def __init__(self):
        self._seen = set()
        self._pressed = set()

    def see(self, window):
        # The table is in English.
        if not isinstance(window, QT_DIALOGS) and tr("Back") == "Back":
            self._seen |= {(_title(window), name) for name, _ in controls_of(window)}

    def press(self, window, name):
        self._pressed.add((_title(window), name))

    def check(self):
        running = os.environ["PYTEST_CURRENT_TEST"].rpartition("::")[2].removesuffix(" (call)")
        rows = [
            (test, (title, name))
            for title, tests in PRESSED.items()
            for test, names in tests.items()
            for name in names
        ]
        unlisted = [seen for seen in self._seen if not any(_fits(seen, listed) for _, listed in rows)]
        assert not unlisted, f"Press these in a test, and add them to tests/support/pressed.py: {unlisted}"
        promised = [listed for test, listed in rows if test == running]
        missed = [listed for listed in promised if not any(_fits(done, listed) for done in self._pressed)]
        assert not missed, f"tests/support/pressed.py says that this test presses {missed}"


def _fits(control, patterns):
    return all(map(fnmatchcase, control, patterns))
