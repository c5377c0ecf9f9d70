"""The outputs of a computer with a desktop."""

from contextlib import AbstractContextManager, closing

from PyQt6.QtGui import QGuiApplication

from acquisition.errors import UserError
from bci_app.config.languages import load_language
from bci_app.config.settings import Settings
from bci_app.output.pointer import SystemPointer
from bci_app.output.sound import SoundOutputs
from bci_app.output.speech import Voice
from bci_app.tasks.mouse.pointer import Pointer
from stimulus.ring import Point


class DesktopOutputs(SoundOutputs):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.voice: Voice | None = None
        self.clicked: Point | None = None

    def pointer(self) -> AbstractContextManager[Pointer]:
        return closing(SystemPointer(lambda place: setattr(self, "clicked", place)))

    def prepare_speech(self) -> str | None:
        try:
            return self._voice().problem
        except UserError as error:
            return str(error)

    def speak(self, text: str) -> None:
        self._voice().say(text)

    def copy(self, text: str) -> None:
        if clipboard := QGuiApplication.clipboard():
            clipboard.setText(text)

    def set_volume(self, volume: float) -> None:
        super().set_volume(volume)
        if self.voice:
            self.voice.set_volume(volume)

    def _voice(self) -> Voice:
        if not self.voice:
            code, output = load_language(self._settings.language.name).code, self._settings.output
            self.voice = Voice(code, output.voice_engine, output.voice, output.voice_rate, self._volume)
        return self.voice
