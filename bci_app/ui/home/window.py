"""The home window: all that a carer needs, with no terminal."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QEvent, QObject, Qt
from PyQt6.QtGui import QAction, QCloseEvent, QWindow
from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFileDialog,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from acquisition.errors import UserError
from bci_app.config.profiles import Profile, profiles
from bci_app.decoding.training.verdict import Verdict
from bci_app.ui.application import application, spin
from bci_app.ui.home import actions, by_ear, models, people
from bci_app.ui.home.markers import open_recording
from bci_app.ui.home.progress import ProgressWindow
from bci_app.ui.kiosk import start_kiosk
from bci_app.ui.settings.window import SettingsWindow
from bci_app.ui.widgets import label, set_role, space
from bci_app.ui.wording import for_window
from bci_app.workflows.live.interfaces import Stopped
from bci_app.workflows.live.sessions import Setup
from bci_app.workflows.mouse import MODEL_FOR
from stimulus.qt import theme

Job = Callable[[], str | Verdict | None]
GRADE_ROLES = {"good": "good", "fair": "fair", "not calibrated": "note"}
TEXTS = "Plain text (*.txt *.csv *.md);;All files (*)"
RECORDINGS = (
    "Recordings (*.xdf *.bdf *.edf *.dat *.mat *.set *.vhdr *.gdf *.fif *.csv *.tsv *.txt);;All files (*)"
)


class Home(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Home – bci-app")
        self.person, self.headset = QComboBox(), QComboBox()
        self.serial = QCheckBox("One cell at a ti&me, without gaze")
        self.buttons: dict[str, QPushButton] = {}
        self.entries: dict[str, QAction] = {}
        self.grades = {paradigm: label() for paradigm in ("speller", "mouse")}
        self.verdict, self.message = label(wrap=True), label(wrap=True)
        self._job: Job | None = None
        self._closed = False
        self._search = ThreadPoolExecutor(1).submit(actions.streaming_headsets)
        self._headsets = actions.known_headsets()
        self._arrange()
        self.person.activated.connect(lambda: self._queue(lambda: self._profile.make_current()))
        self.headset.activated.connect(lambda: self._queue(self._choose_headset))
        self.serial.clicked.connect(
            lambda on: self._queue(lambda: self._profile.remember("serial", enabled=on))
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

    def _queue(self, job: Job) -> None:
        self._job = self._job or job

    def _perform(self, job: Job) -> None:
        try:
            try:
                said = job() or ""
                if isinstance(said, Verdict):
                    self._announce(said)
                else:
                    self._say(said)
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

    def _task(self, action: Callable[[Profile], str | Verdict]) -> str | Verdict:
        self._say(f"Starting… Looking for {self.headset.currentText()} may take ten seconds.")
        QObject.installEventFilter(application(), self)
        self.setEnabled(False)
        try:
            return action(self._profile)
        finally:
            self.setEnabled(True)
            QObject.removeEventFilter(application(), self)

    def _say(self, text: str, role: str = "") -> None:
        self.verdict.hide()
        self.message.setText(for_window(text))
        set_role(self.message, role)

    def _announce(self, verdict: Verdict) -> None:
        self._say(verdict.advice)
        self.verdict.setText(verdict.summary)
        set_role(self.verdict, GRADE_ROLES.get(verdict.grade, "error"))
        self.verdict.show()

    def _found_streams(self) -> bool:
        if self._search.done() and not self._search.result().keys() <= self._headsets.keys():
            self._headsets |= self._search.result()
            for source, title in self._search.result().items():
                if self.headset.findData(source) < 0:
                    self.headset.addItem(title, source)
        return False

    def _refresh(self) -> None:
        everybody = profiles()
        self.person.clear()
        self.person.addItems([profile.name for profile in everybody])
        self.headset.clear()
        for widget in (self.headset, self.serial, *self.buttons.values()):
            widget.setEnabled(widget in (self.buttons["add"], self.buttons["manage"]))
        for name, entry in self.entries.items():
            entry.setEnabled(bool(everybody) or name == "restore")
        for line in (*self.grades.values(), self.buttons["repair"]):
            line.hide()
        if not everybody:
            if not self.message.text():
                self._say("Welcome. Add the person who will wear the headset.")
            self._suggest("add")
            return
        try:
            setup = actions.setup_for(self._profile)
        except UserError as error:
            self.buttons["repair"].setEnabled(True)
            self.buttons["repair"].show()
            self._suggest("repair")
            raise UserError(f"The settings can't be read. Repair keeps all that it can.\n{error}") from None
        self._show_person(setup)

    def _show_person(self, setup: Setup) -> None:
        for widget in (self.headset, self.serial, *self.buttons.values()):
            widget.setEnabled(True)
        source = setup.settings.device.source
        for each, title in (self._headsets | {source: self._headsets.get(source, source)}).items():
            self.headset.addItem(title, each)
        self.headset.setCurrentIndex(self.headset.findData(source))
        self.serial.setChecked(setup.settings.serial.enabled)
        calibrated = actions.model_of(setup, setup.settings.spelling) is not None
        self.buttons["back"].setEnabled(calibrated or actions.model_of(setup, "mouse") is not None)
        self._suggest("start")
        pointing = actions.model_of(setup, MODEL_FOR[setup.settings.mouse.pointer])
        self.buttons["practice"].setEnabled(pointing is not None)
        for name, line in self.grades.items():
            paradigm = setup.settings.spelling if name == "speller" else name
            grade, day = actions.calibration_status(setup, paradigm)
            line.setText(f"{paradigm.capitalize()}: {grade}" + f", {day}" * bool(day))
            set_role(line, GRADE_ROLES.get(grade, "error"))
            line.show()

    def _suggest(self, name: str) -> None:
        """Marks the likely next step."""
        for each, button in self.buttons.items():
            set_role(button, "main" if each == name else "")
        if not isinstance(self.focusWidget(), QComboBox) or not self.isVisible():
            self.buttons[name].setFocus()

    def _choose_headset(self) -> None:
        actions.choose_headset(self._profile, self.headset.currentData())

    def _edit_settings(self) -> str:
        return "The settings are saved." * SettingsWindow(self, self._profile).ask()

    def _show_progress(self) -> str:
        return "The limit is saved." * ProgressWindow(self, self._profile).ask()

    def _replay(self) -> str | Verdict | None:
        name, _ = QFileDialog.getOpenFileName(
            self, "Choose a recording", str(self._profile.folder / "recordings"), RECORDINGS
        )
        recording = open_recording(self, Path(name)) if name else None
        return self._task(partial(actions.replay, recording=recording)) if recording else None

    def _teach_words(self, are_names: bool) -> str | None:
        title = "Choose lists of names" if are_names else "Choose texts that the person wrote"
        files, _ = QFileDialog.getOpenFileNames(self, title, str(Path.home()), TEXTS)
        return actions.teach_words(self._profile, list(map(Path, files)), are_names) if files else None

    def _button(self, name: str, text: str, job: Job) -> QPushButton:
        button = self.buttons[name] = QPushButton(text)
        button.setAutoDefault(True)
        button.clicked.connect(lambda: self._queue(job))
        return button

    def _menu_button(self, name: str, text: str, jobs: dict[str, Job]) -> QPushButton:
        button = self.buttons[name] = QPushButton(f"{text} ▾")
        menu = QMenu(button)
        for title, job in jobs.items():
            entry = self.entries[title] = QAction(f"{title.capitalize()}…", menu)
            entry.triggered.connect(lambda _, job=job: self._queue(job))
            menu.addAction(entry)
        button.setMenu(menu)
        return button

    def _manage_button(self) -> QPushButton:
        jobs: dict[str, Job] = {
            "back up": lambda: people.back_up(self, self._profile),
            "restore": lambda: people.restore(self),
            "rename": lambda: people.rename(self, self._profile),
            "erase": lambda: people.erase(self, self._profile),
        }
        return self._menu_button("manage", "&Back up and more", jobs)

    def _words_button(self) -> QPushButton:
        jobs: dict[str, Job] = {
            "the person's earlier writing": lambda: self._teach_words(are_names=False),
            "a list of names": lambda: self._teach_words(are_names=True),
        }
        return self._menu_button("words", "Import &words", jobs)

    def _by_ear_button(self) -> QPushButton:
        jobs: dict[str, Job] = {title: partial(self._task, job) for title, job in by_ear.ENTRIES.items()}
        return self._menu_button("yes-no", "&Yes or no, by ear", jobs)

    def _arrange(self) -> None:
        def task(name: str, text: str, action: Callable[[Profile], str | Verdict]) -> QPushButton:
            return self._button(name, text, partial(self._task, action))

        choices = QGridLayout()
        for column, (text, box) in enumerate((("&Person", self.person), ("&Headset", self.headset))):
            caption = label(text, "note")
            caption.setBuddy(box)
            choices.addWidget(caption, 0, 3 * column)
            choices.addWidget(box, 1, 3 * column)
            choices.setColumnStretch(3 * column, 1)
            if not column:
                choices.addWidget(self._button("add", "&Add a person…", lambda: people.add(self)), 1, 1)
                choices.addWidget(self._manage_button(), 1, 2)
        cards = QHBoxLayout()
        for card in (
            _card(
                "1  Check",
                [label("Put the headset on, and see that every electrode has contact.", "note", True)],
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
                self._button("replay", "&Replay a recording…", self._replay),
            ),
            _card(
                "2  Calibrate",
                [*self.grades.values(), self.serial],
                task("calibrate", "&Calibrate the speller", actions.calibrate),
                task("calibrate fully", "Calibrate it in fu&ll", partial(actions.calibrate, full=True)),
                task("calibrate mouse", "Calibrate the m&ouse", partial(actions.calibrate, paradigm="mouse")),
                self._button("report", "&View the latest report", lambda: actions.open_report(self._profile)),
            ),
            _card(
                "3  Use",
                [
                    task("start", "&Start", actions.spell),
                    task("kiosk", "Start, and &keep it running", start_kiosk),
                    label("Esc stops the flashing, unless its window names another way.", "note", True),
                ],
                self._by_ear_button(),
                task("practice", "Pract&ise the mouse", actions.practise_mouse),
                self._button(
                    "back", "&Go back to an earlier day…", lambda: models.go_back(self, self._profile)
                ),
            ),
        ):
            cards.addWidget(card, 1)
        self.buttons["start"].setObjectName("start")
        self.buttons["start"].setMinimumHeight(theme.px(76))
        for line in (self.verdict, *self.grades.values()):
            line.setObjectName("verdict")
        heading = QHBoxLayout()
        heading.addWidget(label("bci-app", "title"), 1)
        heading.addWidget(
            self._button("repair", "Repair the settings", lambda: actions.repair(self._profile))
        )
        heading.addWidget(self._words_button())
        heading.addWidget(self._button("progress", "Progress and &disk…", self._show_progress))
        heading.addWidget(self._button("settings", "Se&ttings…", self._edit_settings))
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.message.setMinimumHeight(theme.px(44))
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        page = QVBoxLayout(self)
        space(page, 22, 12)
        choices.setVerticalSpacing(theme.px(6))
        page.addLayout(heading)
        page.addLayout(choices)
        page.addLayout(cards, 1)
        page.addWidget(self.verdict)
        page.addWidget(self.message)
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
