"""The home window's controls and where they stand. What they do is in `window`."""

from collections.abc import Callable

from PyQt6.QtCore import Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import (
    QAbstractButton,
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QMenu,
    QPushButton,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from bci_app.decoding.training.verdict import Verdict
from bci_app.tasks.paradigm import Paradigm
from bci_app.tasks.paradigms import paradigms
from bci_app.ui.translation import tr
from bci_app.ui.widgets import Status, assign_mnemonics, button, label, picture, set_icon, set_role, space
from bci_app.ui.wording import for_window
from stimulus.qt import theme

GRADE_ROLES = {"good": "good", "fair": "fair", "not calibrated": "note"}
PEOPLE = {"back up": "Back up…", "restore": "Restore…", "rename": "Rename…", "erase": "Erase…"}
WORDS = {
    "writing": "The person's earlier writing…",
    "names": "A list of names…",
    "forget a word": "Forget a word…",
}
OWN_VOICE = {"voice file": "A computer voice made from theirs…", "messages": "A folder of recorded messages…"}
BY_EAR = {
    "calibrate by ear": "Calibrate by ear…",
    "check with known answers": "Check with known answers…",
    "ask questions": "Ask questions…",
}
PURPOSES = {
    "start": "As Start, but it doesn't come back or ring after a crash.",
    "calibrate": "Learns the person's brain response afresh, in about a minute.",
    "calibrate fully": "The same for up to eight minutes, if typing is slow.",
    "back": "If typing has got worse, this undoes what was learnt since that day.",
    "serial": "For a person who can't aim their eyes.",
    "yes-no": "For a person who can't aim their eyes.",
    "tones": "Tests for the brain response that the speller relies on.",
    "shapes": "Tests for the brain response that the speller relies on.",
    "progress": "Each day's typing, and the room that recordings take.",
    "manage": "Saves, brings back, renames or erases this person.",
    "switch": "A button that the person can press, to wake, undo and call.",
    "own voice": "A voice or messages that the person recorded earlier.",
}


class HomePage(QWidget):
    """`chosen` gives the name of one of the `buttons` or of their menus' `entries`.

    The front has what a carer needs every day. All else is behind More.
    """

    chosen = pyqtSignal(str, arguments=["name"])

    def __init__(self) -> None:
        super().__init__()
        self._worded: list[tuple[Callable[[str], object], str]] = []
        self.person = QComboBox()
        self.headset = QComboBox()
        self.serial = QCheckBox()
        self.buttons: dict[str, QPushButton] = {}
        self.entries: dict[str, QAction] = {}
        self.days = QMenu(self)
        self.grades = [Status() for _ in paradigms(Paradigm)]
        self.headset_title = label(role="title", wrap=True)
        self.headset_state = Status()
        self.next_step = label(role="note", wrap=True)
        self.verdict = Status()
        self.message = Status()
        self.turn = QPushButton()
        self._pages = QStackedWidget()
        self._portrait = picture("user", 36)
        self._change = button("Change", self._list_headsets, "headset")
        self._somebody = True
        self._arrange()
        self.reword()

    @property
    def at_front(self) -> bool:
        return self._pages.currentIndex() == 0

    def reword(self) -> None:
        """In the language that is now in use."""
        for put, text in self._worded:
            put(tr(text))
        self.turn.setText(tr("More" if self.at_front else "Back"))
        set_icon(self.turn, "layout-grid" if self.at_front else "arrow-big-left")
        start = self.buttons["kiosk"]
        start.setText(tr("Start" if self._somebody else "Add a person…"))
        set_icon(start, "play" if self._somebody else "user-plus", 64)
        for name, purpose in PURPOSES.items():
            self.buttons.get(name, self.serial).setToolTip(tr(purpose))
        self.message.words.setFont(theme.font(theme.px(20 if self.at_front else 16)))
        assign_mnemonics(
            [start, self.turn, *(each for each in self.buttons.values() if each is not start), self.serial]
        )

    def show_front(self, front: bool) -> None:
        self._pages.setCurrentIndex(0 if front else 1)
        self.reword()

    def say(self, text: str, role: str = "") -> None:
        self.verdict.hide()
        self.message.put(for_window(text), role)

    def announce(self, verdict: Verdict) -> None:
        self.say(verdict.advice)
        self.verdict.put(tr(verdict.summary), GRADE_ROLES.get(verdict.grade, "error"))
        self.verdict.show()

    def show_grade(self, place: int, title: str, grade: str, day: str) -> None:
        words = ", ".join(filter(None, [tr(grade), day]))
        self.grades[place].put(f"{tr(title)}: {words}", GRADE_ROLES.get(grade, "error"))
        self.grades[place].show()

    def show_somebody(self, somebody: bool) -> None:
        """While there is nobody, the large button adds a person."""
        self._somebody = somebody
        for widget in (self._portrait, self.person, self.buttons["add"], self._change):
            widget.setVisible(somebody)
        self.reword()
        if self.at_front and (not isinstance(self.focusWidget(), QComboBox) or not self.isVisible()):
            self.buttons["kiosk"].setFocus()

    def _list_headsets(self) -> None:
        self.show_front(False)
        self.headset.setFocus()
        QTimer.singleShot(0, self.headset.showPopup)

    def _word(self, widget: QLabel | QAbstractButton | QAction, text: str) -> None:
        self._worded.append((widget.setText, text))

    def _button(self, name: str, icon: str, text: str, menu: QMenu | None = None) -> QPushButton:
        control = QPushButton()
        self.buttons[name] = control
        control.setAutoDefault(True)
        set_icon(control, icon)
        if menu:
            # Not `setMenu`, which pushes the icon out of line with its neighbours'.
            control.clicked.connect(lambda: menu.popup(control.mapToGlobal(control.rect().bottomLeft())))
            self._worded.append((lambda words: control.setText(f"{words} ▾"), text))
        else:
            control.clicked.connect(lambda: self.chosen.emit(name))
            self._word(control, text)
        return control

    def _menu(self, texts: dict[str, str]) -> QMenu:
        menu = QMenu(self)
        for name, text in texts.items():
            entry = QAction(menu)
            self._word(entry, text)
            self.entries[name] = entry
            entry.triggered.connect(lambda _, name=name: self.chosen.emit(name))
            menu.addAction(entry)
        return menu

    def _heading(self) -> QHBoxLayout:
        self._worded.append((self.person.setAccessibleName, "Person"))
        self.person.setObjectName("person")
        self.person.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.turn.setAutoDefault(True)
        self.turn.clicked.connect(lambda: self.show_front(not self.at_front))
        heading = QHBoxLayout()
        heading.addWidget(self._portrait)
        heading.addWidget(self.person, 3)
        heading.addWidget(self._button("add", "user-plus", "Add a person…"))
        heading.addStretch(1)
        heading.addWidget(self._button("repair", "wrench", "Repair the settings"))
        heading.addWidget(self.turn)
        return heading

    def _front(self) -> QWidget:
        words = QVBoxLayout()
        words.setSpacing(theme.px(6))
        words.addWidget(self.headset_title)
        words.addWidget(self.headset_state)
        card = QFrame()
        card.setProperty("role", "card")
        row = QHBoxLayout(card)
        space(row, 24, 24)
        row.addWidget(picture("brain", 64))
        row.addLayout(words, 1)
        row.addWidget(self._change)
        self._word(self._change, "Change")
        start = self._button("kiosk", "play", "Start")
        start.setObjectName("start")
        start.setMinimumHeight(theme.px(190))
        set_role(start, "main")
        self.next_step.setAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        self.next_step.setObjectName("lead")
        front = QWidget()
        column = QVBoxLayout(front)
        space(column, 0, 20)
        column.addStretch(1)
        column.addWidget(card)
        column.addWidget(start)
        column.addWidget(self.next_step)
        column.addStretch(1)
        return front

    def _more(self) -> QWidget:
        self._worded.append((self.headset.setAccessibleName, "Headset"))
        self.headset.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self._word(self.serial, "One cell at a time, without gaze")
        setting_up = self._card(
            "Set up",
            self.headset,
            self._button("check", "activity", "Check the electrodes"),
            self._button("settings", "settings", "Settings…"),
            self._button("own voice", "mic", "Their own voice", self._menu(OWN_VOICE)),
            self._button("switch", "circle-dot", "Switch…"),
        )
        other_ways = self._card(
            "Other ways to start",
            self._button("start", "play", "Start just once"),
            self._button("yes-no", "ear", "Yes or no, by ear", self._menu(BY_EAR)),
            self._button("practice", "mouse-pointer-2", "Practise the mouse"),
        )
        calibration = self._card(
            "Calibration",
            *self.grades,
            self.serial,
            self._button("calibrate", "target", "Calibrate the speller"),
            self._button("calibrate fully", "clock", "Calibrate it in full"),
            self._button("calibrate mouse", "crosshair", "Calibrate the mouse"),
            self._button("back", "history", "Go back to an earlier day", self.days),
        )
        data = self._card(
            "Data",
            self._button("words", "book-a", "Import words", self._menu(WORDS)),
            self._button("manage", "archive", "Back up and more", self._menu(PEOPLE)),
            self._button("progress", "chart-line", "Progress and disk…"),
        )
        research = self._card(
            "Research",
            self._button("report", "file-text", "View the latest report"),
            self._button("replay", "rotate-ccw", "Replay a recording…"),
            self._button("tones", "music", "Look for a P300 with tones"),
            self._button("shapes", "shapes", "Look for a P300 with shapes"),
        )
        more = QWidget()
        row = QHBoxLayout(more)
        space(row, 0, 10)
        for cards in ((setting_up, other_ways), (calibration,), (data, research)):
            column = QVBoxLayout()
            for card in cards:
                column.addWidget(card)
            # So that no button moves when a message comes or goes.
            column.addStretch()
            row.addLayout(column, 1)
        return more

    def _card(self, title: str, *widgets: QWidget) -> QFrame:
        card = QFrame()
        card.setProperty("role", "card")
        column = QVBoxLayout(card)
        space(column, 12, 6)
        heading = label(role="heading")
        self._word(heading, title)
        for widget in (heading, *widgets):
            column.addWidget(widget)
        return card

    def _arrange(self) -> None:
        self._worded.append((lambda words: self.setWindowTitle(f"{words} – bci-app"), "Home"))
        page = QVBoxLayout(self)
        space(page, 20, 12)
        page.addLayout(self._heading())
        self._pages.addWidget(self._front())
        self._pages.addWidget(self._more())
        page.addWidget(self._pages, 1)
        page.addWidget(self.verdict)
        page.addWidget(self.message)
        for line in (self.verdict, self.headset_state):
            line.words.setObjectName("lead")
        self.message.setMinimumHeight(theme.px(44))
        self.message.words.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.resize(theme.px(1080), theme.px(660))
