"""Speaks through the system's voice."""

from PyQt6.QtCore import QLocale

from acquisition.errors import UserError


class Voice:
    """Needs a running Qt application. `engine` is one of Qt's; by default, the system's own."""

    def __init__(self, language: str, engine: str = "") -> None:
        missing = UserError(
            "There is no voice, so nothing can be spoken. On Debian or Ubuntu, run: "
            "sudo apt-get install libspeechd2 libpulse0 speech-dispatcher espeak-ng"
        )
        try:
            from PyQt6.QtTextToSpeech import QTextToSpeech
        except ImportError:
            raise missing from None
        self.speech = QTextToSpeech(engine)
        if self.speech.state() == QTextToSpeech.State.Error or (self.speech.engine() == "mock" != engine):
            raise missing
        wanted = QLocale(language).language()
        if self.speech.locale().language() != wanted:
            for locale in [each for each in self.speech.availableLocales() if each.language() == wanted][:1]:
                self.speech.setLocale(locale)

    def say(self, text: str) -> None:
        # Voices spell out words in capitals, and some read angle brackets as markup.
        self.speech.say(text.lower().replace("<", " "))
