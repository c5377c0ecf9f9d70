"""What a large import costs: python -m benchmarks.corpus

The text is made up: words drawn one by one by their frequency, which gives more different pairs than real writing.
"""

import os
import tempfile
import time
from pathlib import Path

import numpy as np

from bci_app.config.languages import load_language
from bci_app.config.profiles import Profile
from bci_app.tasks.speller.keyboard import Keyboard
from bci_app.tasks.speller.language.counts import word_counts
from bci_app.tasks.speller.language.own_words import OwnWords
from bci_app.tasks.speller.language.predictor import Predictor
from bci_app.tasks.speller.layouts import load_pages
from bci_app.workflows.spell.word_import import import_words
from benchmarks.common import print_table, sized


def made_up(code: str, size: int) -> str:
    counts = word_counts(code)
    shares = np.array(list(counts.values()))
    words = np.array(list(counts), object)
    drawn = np.random.default_rng(0).choice(len(words), (size // 50, 12), p=shares / shares.sum())
    return "".join(" ".join(words[line]) + ".\n" for line in drawn)[:size]


def measure(code: str, folder: Path) -> list[object]:
    text = made_up(code, sized(50_000_000, tiny=20_000))
    (folder / "corpus.txt").write_text(text, "utf-8")
    profile = Profile(code)
    profile.remember("language", name=code)
    began = time.process_time()
    import_words(profile, [folder / "corpus.txt"])
    imported = time.process_time()
    language = load_language(code)
    predictor = Predictor(language, imported=OwnWords.load(profile.folder / "imported.json"))
    keyboard = Keyboard(load_pages("words", language), predictor, language=language)
    loaded = time.process_time()
    taken = []
    for character in text[: sized(2000, tiny=20)]:
        before = time.thread_time()
        keyboard.select(keyboard.layout.item_for(character))
        keyboard.prior()
        taken.append(1000 * (time.thread_time() - before))
    megabytes = (profile.folder / "imported.json").stat().st_size / 1e6
    return [code, imported - began, megabytes, loaded - imported, np.quantile(taken, 0.99), max(taken)]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BCI_APP_HOME"] = folder
        rows = [measure(code, Path(folder)) for code in sized(("en", "de"), tiny=("en",))]
    print_table(["Language", "Import, s", "File, MB", "Start, s", "Offers p99, ms", "Longest, ms"], rows)


if __name__ == "__main__":
    main()
