"""The home window: all that a carer needs, with no terminal. It runs the job of each of the page's controls."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QEvent, QObject
from PyQt6.QtGui import QAction, QCloseEvent, QWindow
from PyQt6.QtWidgets import QDialog, QFileDialog

from acquisition.errors import UserError
from bci_app.config.leftovers import remove_leftovers
from bci_app.config.profiles import Profile, profiles
from bci_app.decoding.training.verdict import Verdict
from bci_app.tasks.paradigms import typing_paradigm
from bci_app.ui.application import application, spin
from bci_app.ui.home import actions, by_ear, models, people, words
from bci_app.ui.home.markers import open_recording
from bci_app.ui.home.page import HomePage
from bci_app.ui.home.progress import ProgressWindow
from bci_app.ui.kiosk import start_kiosk
from bci_app.ui.settings.window import SettingsWindow
from bci_app.workflows.live.interfaces import Stopped
from bci_app.workflows.live.sessions import Setup

Job = Callable[[], str | Verdict | None]
TASKS: dict[str, Callable[[Profile], str | Verdict]] = {
    "check": actions.check,
    "tones": partial(actions.test_response, modality="auditory"),
    "shapes": partial(actions.test_response, modality="visual"),
    "calibrate": actions.calibrate,
    "calibrate fully": partial(actions.calibrate, full=True),
    "calibrate mouse": partial(actions.calibrate, paradigm="mouse"),
    "start": actions.spell,
    "kiosk": start_kiosk,
    "practice": actions.practise_mouse,
    "calibrate by ear": by_ear.calibrate,
    "check with known answers": by_ear.check,
    "ask questions": by_ear.ask,
}
"""The jobs that use the headset, in windows of their own."""
RECORDINGS = (
    "Recordings (*.xdf *.bdf *.edf *.dat *.mat *.set *.vhdr *.gdf *.fif *.csv *.tsv *.txt);;All files (*)"
)


class Home(HomePage):
    def __init__(self) -> None:
        super().__init__()
        self._job: Job | None = None
        self._closed = False
        self._search = ThreadPoolExecutor(1).submit(actions.streaming_headsets)
        self._headsets = actions.known_headsets()
        self._jobs: dict[str, Job] = {name: partial(self._task, task) for name, task in TASKS.items()}
        self._jobs |= {
            "add": lambda: people.add(self),
            "back up": lambda: people.back_up(self, self._profile),
            "restore": lambda: people.restore(self),
            "rename": lambda: people.rename(self, self._profile),
            "erase": lambda: people.erase(self, self._profile),
            "the person's earlier writing": lambda: words.teach(self, self._profile, are_names=False),
            "a list of names": lambda: words.teach(self, self._profile, are_names=True),
            "forget a word": lambda: words.forget(self, self._profile),
            "repair": lambda: actions.repair(self._profile),
            "report": lambda: actions.open_report(self._profile),
            "replay": self._replay,
            "progress": self._show_progress,
            "settings": self._show_settings,
        }
        self.chosen.connect(lambda name: self._queue(self._jobs[name]))
        self.person.activated.connect(lambda: self._queue(lambda: self._profile.make_current()))
        self.headset.activated.connect(lambda: self._queue(self._choose_headset))
        self.serial.clicked.connect(lambda on: self._queue(lambda: actions.choose_serial(self._profile, on)))

    @property
    def busy(self) -> bool:
        """A job is waiting or running. No other is taken until it has ended."""
        return self._job is not None

    def run(self) -> None:
        """Until the window is closed. Jobs run here, not inside a click, as they have event loops of their own."""
        self._perform(remove_leftovers)
        self.show()
        while self.isVisible():
            spin(lambda: self.busy or self._found_streams() or not self.isVisible(), 0.05)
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
                    self.announce(said)
                else:
                    self.say(said)
            except Stopped:
                self.say("Stopped.")
            finally:
                self._delete_dialogs()
                self._refresh()
        except (UserError, OSError) as error:
            self.say(str(error), "error")
        except Exception as error:
            # A fault of the program's own must not take the carer's only window with it.
            logging.getLogger(__name__).exception("A task failed")
            self.say(
                f"That failed, through a fault in bci-app: {error!r}. Whatever was recorded is kept.", "error"
            )

    def _delete_dialogs(self) -> None:
        """Only once their job has ended: until then it may read their controls."""
        for dialog in self.findChildren(QDialog):
            dialog.deleteLater()

    def _task(self, action: Callable[[Profile], str | Verdict]) -> str | Verdict:
        self.say(f"Starting… Looking for {self.headset.currentText()} may take ten seconds.")
        QObject.installEventFilter(application(), self)
        self.setEnabled(False)
        try:
            return action(self._profile)
        finally:
            self.setEnabled(True)
            QObject.removeEventFilter(application(), self)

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
        for line in (*self.grades, self.buttons["repair"]):
            line.hide()
        if not everybody:
            if not self.message.text():
                self.say("Welcome. Add the person who will wear the headset.")
            self.suggest("add")
            return
        setup = actions.setup_for(self._profile)
        self._show_person(setup)
        if self._profile.own_settings().fault:
            self.buttons["repair"].show()
        if setup.warnings and not self.message.text():
            self.say(setup.warnings[0], "error")

    def _show_person(self, setup: Setup) -> None:
        for widget in (self.headset, self.serial, *self.buttons.values()):
            widget.setEnabled(True)
        source = setup.settings.device.source
        for each, title in (self._headsets | {source: self._headsets.get(source, source)}).items():
            self.headset.addItem(title, each)
        self.headset.setCurrentIndex(self.headset.findData(source))
        self.serial.setChecked(not typing_paradigm(setup.settings).design.by_gaze)
        self.suggest("start")
        self.buttons["practice"].setEnabled(actions.way_to_point(setup) is not None)
        for line, paradigm in enumerate(models.with_models(setup)):
            # Few people need to be asked by ear, so its lack is not worth a line.
            if not paradigm.design.spoken or actions.model_of(setup, paradigm.name):
                self.show_grade(line, paradigm.title, *actions.calibration_status(setup, paradigm.name))
        self.days.clear()
        for title, go_back in models.earlier_days(setup):
            entry = QAction(title, self.days)
            entry.triggered.connect(lambda _, job=go_back: self._queue(job))
            self.days.addAction(entry)
        self.buttons["back"].setEnabled(not self.days.isEmpty())

    def _choose_headset(self) -> None:
        actions.choose_headset(self._profile, self.headset.currentData())

    def _show_progress(self) -> str | None:
        return "The limit is saved." if ProgressWindow(self, self._profile).ask() else None

    def _show_settings(self) -> str | None:
        people.ask_about_command(self, self._profile)
        return "The settings are saved." if SettingsWindow(self, self._profile).ask() else None

    def _replay(self) -> str | Verdict | None:
        name, _ = QFileDialog.getOpenFileName(
            self, "Choose a recording", str(self._profile.folder / "recordings"), RECORDINGS
        )
        recording = open_recording(self, Path(name)) if name else None
        return self._task(partial(actions.replay, recording=recording)) if recording else None
