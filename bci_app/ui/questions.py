"""Dialogs that ask the carer something."""

from collections.abc import Callable
from contextlib import closing

from PyQt6.QtCore import Qt, pyqtBoundSignal
from PyQt6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from bci_app.ui.application import Result, in_thread, spin
from bci_app.ui.widgets import button, label, set_role, space
from stimulus.qt import theme

LONGEST_NAME = 60


class Question(QDialog):
    def __init__(self, parent: QWidget | None, title: str, answer: str, *body: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setModal(True)
        self.setMinimumWidth(theme.px(540))
        self.ok, self.cancel = button(answer, self.accept), button("Cancel", self.reject)
        self.ok.setProperty("role", "main")
        buttons = QHBoxLayout()
        buttons.addStretch()
        buttons.addWidget(self.cancel)
        buttons.addWidget(self.ok)
        column = QVBoxLayout(self)
        space(column, 24)
        for widget in (label(title, "title", wrap=True), *body):
            column.addWidget(widget)
        column.addLayout(buttons)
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
        """As `exec`, but an error in a slot is raised here, and doesn't abort the program."""
        try:
            self.show()
            spin(self.isHidden)
            return self.result() == QDialog.DialogCode.Accepted
        finally:
            self.hide()
            if self.parent():
                self.deleteLater()  # Or it would live as long as the home window.


def name_line(text: str = "") -> QLineEdit:
    line = QLineEdit(text)
    line.setPlaceholderText("Name")
    line.setAccessibleName("Name")
    line.selectAll()
    return line


def ask_name(parent: QWidget, title: str, answer: str, old: str = "") -> str | None:
    name = name_line(old)
    name.setMaxLength(LONGEST_NAME)
    question = Question(parent, title, answer, name)
    question.require(lambda: name.text().strip() not in ("", old), name.textChanged)
    return name.text().strip() if question.ask() else None


def wait_with_note(parent: QWidget, note: str, work: Callable[[], Result]) -> Result:
    with closing(QDialog(parent, Qt.WindowType.SplashScreen)) as box:
        box.setModal(True)
        column = QVBoxLayout(box)
        space(column, 40)
        column.addWidget(label(note, "title"))
        box.show()
        return in_thread(work)
