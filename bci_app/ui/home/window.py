"""The home window: all that a carer needs, with no terminal. It runs the job of each of the page's controls."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QEvent, QObject
from PyQt6.QtGui import QAction, QCloseEvent, QWindow
from PyQt6.QtWidgets import QDialog, QFileDialog

from acquisition.errors import UserError
from bci_app.config.devices import DeviceSettings
from bci_app.config.languages import load_language
from bci_app.config.leftovers import remove_leftovers
from bci_app.config.profiles import Profile, profiles
from bci_app.config.settings import SwitchSettings
from bci_app.config.toml import preset_names
from bci_app.decoding.training.verdict import Verdict
from bci_app.tasks.paradigms import typing_paradigm
from bci_app.ui.application import application, in_thread, spin
from bci_app.ui.guide.window import Guide
from bci_app.ui.home import actions, by_ear, models, own_voice, people, switch, words
from bci_app.ui.home.headsets import HeadsetWatch
from bci_app.ui.home.markers import open_recording
from bci_app.ui.home.page import HomePage
from bci_app.ui.home.progress import ProgressWindow
from bci_app.ui.settings.languages import system_language
from bci_app.ui.settings.window import SettingsWindow
from bci_app.ui.translation import tr, use_language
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
    "kiosk": actions.start_safely,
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
        self._headsets = HeadsetWatch()
        self._device: DeviceSettings | None = None
        self._switch = SwitchSettings()
        self._language = system_language()
        self._jobs: dict[str, Job] = {name: partial(self._task, task) for name, task in TASKS.items()}
        self._jobs |= {
            "add": self._add,
            "kiosk": self._start,
            "back up": lambda: people.back_up(self, self._profile),
            "restore": lambda: people.restore(self),
            "rename": lambda: people.rename(self, self._profile),
            "erase": lambda: people.erase(self, self._profile),
            "writing": lambda: words.teach(self, self._profile, are_names=False),
            "names": lambda: words.teach(self, self._profile, are_names=True),
            "forget a word": lambda: words.forget(self, self._profile),
            "voice file": lambda: own_voice.use_voice_file(self, self._profile),
            "messages": lambda: own_voice.import_recordings(self, self._profile),
            "switch": lambda: switch.teach(self, self._profile),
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
            with switch.standing_by(self._switch, partial(self._queue, self._ring)):
                spin(lambda: self.busy or self._watch_headset() or not self.isVisible(), 0.05)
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
            except Stopped:
                said = "Stopped."
            finally:
                self._delete_dialogs()
                # First, since the job may have changed the language.
                warning = self._refresh()
            if isinstance(said, Verdict):
                self.announce(said)
            else:
                self.say(said or warning, "error" if warning and not said else "")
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
        self.say("Starting… Finding the headset may take ten seconds.")
        QObject.installEventFilter(application(), self)
        self.setEnabled(False)
        self.repaint()
        try:
            return action(self._profile)
        finally:
            self.setEnabled(True)
            QObject.removeEventFilter(application(), self)

    def _add(self) -> str | Verdict | None:
        guide = Guide(self, self._language, self._headsets)
        if not guide.ask():
            return None
        self.show_front(True)
        self._refresh()
        return self._start() if guide.starts else None

    def _start(self) -> str | Verdict | None:
        """A carer who is still here is told at once of a missing headset. The kiosk would wait for it."""
        if not self._device:
            return self._add()
        device = actions.setup_for(self._profile).settings.device
        if not self._headsets.poll(device).found:
            self.say("Starting…")
            if in_thread(partial(self._headsets.look, device)).found is False:
                raise UserError("The headset was not found, so nothing has started.")
        return self._task(TASKS["kiosk"])

    def _ring(self) -> str | None:
        return switch.ring(self, self._profile)

    def _watch_headset(self) -> bool:
        found = self._headsets.poll(self._device or DeviceSettings())
        if self._device:
            self.headset_state.put_presence(found)
            self._headsets.offer(self.headset)
        return False

    def _refresh(self) -> str:
        """Gives what is wrong with the person's settings, if anything is."""
        everybody = profiles()
        self.person.clear()
        self.person.addItems([profile.name for profile in everybody])
        self.headset.clear()
        for widget in (self.person, self.headset, self.serial, *self.buttons.values()):
            widget.setEnabled(bool(everybody) or widget in (self.buttons["kiosk"], self.buttons["manage"]))
        for name, entry in self.entries.items():
            entry.setEnabled(bool(everybody) or name == "restore")
        for line in (*self.grades, self.buttons["repair"]):
            line.hide()
        if not everybody:
            self._welcome()
            return ""
        setup = actions.setup_for(self._profile)
        self._speak(setup.settings.language.carer or setup.settings.language.name)
        self._show_person(setup)
        if self._profile.own_settings().fault:
            self.buttons["repair"].show()
        return next(iter(setup.warnings), "")

    def _speak(self, language: str) -> None:
        """A language that can't be loaded must not keep the carer from the settings."""
        with suppress(UserError):
            use_language(load_language(language))
            self._language = language if language in preset_names("languages") else system_language()
        self.reword()

    def _welcome(self) -> None:
        self._device = None
        self._switch = SwitchSettings()
        self._speak(system_language())
        self.headset_title.setText(tr("Welcome"))
        self.headset_state.put(
            tr("Add the person who will wear the headset. A short guide takes you through it.")
        )
        self.next_step.clear()
        self.show_somebody(False)

    def _show_person(self, setup: Setup) -> None:
        self._device = setup.settings.device
        self._switch = setup.settings.switch
        self._headsets.offer(self.headset, self._device.source)
        self.headset_title.setText(self.headset.currentText())
        self._watch_headset()
        self.next_step.setText(tr(actions.next_step(setup)))
        self.serial.setChecked(not typing_paradigm(setup.settings).design.by_gaze)
        self.show_somebody(True)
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
            self, tr("Choose a recording"), str(self._profile.folder / "recordings"), RECORDINGS
        )
        recording = open_recording(self, Path(name)) if name else None
        return self._task(partial(actions.replay, recording=recording)) if recording else None
