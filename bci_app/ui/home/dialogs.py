"""The home window's questions."""

from PyQt6.QtWidgets import (
    QCheckBox,
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from bci_app.config.languages import LONGEST_PHRASE, MOST_PHRASES
from bci_app.ui.widgets import label, space
from bci_app.workflows.live.interfaces import FLASHING_WARNING
from stimulus.qt import theme


class Question(QDialog):
    def __init__(self, parent: QWidget, title: str, answer: str, *body: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(theme.px(540))
        self.ok, cancel = QPushButton(answer), QPushButton("Cancel")
        self.ok.setProperty("role", "main")
        self.ok.setDefault(True)
        self.ok.clicked.connect(self.accept)
        cancel.clicked.connect(self.reject)
        buttons = QHBoxLayout()
        buttons.addStretch()
        buttons.addWidget(cancel)
        buttons.addWidget(self.ok)
        column = QVBoxLayout(self)
        space(column, 24)
        for widget in (label(title, "title"), *body):
            column.addWidget(widget)
        column.addLayout(buttons)


def ask_new_person(parent: QWidget) -> str | None:
    """Their name, once the warning about flashing has been acknowledged."""
    name, understood = QLineEdit(), QCheckBox("&I have read this warning")
    name.setPlaceholderText("Name")
    name.setAccessibleName("Name")
    question = Question(
        parent, "Add a person", "Add", name, label(FLASHING_WARNING, "note", wrap=True), understood
    )

    def check() -> None:
        question.ok.setEnabled(bool(name.text().strip()) and understood.isChecked())

    name.textChanged.connect(check)
    understood.toggled.connect(check)
    check()
    return name.text().strip() if question.exec() else None


def ask_phrases(parent: QWidget, phrases: tuple[str, ...]) -> list[str] | None:
    lines = QPlainTextEdit("\n".join(phrases))
    lines.setTabChangesFocus(True)
    lines.setMinimumHeight(theme.px(280))
    note = label("One on each line. A phrase is typed and spoken with one selection.", "note")
    limit = label(f"There is room for {MOST_PHRASES} phrases of up to {LONGEST_PHRASE} characters.", "note")
    question = Question(parent, "Phrases", "Save", note, lines, limit)

    def written() -> list[str]:
        return [line.strip() for line in lines.toPlainText().splitlines() if line.strip()]

    def check() -> None:
        question.ok.setEnabled(
            len(written()) <= MOST_PHRASES and all(len(each) <= LONGEST_PHRASE for each in written())
        )

    lines.textChanged.connect(check)
    return written() if question.exec() else None
