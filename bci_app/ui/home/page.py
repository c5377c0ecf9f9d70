"""The home window's controls and where they stand. What they do is in `window`."""

from collections.abc import Iterable

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from bci_app.decoding.training.verdict import Verdict
from bci_app.tasks.paradigm import Paradigm
from bci_app.tasks.paradigms import paradigms
from bci_app.ui.widgets import label, set_role, space
from bci_app.ui.wording import for_window
from stimulus.qt import theme

GRADE_ROLES = {"good": "good", "fair": "fair", "not calibrated": "note"}


class HomePage(QWidget):
    """`chosen` gives the name of one of the `buttons` or of their menus' `entries`."""

    chosen = pyqtSignal(str, arguments=["name"])

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Home – bci-app")
        self.person = QComboBox()
        self.headset = QComboBox()
        self.serial = QCheckBox("One cell at a ti&me, without gaze")
        self.buttons: dict[str, QPushButton] = {}
        self.entries: dict[str, QAction] = {}
        self.days = QMenu(self)
        self.grades = [label() for _ in paradigms(Paradigm)]
        self.verdict = label(wrap=True)
        self.message = label(wrap=True)
        self._arrange()

    def say(self, text: str, role: str = "") -> None:
        self.verdict.hide()
        self.message.setText(for_window(text))
        set_role(self.message, role)

    def announce(self, verdict: Verdict) -> None:
        self.say(verdict.advice)
        self.verdict.setText(verdict.summary)
        set_role(self.verdict, GRADE_ROLES.get(verdict.grade, "error"))
        self.verdict.show()

    def show_grade(self, place: int, title: str, grade: str, day: str) -> None:
        line = self.grades[place]
        line.setText(f"{title}: {grade}, {day}" if day else f"{title}: {grade}")
        set_role(line, GRADE_ROLES.get(grade, "error"))
        line.show()

    def suggest(self, name: str) -> None:
        """Marks the likely next step."""
        for each, button in self.buttons.items():
            set_role(button, "main" if each == name else "")
        if not isinstance(self.focusWidget(), QComboBox) or not self.isVisible():
            self.buttons[name].setFocus()

    def _button(self, name: str, text: str) -> QPushButton:
        button = QPushButton(text)
        self.buttons[name] = button
        button.setAutoDefault(True)
        button.clicked.connect(lambda: self.chosen.emit(name))
        return button

    def _menu_button(self, name: str, text: str, menu: QMenu) -> QPushButton:
        button = QPushButton(f"{text} ▾")
        self.buttons[name] = button
        button.setAutoDefault(True)
        button.setMenu(menu)
        return button

    def _menu(self, names: Iterable[str]) -> QMenu:
        menu = QMenu(self)
        for name in names:
            entry = QAction(f"{name.capitalize()}…", menu)
            self.entries[name] = entry
            entry.triggered.connect(lambda _, name=name: self.chosen.emit(name))
            menu.addAction(entry)
        return menu

    def _heading(self) -> QHBoxLayout:
        words = self._menu(["the person's earlier writing", "a list of names", "forget a word"])
        heading = QHBoxLayout()
        heading.addWidget(label("bci-app", "title"), 1)
        heading.addWidget(self._button("repair", "Repair the settings"))
        heading.addWidget(self._menu_button("words", "Import &words", words))
        heading.addWidget(self._button("progress", "Progress and &disk…"))
        heading.addWidget(self._button("settings", "Se&ttings…"))
        return heading

    def _choices(self) -> QGridLayout:
        choices = QGridLayout()
        for column, (text, box) in enumerate((("&Person", self.person), ("&Headset", self.headset))):
            caption = label(text, "note")
            caption.setBuddy(box)
            choices.addWidget(caption, 0, 3 * column)
            choices.addWidget(box, 1, 3 * column)
            choices.setColumnStretch(3 * column, 1)
            if not column:
                manage = self._menu(["back up", "restore", "rename", "erase"])
                choices.addWidget(self._button("add", "&Add a person…"), 1, 1)
                choices.addWidget(self._menu_button("manage", "&Back up and more", manage), 1, 2)
        choices.setVerticalSpacing(theme.px(6))
        return choices

    def _cards(self) -> QHBoxLayout:
        by_ear = self._menu(["calibrate by ear", "check with known answers", "ask questions"])
        cards = QHBoxLayout()
        for card in (
            _card(
                "1  Check",
                [label("Put the headset on, and see that every electrode has contact.", "note", True)],
                self._button("check", "Check the &electrodes"),
                self._button("tones", "Look for a P300 with to&nes"),
                self._button("shapes", "Look &for a P300 with shapes"),
                self._button("replay", "&Replay a recording…"),
            ),
            _card(
                "2  Calibrate",
                [*self.grades, self.serial],
                self._button("calibrate", "&Calibrate the speller"),
                self._button("calibrate fully", "Calibrate it in fu&ll"),
                self._button("calibrate mouse", "Calibrate the m&ouse"),
                self._button("report", "&View the latest report"),
            ),
            _card(
                "3  Use",
                [
                    self._button("start", "&Start"),
                    self._button("kiosk", "Start, and &keep it running"),
                    label("Esc stops the flashing, unless its window names another way.", "note", True),
                ],
                self._menu_button("yes-no", "&Yes or no, by ear", by_ear),
                self._button("practice", "Pract&ise the mouse"),
                self._menu_button("back", "&Go back to an earlier day", self.days),
            ),
        ):
            cards.addWidget(card, 1)
        return cards

    def _arrange(self) -> None:
        page = QVBoxLayout(self)
        space(page, 22, 12)
        page.addLayout(self._heading())
        page.addLayout(self._choices())
        page.addLayout(self._cards(), 1)
        page.addWidget(self.verdict)
        page.addWidget(self.message)
        self.buttons["start"].setObjectName("start")
        self.buttons["start"].setMinimumHeight(theme.px(76))
        for line in (self.verdict, *self.grades):
            line.setObjectName("verdict")
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.message.setMinimumHeight(theme.px(44))
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.resize(theme.px(1080), theme.px(660))


def _card(title: str, top: list[QWidget], *buttons: QWidget) -> QFrame:
    card = QFrame()
    card.setProperty("role", "card")
    column = QVBoxLayout(card)
    space(column, 16, 8)
    column.addWidget(label(title, "title"))
    for widget in top:
        column.addWidget(widget)
    column.addStretch()
    for button in buttons:
        column.addWidget(button)
    return card
