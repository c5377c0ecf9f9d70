"""What is known of a language before the person has typed anything."""

from functools import cache

from bci_app.config.toml import PRESETS
from bci_app.tasks.speller.language.counts import word_counts
from bci_app.tasks.speller.language.lexicon import Lexicon, plain
from bci_app.tasks.speller.language.own_words import OwnWords
from bci_app.tasks.speller.language.punctuation import Punctuation
from bci_app.tasks.speller.language.spelling import Spelling
from bci_app.tasks.speller.language.trigram import Trigram
from bci_app.tasks.speller.language.writing import Writing

SPELT_WORDS = 60_000  # the commonest words teach spelling; more would only take longer
ELIDING = tuple("aeiouyh")  # the letters that a word begins with after an elision


class GeneralModel:
    """The shipped languages have `everyday` sentences, and English a `trigram`. A `warning` says why that is missing.

    `elisions` are words like the French "l'", and `after_elision` has the words that may follow one.
    """

    def __init__(self, writing: Writing, elisions: tuple[str, ...] = ()) -> None:
        language = writing.code
        counts = word_counts(language, elisions)
        self.counts = Lexicon(counts)
        self.after_elision = Lexicon(
            {word: count for word, count in counts.items() if elisions and plain(word).startswith(ELIDING)}
        )
        path = PRESETS / "sentences" / f"{language}.txt"
        lines = path.read_text("utf-8").splitlines() if path.exists() else []
        sentences = [line for line in lines if line and not line.startswith("#")]
        self.everyday = OwnWords()
        self.punctuation = Punctuation(sentences)
        # A hyphen costs a turn of the page, so people leave it out. Its parts also predict new compounds.
        apart = [sentence.replace("-", " ") for sentence in sentences if "-" in sentence]
        self.everyday.read("\n".join(sentences + apart), writing)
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
