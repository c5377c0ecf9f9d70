"""The settings that a carer may want, beside a preview of the speller."""

from collections.abc import Callable
from contextlib import closing

from PyQt6.QtWidgets import QFileDialog, QHBoxLayout, QLineEdit, QTabWidget, QVBoxLayout, QWidget

from acquisition.errors import UserError
from acquisition.shell import joined
from bci_app.config.profiles import Profile
from bci_app.config.settings import PACES, Settings
from bci_app.config.toml import preset_names, validate
from bci_app.output.permission import control_obstacle
from bci_app.ui.presenting.window import look_of
from bci_app.ui.questions import Question
from bci_app.ui.settings.form import Form, form_page
from bci_app.ui.settings.languages import carers_languages, language_titles
from bci_app.ui.settings.phrases import PhrasesPage
from bci_app.ui.settings.preview import FLASH_SECONDS, Preview
from bci_app.ui.settings.pronunciations import Pronunciations
from bci_app.ui.settings.sounds import SoundTests
from bci_app.ui.settings.voices import VoiceChoice
from bci_app.ui.translation import tr
from bci_app.ui.widgets import button, label, paragraph, space
from bci_app.ui.wording import for_window
from bci_app.workflows.live.bell import command_words
from bci_app.workflows.own_settings import settings_of
from stimulus.qt import theme

LAYOUTS = {"words": "Letters, words and phrases", "classic": "Classic 6 × 6"}
STYLES = {"brighten": "White", "colour": "Green and larger", "image": "A picture, such as a face"}
POINTERS = {"ring": "A ring that steers", "grid": "A grid that zooms in"}
FLASH = f"Flash for {FLASH_SECONDS} seconds"


class SettingsWindow(Question):
    def __init__(self, parent: QWidget | None, profile: Profile) -> None:
        self._profile = profile
        self.form = Form(settings_of(profile)[0])
        self._sounds = SoundTests()
        self._flashing = False
        self.preview = Preview(self.form.settings)
        self.phrases = PhrasesPage(self.form)
        self.problem = label(role="error", wrap=True)
        self.tabs = QTabWidget()
        self.flash = button(FLASH, lambda: self.preview.display(self.form.settings, not self._flashing))
        self._voices = VoiceChoice(self.form, tuple(profile.folder.glob("voices/*/*.onnx")))
        self._voices.failed.connect(lambda cause: self.problem.setText(for_window(cause)))
        self._names = Pronunciations(self.form)
        self._voices.picked.connect(lambda: self._attempt(self._sounds.speak))
        super().__init__(parent, "Settings for {name}", "Save", self._arrange(), name=profile.name)
        self.setMinimumWidth(theme.px(1160))
        self.preview.flashing.connect(self._show_flashing)
        self.phrases.heard.connect(lambda phrase: self._attempt(lambda now: self._sounds.speak(now, phrase)))
        self.form.changed.connect(self._changed)

    def ask(self) -> bool:
        with closing(self._sounds):
            return super().ask()

    def accept(self) -> None:
        if self._attempt(self._save):
            super().accept()

    def _save(self, settings: Settings) -> None:
        changes = self.form.changes
        if fault := self.phrases.fault or self._names.fault:
            raise UserError(fault)
        if changes.get("output", {}).get("type") and (obstacle := control_obstacle()):
            raise UserError(obstacle)
        _check_quotes(changes.get("call", {}).get("command", ""))
        validate(Settings, changes, "The settings")
        look_of(settings.speller)
        for table, values in changes.items():
            self._profile.remember(table, **values)

    def _attempt(self, action: Callable[[Settings], None]) -> bool:
        self.problem.clear()
        try:
            action(self.form.settings)
        except UserError as error:
            self.problem.setText(for_window(str(error)))
            return False
        return True

    def _changed(self, setting: str) -> None:
        self.problem.setText(tr(self.phrases.fault))
        if setting == "language.name":
            # A voice speaks one language.
            self.form.set("output.voice", "")
            self.form.set("output.voice_file", None)
            self._voices.list_again()
        if setting in ("speller.flash_ms", "speller.gap_ms", "speller.pause_s"):
            # Whoever sets a time means it.
            self._fit_timing.setChecked(False)
        if setting.startswith(("speller.", "language.")) and not self.phrases.fault:
            self.preview.display(self.form.settings)

    def _show_flashing(self, on: bool) -> None:
        self._flashing = on
        self.flash.setText(tr("Stop the flashing" if on else FLASH))

    def _choose_picture(self) -> None:
        name, _ = QFileDialog.getOpenFileName(
            self, tr("Choose a picture"), "", "Pictures (*.png *.jpg *.jpeg)"
        )
        if name:
            self.form.set("speller.image", name)
            self.form.set("speller.style", "image")
            self.form.offer(self._styles, "speller.style", STYLES)

    def _arrange(self) -> QWidget:
        for title, page in {
            "Voice": self._voice_page(),
            "Flashes": self._flash_page(),
            "Bell and rest": self._bell_page(),
            "Phrases": self.phrases,
            "More": self._more_page(),
        }.items():
            self.tabs.addTab(page, tr(title))
        self.tabs.setMinimumWidth(theme.px(520))
        note = paragraph("After changing the look or the flash times, calibrate again.", "note")
        side = QVBoxLayout()
        for widget in (
            label(tr("What the person will see"), "heading"),
            self.preview,
            self.flash,
            note,
            self.problem,
        ):
            side.addWidget(widget)
        side.addStretch()
        body = QWidget()
        row = QHBoxLayout(body)
        space(row, 0, 20)
        row.addWidget(self.tabs, 1)
        row.addLayout(side)
        return body

    def _voice_page(self) -> QWidget:
        form = self.form
        return form_page(
            ("Language", form.choice("language.name", language_titles())),
            ("Voice", self._voices),
            ("Slow to fast", form.slider("output.voice_rate")),
            ("Quiet to loud", form.slider("output.volume")),
            ("", button("Test the voice", lambda: self._attempt(self._sounds.speak), "speech")),
            paragraph("To mend a name, write Name = how it sounds, and test the voice.", "note"),
            self._names,
            form.switch("speller.speak_sentences", "Speak each sentence when it is finished"),
            form.switch("output.selection_sound", "Mark each selection with a sound"),
        )

    def _flash_page(self) -> QWidget:
        form = self.form
        layouts = {name: name.capitalize() for name in preset_names("spellers")} | LAYOUTS
        self._styles = form.choice("speller.style", STYLES)
        self._fit_timing = form.switch("speller.fit_timing", "Fit the pause and the pace to the person")
        return form_page(
            ("Layout", form.choice("speller.layout", layouts)),
            (
                "Flash pattern",
                form.choice(
                    "speller.schedule",
                    {"adaptive": "Likely cells more often", "row-column": "Rows and columns"},
                ),
            ),
            ("Look", self._styles),
            ("", button("Choose a picture…", self._choose_picture)),
            ("Each flash", form.number("speller.flash_ms", "ms", 10)),
            ("Dark between", form.number("speller.gap_ms", "ms", 10)),
            ("Pause after a selection", form.number("speller.pause_s", "s", 0.5, 1)),
            self._fit_timing,
            (
                "The person's own speed",
                form.choice("speller.pace", {pace: _pace_title(pace) for pace in PACES}),
            ),
        )

    def _bell_page(self) -> QWidget:
        words = self.form.get("call.command")
        form = self.form
        command = QLineEdit(words if isinstance(words, str) else joined(words))
        form.controls["call.command"] = command
        command.setPlaceholderText(tr("Nothing"))
        command.textEdited.connect(lambda text: form.set("call.command", text.strip()))
        return form_page(
            ("Bell, quiet to loud", form.slider("call.volume")),
            ("", button("Test the bell", lambda: self._attempt(self._sounds.ring), "bell-ring")),
            ("A call also runs", command),
            ("", paragraph("A program that rings a doorbell or sends a message.", "note")),
            ("Ring if the signal is lost for", form.number("call.after_s", "s", 10)),
            ("Rest when unattended for", form.number("rest.after_s", "s", 30)),
            paragraph("The bell is not a medical alarm. Never rely on it alone.", "note"),
        )

    def _more_page(self) -> QWidget:
        form = self.form
        return form_page(
            form.switch("language.predict", "Start in private", inverted=True),
            paragraph("In private, nothing typed is saved or recorded, and no words are suggested.", "note"),
            form.switch("output.type", "Type into other applications"),
            ("Your language", form.choice("language.carer", carers_languages())),
            ("Mouse", form.choice("mouse.pointer", POINTERS)),
            ("Pause after a zoom", form.number("mouse.zoom_pause_s", "s", 0.1, 1)),
            form.switch("learning.enabled", "Keep learning in use"),
            form.switch("calibration.full", "Always calibrate in full"),
            form.switch("display.listener", "Show their words on a second screen"),
            form.switch("display.operator", "Show live plots"),
        )


def _pace_title(pace: int) -> str:
    if not pace:
        return "As set here"
    if abs(pace) == 1:
        return "1 step faster" if pace > 0 else "1 step slower"
    return f"{pace} steps faster" if pace > 0 else f"{-pace} steps slower"


def _check_quotes(command: str) -> None:
    """Or the slip would first show when the person calls."""
    try:
        command_words(command)
    except ValueError:
        raise UserError(
            "What a call runs has a quote that is not closed, or ends in a backslash. "
            'Put words with an apostrophe in double quotes, as in "Ada\'s calling".'
        ) from None
