"""The home window: all that a carer needs, with no terminal."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QEvent, QObject, Qt
from PyQt6.QtGui import QCloseEvent, QWindow
from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFileDialog,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from acquisition.errors import UserError
from bci_app.config.profiles import Profile, profiles
from bci_app.output.permission import control_obstacle
from bci_app.ui.application import application, spin
from bci_app.ui.home import actions
from bci_app.ui.home.dialogs import ask_new_person, ask_phrases
from bci_app.ui.widgets import label, space
from bci_app.workflows.live.interfaces import Stopped
from bci_app.workflows.live.task_builders import first_phrases
from stimulus.qt import theme

# Each switch, with the table and key of the setting behind it.
SWITCHES = {
    "Predict &words": ("language", "predict"),
    "&Type into other applications": ("output", "type"),
    "Keep learnin&g in use": ("learning", "enabled"),
    "Show &live plots": ("display", "operator"),
}
RECORDINGS = "Recordings (*.xdf *.bdf *.edf *.dat *.mat *.vhdr *.gdf *.fif *.csv *.txt);;All files (*)"


class Home(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Home – bci-app")
        self.person, self.headset = QComboBox(), QComboBox()
        self.buttons: dict[str, QPushButton] = {}
        self.switches = {setting: QCheckBox(text) for text, setting in SWITCHES.items()}
        self.status, self.message = label(role="note", wrap=True), label(wrap=True)
        self._job: Callable[[], str | None] | None = None
        self._closed = False
        self._search = ThreadPoolExecutor(1).submit(actions.streaming_headsets)
        self._headsets = actions.known_headsets()
        self._arrange()
        self.person.activated.connect(lambda: self._queue(lambda: self._profile.make_current()))
        self.headset.activated.connect(lambda: self._queue(self._choose_headset))
        for (table, key), switch in self.switches.items():
            switch.clicked.connect(
                lambda on, table=table, key=key: self._queue(partial(self._switch, table, key, on))
            )

    def run(self) -> None:
        """Until the window is closed. Jobs run here, not inside a click, as they have event loops of their own."""
        self._perform(lambda: None)
        self.show()
        while self.isVisible():
            spin(lambda: bool(self._job) or self._found_streams() or not self.isVisible(), 0.05)
            if job := self._job:
                self._perform(job)
                self._job = None
                self.setVisible(not self._closed)

    def closeEvent(self, event: QCloseEvent | None) -> None:
        self._closed = True

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        # Once a task's own window is up, this one steps aside, and leaves the focus to whatever is typed into.
        shown = event and event.type() == QEvent.Type.Show and isinstance(watched, QWindow)
        if shown and watched is not self.windowHandle():
            self.hide()
        return False

    @property
    def _profile(self) -> Profile:
        return Profile(self.person.currentText())

    def _queue(self, job: Callable[[], str | None]) -> None:
        self._job = self._job or job

    def _perform(self, job: Callable[[], str | None]) -> None:
        try:
            try:
                self._say(job() or "")
            except Stopped:
                self._say("Stopped.")
            finally:
                self._refresh()
        except (UserError, OSError) as error:
            self._say(str(error), "error")
        except Exception as error:
            # A fault of the program's own must not take the carer's only window with it.
            logging.getLogger(__name__).exception("A task failed")
            self._say(
                f"That failed, through a fault in bci-app: {error!r}. Whatever was recorded is kept.", "error"
            )

    def _task(self, action: Callable[[Profile], str]) -> str:
        self._say(f"Starting… Looking for {self.headset.currentText()} may take ten seconds.")
        QObject.installEventFilter(application(), self)
        self.setEnabled(False)
        try:
            return action(self._profile)
        finally:
            self.setEnabled(True)
            QObject.removeEventFilter(application(), self)

    def _say(self, text: str, role: str = "") -> None:
        self.message.setText(text)
        self.message.setStyleSheet(f"color: {(theme.BAD if role == 'error' else theme.TEXT).name()}")

    def _found_streams(self) -> bool:
        if self._search.done() and not self._search.result().keys() <= self._headsets.keys():
            self._headsets |= self._search.result()
            for source, title in self._search.result().items():
                if self.headset.findData(source) < 0:
                    self.headset.addItem(title, source)
        return False

    def _refresh(self) -> None:
        people = profiles()
        self.person.clear()
        self.person.addItems([profile.name for profile in people])
        for widget in (self.person, self.headset, *self.switches.values(), *self.buttons.values()):
            widget.setEnabled(widget in (self.person, self.buttons["add"]))
        if not people:
            self._say("Welcome. Add the person who will wear the headset.")
            self._suggest("add")
            return
        setup = actions.setup_for(self._profile)
        for widget in (self.headset, *self.switches.values(), *self.buttons.values()):
            widget.setEnabled(True)
        source = setup.settings.device.source
        self.headset.clear()
        for each, title in (self._headsets | {source: self._headsets.get(source, source)}).items():
            self.headset.addItem(title, each)
        self.headset.setCurrentIndex(self.headset.findData(source))
        for (table, key), switch in self.switches.items():
            switch.setChecked(getattr(getattr(setup.settings, table), key))
        calibrated = actions.model_of(setup, "speller") is not None
        self.buttons["spell"].setEnabled(calibrated)
        self._suggest("spell" if calibrated else "calibrate")
        for name in ("mouse", "practice"):
            self.buttons[name].setEnabled(actions.model_of(setup, "mouse") is not None)
        lines = (
            f"{each.capitalize()}: {actions.calibration_status(setup, each)}" for each in ("speller", "mouse")
        )
        self.status.setText("\n".join(lines))

    def _suggest(self, name: str) -> None:
        """Marks the likely next step."""
        for each, button in self.buttons.items():
            button.setProperty("role", "main" if each == name else "")
            if style := button.style():
                style.unpolish(button)
                style.polish(button)
        if not isinstance(self.focusWidget(), QComboBox | QCheckBox) or not self.isVisible():
            self.buttons[name].setFocus()

    def _add_person(self) -> None:
        if name := ask_new_person(self):
            Profile(name).make_current()
            Profile(name).note_warned_of_flashing()

    def _choose_headset(self) -> None:
        actions.choose_headset(self._profile, self.headset.currentData())

    def _switch(self, table: str, key: str, on: bool) -> None:
        if table == "output" and on and (obstacle := control_obstacle()):
            raise UserError(obstacle)
        self._profile.remember(table, **{key: on})

    def _edit_phrases(self) -> None:
        settings = actions.setup_for(self._profile).settings
        phrases = ask_phrases(self, first_phrases(settings))
        if phrases is not None:
            self._profile.remember("speller", phrases=phrases)

    def _replay(self) -> str | None:
        name, _ = QFileDialog.getOpenFileName(
            self, "Choose a recording", str(self._profile.folder / "recordings"), RECORDINGS
        )
        return self._task(partial(actions.replay, path=Path(name))) if name else None

    def _button(self, name: str, text: str, job: Callable[[], str | None]) -> QPushButton:
        button = self.buttons[name] = QPushButton(text)
        button.setAutoDefault(True)
        button.clicked.connect(lambda: self._queue(job))
        return button

    def _arrange(self) -> None:
        def task(name: str, text: str, action: Callable[[Profile], str]) -> QPushButton:
            return self._button(name, text, partial(self._task, action))

        choices = QGridLayout()
        for column, (text, box) in enumerate((("&Person", self.person), ("&Headset", self.headset))):
            caption = label(text, "note")
            caption.setBuddy(box)
            choices.addWidget(caption, 0, 2 * column)
            choices.addWidget(box, 1, 2 * column)
            choices.setColumnStretch(2 * column, 1)
            if not column:
                choices.addWidget(self._button("add", "&Add a person…", self._add_person), 1, 1)
        cards = QHBoxLayout()
        for card in (
            _card(
                "1  Check",
                label("Put the headset on, and see that every electrode has contact.", "note", True),
                task("check", "Check the &electrodes", actions.check),
                task(
                    "tones",
                    "Look for a P300 with to&nes",
                    partial(actions.test_response, modality="auditory"),
                ),
                task(
                    "shapes",
                    "Look &for a P300 with shapes",
                    partial(actions.test_response, modality="visual"),
                ),
            ),
            _card(
                "2  Calibrate",
                self.status,
                task("calibrate", "&Calibrate the speller", actions.calibrate),
                task("calibrate mouse", "Calibrate the m&ouse", partial(actions.calibrate, paradigm="mouse")),
                self._button("report", "&View the latest report", lambda: actions.open_report(self._profile)),
            ),
            _card(
                "3  Use",
                label("Esc stops the flashing, unless its window names another way.", "note", True),
                task("spell", "&Spell", actions.spell),
                task("mouse", "Use the &mouse", actions.use_mouse),
                task("practice", "Pract&ise the mouse", partial(actions.use_mouse, practice=True)),
                self._button("replay", "&Replay a recording…", self._replay),
            ),
        ):
            cards.addWidget(card, 1)
        options = QHBoxLayout()
        for switch in self.switches.values():
            options.addWidget(switch)
        options.addStretch()
        options.addWidget(self._button("phrases", "E&dit phrases…", self._edit_phrases))
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.message.setMinimumHeight(theme.px(60))
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        page = QVBoxLayout(self)
        space(page, 28, 18)
        choices.setVerticalSpacing(theme.px(6))
        page.addWidget(label("bci-app", "title"))
        page.addLayout(choices)
        page.addLayout(cards, 1)
        page.addLayout(options)
        page.addWidget(self.message)
        self.resize(theme.px(1080), theme.px(640))


def _card(title: str, note: QWidget, *buttons: QWidget) -> QFrame:
    card = QFrame()
    card.setProperty("role", "card")
    column = QVBoxLayout(card)
    space(column, 20, 10)
    column.addWidget(label(title, "title"))
    column.addWidget(note)
    column.addStretch()
    for button in buttons:
        column.addWidget(button)
    return card
