"""Lets the carer hear the voice and the bell before saving them."""

from PyQt6.QtCore import QTimer

from acquisition.errors import UserError
from bci_app.config.languages import load_language
from bci_app.config.settings import Settings
from bci_app.output.chimes import Chimes
from bci_app.output.speech import Voice
from bci_app.ui.application import in_thread

BELL_MS = 3000


class SoundTests:
    """Each raises `UserError` if there is no voice, or no sound."""

    def __init__(self) -> None:
        self._voice: Voice | None = None
        self._chimes: Chimes | None = None
        self._timer = QTimer()
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self.close)

    def voices(self, settings: Settings) -> list[str]:
        return list(Voice(load_language(settings.language.name).code, settings.output.voice_engine).names())

    def speak(self, settings: Settings) -> None:
        language, output = load_language(settings.language.name), settings.output
        self._voice = Voice(
            language.code, output.voice_engine, output.voice, output.voice_rate, output.volume
        )
        self._voice.say(". ".join((language.yes, language.no, *language.phrases[:1])))
        if self._voice.problem:
            raise UserError(self._voice.problem)

    def ring(self, settings: Settings) -> None:
        self.close()
        chimes = self._chimes = Chimes(settings.output.volume, settings.call.volume)
        if problem := in_thread(chimes.problem):
            raise UserError(problem)
        chimes.ring(True)
        self._timer.start(BELL_MS)

    def close(self) -> None:
        self._timer.stop()
        if self._chimes:
            self._chimes.close()
        self._chimes = self._voice = None
