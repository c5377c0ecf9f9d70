"""The page for the person's phrases and their groups."""

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QPlainTextEdit, QVBoxLayout, QWidget

from acquisition.errors import UserError
from bci_app.config.languages import (
    LONGEST_PHRASE,
    MOST_GROUPS,
    MOST_PHRASES,
    Language,
    english,
    load_language,
)
from bci_app.ui.questions import ask_name
from bci_app.ui.settings.form import Form
from bci_app.ui.translation import tr
from bci_app.ui.widgets import button, paragraph, space

FIRST = "speller.phrases"
SAVED = "speller.saved_phrases"
GROUPS = "speller.phrase_groups"
FIXED = {FIRST: "First page, after Yes and No", SAVED: "Saved by the person"}


class PhrasesPage(QWidget):
    """Phrases follow the language until they are edited. `heard` gives one that the carer wants to hear."""

    heard = pyqtSignal(str, arguments=["phrase"])

    def __init__(self, form: Form) -> None:
        super().__init__()
        self._form = form
        self.group = QComboBox()
        self.lines = QPlainTextEdit()
        self.group.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.group.setAccessibleName(tr("Group"))
        self.lines.setAccessibleName(tr("Phrases"))
        self.lines.setTabChangesFocus(True)
        self.add = button("New group…", self._add)
        self.remove = button("Remove group", self._remove)
        hear = button(
            "Hear this line", lambda: self.heard.emit(self.lines.textCursor().block().text()), "speech"
        )
        buttons = QHBoxLayout()
        column = QVBoxLayout(self)
        buttons.addWidget(self.add)
        buttons.addWidget(self.remove)
        space(column, 20, 10)
        column.addWidget(self.group)
        column.addWidget(paragraph("One on each line. A phrase is spoken with one selection.", "note"))
        column.addWidget(self.lines)
        column.addWidget(hear)
        column.addLayout(buttons)
        self._list_groups()
        self.group.activated.connect(self._show_group)
        self.lines.textChanged.connect(self._edited)
        form.changed.connect(self._follow_language)

    @property
    def fault(self) -> str:
        """Why the phrases can't be saved, if they can't."""
        for name, phrases in [*((FIXED[key], self._phrases(key)) for key in FIXED), *self._groups().items()]:
            if len(phrases) > MOST_PHRASES or any(len(each) > LONGEST_PHRASE for each in phrases):
                return f"“{name}” has room for {MOST_PHRASES} phrases of up to {LONGEST_PHRASE} characters."
        return ""

    def _language(self) -> Language:
        try:
            return load_language(self._form.get("language.name"))
        except UserError:
            return english()  # The preview names the fault.

    def _groups(self) -> dict[str, tuple[str, ...]]:
        own = self._form.get(GROUPS)
        return dict(self._language().groups if own is None else own)

    def _phrases(self, setting: str) -> tuple[str, ...]:
        own = self._form.get(setting)
        return self._language().phrases if own is None else tuple(own)

    def _follow_language(self, setting: str) -> None:
        if setting == "language.name":
            self._list_groups()

    def _list_groups(self, chosen: int = 0) -> None:
        self.group.clear()
        for setting, title in FIXED.items():
            self.group.addItem(tr(title), setting)
        self.group.addItems(self._groups())
        self.group.setCurrentIndex(chosen)
        self._show_group()

    def _show_group(self) -> None:
        setting = self.group.currentData()
        self.lines.blockSignals(True)
        self.lines.setPlainText(
            "\n".join(self._phrases(setting) if setting else self._groups()[self.group.currentText()])
        )
        self.lines.blockSignals(False)
        self.add.setEnabled(len(self._groups()) < MOST_GROUPS)
        self.remove.setEnabled(not setting)

    def _edited(self) -> None:
        written = tuple(line.strip() for line in self.lines.toPlainText().splitlines() if line.strip())
        if setting := self.group.currentData():
            self._form.set(setting, written)
        else:
            self._form.set(GROUPS, self._groups() | {self.group.currentText(): written})

    def _add(self) -> None:
        if name := ask_name(self, "A new group of phrases", "Add"):
            self._form.set(GROUPS, self._groups() | {name: self._groups().get(name, ())})
            self._list_groups(len(FIXED) + list(self._groups()).index(name))
            self.lines.setFocus()

    def _remove(self) -> None:
        groups = self._groups()
        del groups[self.group.currentText()]
        self._form.set(GROUPS, groups)
        self._list_groups()
