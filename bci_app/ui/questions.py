"""Dialogs that ask the carer something."""

from collections.abc import Callable
from threading import Event

from PyQt6.QtCore import Qt, QTimer, pyqtBoundSignal
from PyQt6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QProgressBar, QVBoxLayout, QWidget

from bci_app.ui.application import Result, in_thread, spin
from bci_app.ui.translation import tr
from bci_app.ui.widgets import button, label, set_role, space
from stimulus.qt import theme

LONGEST_NAME = 60


class Question(QDialog):
    """The `values` fill in its title."""

    def __init__(
        self, parent: QWidget | None, title: str, answer: str, *body: QWidget, **values: object
    ) -> None:
        super().__init__(parent)
        self.title = label(tr(title, **values), "title", wrap=True)
        self.setWindowTitle(self.title.text())
        self.setModal(True)
        self.setMinimumWidth(theme.px(540))
        self.ok = button(answer, self.accept)
        self.cancel = button("Cancel", self.reject)
        self.ok.setProperty("role", "main")
        self.buttons = QHBoxLayout()
        self.buttons.addStretch()
        self.buttons.addWidget(self.cancel)
        self.buttons.addWidget(self.ok)
        self.column = QVBoxLayout(self)
        space(self.column, 24)
        for widget in (self.title, *body):
            self.column.addWidget(widget)
        self.column.addLayout(self.buttons)
        self.ok.setDefault(True)

    def require(self, condition: Callable[[], bool], *changes: pyqtBoundSignal) -> None:
        """The answer can be given only while the condition holds."""
        self.ok.setEnabled(condition())
        for change in changes:
            change.connect(lambda: self.ok.setEnabled(condition()))

    def make_dangerous(self) -> None:
        """Enter then cancels."""
        set_role(self.ok, "danger")
        self.ok.setAutoDefault(False)
        self.cancel.setDefault(True)

    def ask(self) -> bool:
        """As `exec`, but an error in a slot is raised here, and doesn't abort the program.

        The dialog and its controls can be read afterwards, for as long as its parent keeps it.
        """
        try:
            self.show()
            spin(self.isHidden)
            return self.result() == QDialog.DialogCode.Accepted
        finally:
            self.hide()


def name_line(text: str = "") -> QLineEdit:
    line = QLineEdit(text)
    line.setPlaceholderText(tr("Name"))
    line.setAccessibleName(tr("Name"))
    line.setMaxLength(LONGEST_NAME)
    line.selectAll()  # Last, since setting the length undoes it.
    return line


def ask_name(parent: QWidget, title: str, answer: str, old: str = "") -> str | None:
    name = name_line(old)
    question = Question(parent, title, answer, name, name=old)
    question.require(lambda: name.text().strip() not in ("", old), name.textChanged)
    return name.text().strip() if question.ask() else None


class _Note(QDialog):
    def reject(self) -> None:
        """Esc can't stop the work. Without the note it would look finished, and a drive might be pulled out."""


def wait_with_note(
    parent: QWidget, note: str, work: Callable[[], Result], share: Callable[[], float] | None = None
) -> Result:
    """With a `share` to ask how much is done, it has a progress bar."""
    box = _Note(parent, Qt.WindowType.SplashScreen)
    box.setModal(True)
    column = QVBoxLayout(box)
    space(column, 40)
    column.addWidget(label(tr(note), "title"))
    timer = QTimer(box)
    if share:
        bar = QProgressBar()
        bar.setTextVisible(False)
        column.addWidget(bar)
        timer.timeout.connect(lambda: bar.setValue(round(100 * share())))
        timer.start(100)
    box.show()
    try:
        return in_thread(work)
    finally:
        timer.stop()
        box.hide()


class _Cancelled(Exception):
    pass


def wait_unless_cancelled(
    parent: QWidget, note: str, work: Callable[[Callable[[float], None]], Result]
) -> Result | None:
    """With a progress bar and a Cancel button. The work is to call what it is given, often, with its share."""
    bar = QProgressBar()
    bar.setTextVisible(False)
    box = Question(parent, note, "", bar)
    box.ok.hide()
    shares = [0.0]
    cancelled = Event()
    box.finished.connect(cancelled.set)

    def report(share: float) -> None:
        shares[0] = share
        if cancelled.is_set():
            raise _Cancelled

    timer = QTimer(box)
    timer.timeout.connect(lambda: bar.setValue(round(100 * shares[0])))
    timer.start(100)
    box.show()
    try:
        return in_thread(lambda: work(report))
    except _Cancelled:
        return None
    finally:
        box.hide()
        box.deleteLater()
