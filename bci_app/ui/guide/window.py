"""Six steps, from a name to the first calibration. Nothing is saved before the last."""

from collections.abc import Callable
from contextlib import closing

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QCheckBox, QComboBox, QProgressBar, QVBoxLayout, QWidget

from acquisition.errors import UserError
from bci_app.config.devices import DeviceSettings
from bci_app.config.profiles import DEMO_USER, Profile
from bci_app.config.settings import Settings, language_of
from bci_app.ui.application import in_thread
from bci_app.ui.guide.electrodes import ElectrodesPage, Listening
from bci_app.ui.guide.looks import LookChoice
from bci_app.ui.home.headsets import HeadsetWatch
from bci_app.ui.questions import Question, name_line
from bci_app.ui.settings.form import Form, form_page
from bci_app.ui.settings.languages import carers_languages, language_titles
from bci_app.ui.settings.sounds import SoundTests
from bci_app.ui.settings.voices import VoiceChoice
from bci_app.ui.translation import tr, use_language
from bci_app.ui.widgets import Status, button, label, paragraph, set_icon, space
from bci_app.ui.wording import for_window
from stimulus.qt import theme

SIMULATOR = "No headset yet? Choose the simulator, and watch how it works."
BELL = (
    "The person rings this bell to call you. Turn the computer's sound up, so that you hear it from the next room. "
    "The bell is not a medical alarm. Never rely on it alone."
)
CALIBRATION = (
    "Next, the program learns the person's brain response. That takes about a minute.\n\n"
    "Put the screen in front of them, at arm's length. They will be shown and told what to do. "
    "Stay with them until they can type.\n\n"
    "Then a board of letters opens. To speak or to ring the bell, they choose More on it."
)
SIMULATION = (
    "You only have to watch. A simulated person will calibrate for about a minute, and then type a word."
)
STOPPING = "To stop the flashing at any time, press Esc."


class Guide(Question):
    """Once it is accepted, the person exists. With `starts`, the carer wants to go straight on."""

    def __init__(self, parent: QWidget | None, language: str, headsets: HeadsetWatch) -> None:
        self.form = Form(Settings())
        self.form.set("language.name", language)
        self.form.set("language.carer", language)
        # In a small study, people with ALS preferred colour.
        self.form.set("speller.style", "colour")
        self.starts = False
        self._headsets = headsets
        self._sounds = SoundTests()
        self._listening: Listening | None = None
        self._name = ""
        self._warned = False
        self._step = 0
        self._steps: list[tuple[str, Callable[[], QWidget]]] = [
            ("Who will wear the headset?", self._person_page),
            ("Which headset is it?", self._headset_page),
            ("Put on the electrodes", self._electrodes_page),
            ("Can you hear these?", self._sound_page),
            ("Which flashes does the person prefer?", self._look_page),
            ("Ready to calibrate", self._last_page),
        ]
        self._page = QWidget()
        self._bar = QProgressBar()
        self._bar.setRange(0, len(self._steps))
        self._bar.setTextVisible(False)
        self._place = label(role="note")
        self.problem = Status()
        holder = QWidget()
        holder.setObjectName("step")
        self._holder = QVBoxLayout(holder)
        self._holder.setContentsMargins(0, theme.px(8), 0, 0)
        super().__init__(parent, "Add a person", "Next", self._bar, holder, self.problem)
        self.back = button("Back", lambda: self._show_step(self._step - 1))
        self.later = button("Calibrate later", self._finish)
        self.buttons.insertWidget(0, self._place)
        self.buttons.insertWidget(self.buttons.count() - 1, self.back)
        self.buttons.insertWidget(self.buttons.count() - 1, self.later)
        self.column.setStretchFactor(holder, 1)
        self.resize(theme.px(1000), theme.px(650))
        self.form.changed.connect(self._changed)
        self._show_step(0)

    def ask(self) -> bool:
        try:
            with closing(self._sounds):
                return super().ask()
        finally:
            if self._listening:
                # The calibration needs the headset for itself.
                self._listening.stop.set()
                in_thread(self._listening.join)

    def accept(self) -> None:
        if self._step + 1 == len(self._steps):
            self.starts = True
            self._finish()
        elif self._attempt(self._profile):
            self._show_step(self._step + 1)

    def _profile(self) -> Profile:
        profile = Profile(self._name)
        if profile.name != DEMO_USER and profile.folder.exists():
            # Or two people would share one text, and one model.
            raise UserError(f"There is already somebody called {profile.name}. Choose another name.")
        return profile

    def _finish(self) -> None:
        if self._attempt(self._save):
            super().accept()

    def _save(self) -> None:
        profile = self._profile()
        profile.make_current()
        profile.note_warned_of_flashing()
        for table, values in self.form.changes.items():
            profile.remember(table, **values)

    def _attempt(self, action: Callable[[], object]) -> bool:
        self.problem.put("")
        try:
            action()
        except UserError as error:
            self.problem.put(for_window(str(error)), "error")
            return False
        return True

    def _changed(self, setting: str) -> None:
        if setting == "language.name":
            self.form.changes.pop("output", None)  # A voice speaks one language.
        if setting.startswith("language."):
            use_language(language_of(self.form.settings))
            QTimer.singleShot(0, lambda: self._show_step(0))

    def show_page(self, page: QWidget) -> None:
        self._page.hide()
        self._page.deleteLater()
        self._page = page
        if layout := page.layout():
            space(layout, 0, 20)
        self._holder.addWidget(page)
        page.show()

    def _show_step(self, step: int) -> None:
        self._step = step
        last = step + 1 == len(self._steps)
        if self._listening:
            self._listening.stop.set()
        self._sounds.close()
        self.problem.put("")
        self.ok.setEnabled(True)
        title, build = self._steps[step]
        self.show_page(build())
        self.setWindowTitle(tr("Add a person"))
        self.title.setText(tr(title))
        self._bar.setValue(step + 1)
        self._place.setText(tr("Step {number} of {count}", number=step + 1, count=len(self._steps)))
        self.cancel.setText(tr("Cancel"))
        self.back.setText(tr("Back"))
        self.later.setText(tr("Calibrate later"))
        self.ok.setText(tr("Start" if last else "Next"))
        set_icon(self.ok, "play" if last else "arrow-right")
        self.back.setVisible(step > 0)
        self.later.setVisible(last)
        (self._page.focusProxy() or self.ok).setFocus()

    def _person_page(self) -> QWidget:
        def named(text: str) -> None:
            self._name = text.strip()
            self.ok.setEnabled(bool(self._name))

        name = name_line(self._name)
        name.textChanged.connect(named)
        named(self._name)
        page = form_page(
            ("Name", name),
            ("Their language", self.form.choice("language.name", language_titles())),
            ("Your language", self.form.choice("language.carer", carers_languages())),
        )
        page.setFocusProxy(name)
        return page

    def _headset_page(self) -> QWidget:
        def refresh() -> None:
            found = self._headsets.poll(self._device)
            self._headsets.offer(box)
            self.ok.setEnabled(box.currentIndex() >= 0)
            if box.currentIndex() >= 0:
                state.put_presence(found)

        # None is chosen for them: a headset that is found may be somebody else's.
        box = QComboBox()
        box.setPlaceholderText(tr("Choose one"))
        self._headsets.offer(box, self.form.changes.get("device", {}).get("source"))
        box.activated.connect(lambda: self.form.set("device.source", box.currentData()))
        box.activated.connect(refresh)
        state = Status()
        page = form_page(("Headset", box), ("", state), ("", paragraph(SIMULATOR, "note")))
        timer = QTimer(page)
        timer.timeout.connect(lambda: refresh() if page.isVisible() else None)
        page.setFocusProxy(box)
        timer.start(200)
        refresh()
        return page

    @property
    def _device(self) -> DeviceSettings:
        return self.form.settings.device

    def _electrodes_page(self) -> QWidget:
        self._listening = Listening(self._device, self._listening)
        self._listening.start()
        return ElectrodesPage(self._device, self._listening)

    def _sound_page(self) -> QWidget:
        def hear(test: Callable[[Settings], None]) -> None:
            self._attempt(lambda: test(self.form.settings))

        voices = VoiceChoice(self.form)
        voices.failed.connect(lambda cause: self.problem.put(for_window(cause), "error"))
        voices.picked.connect(lambda: hear(self._sounds.speak))
        return form_page(
            paragraph(BELL),
            ("", button("Test the bell", lambda: hear(self._sounds.ring), "bell-ring")),
            paragraph("This voice speaks what the person writes. Choose one to hear it."),
            ("Voice", voices),
            ("", button("Test the voice", lambda: hear(self._sounds.speak), "speech")),
        )

    def _look_page(self) -> QWidget:
        def read(on: bool) -> None:
            self._warned = on
            self.ok.setEnabled(on)

        understood = QCheckBox(tr("I have read this warning"))
        understood.setChecked(self._warned)
        understood.toggled.connect(read)
        read(self._warned)
        warning = Status()
        say = language_of(self.form.settings).say
        warning.put(f"{say('flashing')} {say('esc_stops')}", "fair")
        page = form_page(LookChoice(self.form), warning, understood)
        page.setFocusProxy(understood)
        return page

    def _last_page(self) -> QWidget:
        missing = Status()
        if (found := self._headsets.poll(self._device)).found is False:
            missing.put(for_window(f"{tr('Headset')}: {tr(found.words)}"), "error")
        first = SIMULATION if self._device.source == "sim" else CALIBRATION
        return form_page(paragraph(f"{first}\n\n{STOPPING}"), missing)
