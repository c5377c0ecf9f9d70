"""Lets the carer hear the voice and the bell before saving them."""

from PyQt6.QtCore import QTimer

from acquisition.errors import UserError
from bci_app.config.languages import load_language
from bci_app.config.settings import Settings
from bci_app.output.chimes import Chimes
from bci_app.output.speech import Speech
from bci_app.ui.application import in_thread

BELL_MS = 3000


class SoundTests:
    """Each raises `UserError` if there is no voice, or no sound."""

    def __init__(self) -> None:
        self._speech: Speech | None = None
        self._chimes: Chimes | None = None
        self._timer = QTimer()
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._stop_bell)

    def speak(self, settings: Settings, phrase: str = "") -> None:
        self._stop_voice()
        language = load_language(settings.language.name)
        speech = Speech(settings, settings.output.volume)
        self._speech = speech
        names = ", ".join(list(settings.output.pronounce)[-3:])
        speech.say(phrase.strip() or f"{language.say('voice_test')} {names}".strip())
        if problem := in_thread(speech.check):
            speech.close()
            raise UserError(problem)
        if remark := speech.fallback or speech.remark:
            raise UserError(remark)

    def ring(self, settings: Settings) -> None:
        self.close()
        chimes = Chimes(settings.output.volume, settings.call.volume)
        self._chimes = chimes
        if problem := in_thread(chimes.check):
            chimes.close()
            raise UserError(problem)
        chimes.ring(True)
        self._timer.start(BELL_MS)

    def close(self) -> None:
        self._stop_bell()
        self._stop_voice()

    def _stop_bell(self) -> None:
        self._timer.stop()
        if self._chimes:
            self._chimes.close()
            self._chimes = None

    def _stop_voice(self) -> None:
        if self._speech:
            self._speech.close()
            self._speech = None
