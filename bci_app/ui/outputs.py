"""The outputs of a computer with a desktop."""

from contextlib import AbstractContextManager, closing

from PyQt6.QtGui import QGuiApplication

from acquisition.errors import UserError
from bci_app.config.settings import Settings
from bci_app.output.pointer import SystemPointer
from bci_app.output.sound import open_speaker
from bci_app.output.speech import Voice
from bci_app.tasks.mouse.pointer import Pointer
from bci_app.tasks.oddball import Player


class DesktopOutputs:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.voice: Voice | None = None

    def pointer(self) -> AbstractContextManager[Pointer]:
        return closing(SystemPointer())

    def speaker(self, volume: float) -> AbstractContextManager[Player]:
        return open_speaker(volume)

    def prepare_speech(self) -> str | None:
        try:
            self._voice()
        except UserError as error:
            return str(error)
        return None

    def speak(self, text: str) -> None:
        self._voice().say(text)

    def copy(self, text: str) -> None:
        if clipboard := QGuiApplication.clipboard():
            clipboard.setText(text)

    def _voice(self) -> Voice:
        self.voice = self.voice or Voice(self._settings.language.name, self._settings.output.voice_engine)
        return self.voice
