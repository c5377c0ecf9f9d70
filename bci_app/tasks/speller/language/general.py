"""What is known of a language before the person has typed anything."""

from functools import cache

from bci_app.config.toml import PRESETS
from bci_app.tasks.speller.language.lexicon import Lexicon, language_lexicon
from bci_app.tasks.speller.language.own_words import OwnWords
from bci_app.tasks.speller.language.punctuation import Punctuation
from bci_app.tasks.speller.language.spelling import Spelling
from bci_app.tasks.speller.language.trigram import Trigram

SPELT_WORDS = 60_000  # the commonest words teach spelling; more would only take longer


class GeneralModel:
    """Only English has `everyday` sentences and a `trigram`. A `warning` says why the trigram is missing."""

    def __init__(self, language: str) -> None:
        self.counts = Lexicon({}) if language == "none" else language_lexicon(language)
        path = PRESETS / "sentences" / f"{language}.txt"
        lines = path.read_text("utf-8").splitlines() if path.exists() else []
        sentences = [line for line in lines if line and not line.startswith("#")]
        self.everyday = OwnWords()
        self.punctuation = Punctuation(sentences)
        self.everyday.read("\n".join(sentences))
        self.trigram: Trigram | None = None
        self.warning = ""
        if language == "en":
            try:
                self.trigram = Trigram(self.everyday.lexicon)
            except (ImportError, OSError, ValueError, RuntimeError) as error:
                self.warning = (
                    f"The English language model can't be loaded ({error}), so suggestions are poorer. "
                    "Install bci-app again."
                )
        # The trigram's words include many names.
        self.spelling = Spelling(
            self.trigram.words if self.trigram else self.counts.commonest("", SPELT_WORDS)
        )


general_model = cache(GeneralModel)
