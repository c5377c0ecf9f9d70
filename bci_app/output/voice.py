"""The system's voice, as Qt offers it. `Speech` keeps one alive."""

import sys
from typing import TYPE_CHECKING

from PyQt6.QtCore import QLocale

from acquisition.errors import UserError

if TYPE_CHECKING:
    from PyQt6.QtTextToSpeech import QTextToSpeech, QVoice

INSTALL = {
    "win32": "To install a voice, open Settings, Time & language, Speech, and choose Add voices.",
    "darwin": "To install a voice, open System Settings, Accessibility, Spoken Content.",
}.get(
    sys.platform,
    "To install a voice on Debian or Ubuntu, run: sudo apt-get install libspeechd2 libpulse0 speech-dispatcher "
    "espeak-ng",
)
MISSING = f"There is no voice, so nothing can be spoken. Check the loudspeaker. {INSTALL}"


class Voice:
    """Needs a running Qt application. `engine` is one of Qt's; by default, the system's own.

    `rate` runs from -1 to 1, and `volume` from 0 to 1. `problem` says why another voice speaks than was asked for.
    """

    def __init__(
        self, language_code: str, engine: str = "", name: str = "", rate: float = 0.0, volume: float = 1.0
    ) -> None:
        try:
            from PyQt6.QtTextToSpeech import QTextToSpeech
        except ImportError:
            raise UserError(MISSING) from None
        self.speech = QTextToSpeech(engine)
        fell_back_to_mock = self.speech.engine() == "mock" and engine != "mock"
        if self.speech.state() == QTextToSpeech.State.Error or fell_back_to_mock:
            raise UserError(MISSING)
        self.problem = self._choose(language_code, name)
        self.speech.setRate(rate)
        self.set_volume(volume)
        self._rate = self.speech.rate()
        self.busy = False
        self.speech.stateChanged.connect(self._follow)

    def names(self) -> list[str]:
        """Of the language's voices, in any of its regions."""
        return list(dict.fromkeys(voice.name() for voice in self._voices))

    def lost(self) -> bool:
        """A voice that is lost never speaks again."""
        # When speech-dispatcher dies, as it does with its device, Qt names no error. Only asking it shows that.
        return self.speech.state().name == "Error" or self.speech.rate() != self._rate

    def set_volume(self, volume: float) -> None:
        self.speech.setVolume(volume)

    def say(self, text: str) -> None:
        """It is `busy` until that has been said."""
        # Some voices read angle brackets as markup.
        words = text.replace("<", " ").strip()
        if words:
            self.busy = True
            self.speech.say(words)

    def _follow(self, state: "QTextToSpeech.State") -> None:
        if state.name == "Ready":
            self.busy = False

    def _choose(self, code: str, name: str) -> str | None:
        wanted = QLocale(code)
        locales = [each for each in self.speech.availableLocales() if each.language() == wanted.language()]
        # The last one stays set: the system's own region if it fits, or else the language's usual one.
        locales.sort(key=lambda each: (each == self.speech.locale(), each == wanted))
        self._voices: list[QVoice] = []
        for locale in locales:
            if locale != self.speech.locale():
                self.speech.setLocale(locale)
            self._voices[:0] = self.speech.availableVoices()
        if not locales:
            known = wanted.language() != QLocale.Language.C
            title = QLocale.languageToString(wanted.language()) if known else repr(code)
            return f"There is no voice for {title}, so another language's voice speaks. Install one."
        if named := [voice for voice in self._voices if voice.name() == name]:
            self.speech.setVoice(named[0])
        elif name:
            return f"There is no voice called {name!r} for this language, so the usual one speaks."
        return None
