"""What prediction saves a person who makes no mistakes: python -m benchmarks.language [SENTENCES]

The file has one sentence to a line. Bits are -log2 of the speller's prior for each cell that the copyist
wants, floor and controls included, summed over all selections and divided by the characters of the text.
Nothing is learnt on the way.
"""

import math
import re
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from bci_app.config.languages import load_language
from bci_app.tasks.speller.copying import Copyist
from bci_app.tasks.speller.keyboard import Keyboard
from bci_app.tasks.speller.language.predictor import Predictor
from bci_app.tasks.speller.layouts import load_pages
from benchmarks.common import RECORDINGS, print_table, sized

OTHERS = {"de": "German, words only", "fr": "French, words only", "es": "Spanish, words only"}
TESTED = 200  # sentences; the weights were tuned on later ones
# Model-written, and not among the everyday sentences.
NAMES = """Siobhan Zbigniew Priyanka Oluwaseun Margaret Kowalski Nguyen Fatima Giuseppe Henrietta Mohammed Yusuf
Bronwyn Takahashi Alejandro Ingrid Dmitri Chloe Rajesh Gwendolyn Okafor Lindqvist Aoife Thaddeus Xiomara Jennifer
Llandudno Schenectady Wolverhampton Kalamazoo"""
MEDICINES = """baclofen riluzole gabapentin morphine lorazepam glycopyrrolate amitriptyline omeprazole ibuprofen
paracetamol edaravone tizanidine sertraline lactulose hyoscine midazolam salbutamol warfarin metformin senna
oxycodone diazepam amoxicillin furosemide pregabalin citalopram atropine macrogol carbocisteine melatonin"""


def copy(goals: Sequence[str], given: str = "", code: str = "en") -> list[object]:
    """Each goal follows the `given` text, which is not counted."""
    goals = sized(goals, tiny=goals[:2])
    language = load_language(code)
    pages = load_pages("words", language)
    predictor = Predictor(language)
    bits = 0.0
    taken = []
    for goal in goals:
        keyboard = Keyboard(pages, predictor, language=language)
        for character in given:
            keyboard.select(keyboard.layout.item_for(character))
        copyist = Copyist(given + goal, keyboard)
        prior = keyboard.prior()
        while not copyist.finished:
            wanted = copyist.wanted()
            cells = keyboard.layout.items
            bits -= math.log2(prior[cells.index(wanted)] / sum(prior) if prior else 1 / len(cells))
            began = time.thread_time()
            keyboard.select(wanted)
            prior = keyboard.prior()
            taken.append(time.thread_time() - began)
    characters = sum(map(len, goals))
    return [
        characters,
        bits / characters,
        len(taken) / characters,
        bits / len(taken),
        round(1000 * max(taken)),
    ]


def words_only(code: str) -> list[str]:
    """Tatoeba's sentences in that language, as far as its layout can spell them."""
    cells = {cell for page in load_pages("words", load_language(code)).values() for cell in page.items}
    lines = (RECORDINGS.parent / f"text/tatoeba_{code}.txt").read_text("utf-8").replace("’", "'").splitlines()
    lines = [" ".join(re.findall(r"(?:[^\W\d_]|')+", line)) for line in lines]
    return [line for line in lines if all({each, each.upper()} & cells for each in line.replace(" ", ""))]


def main() -> None:
    path = Path(sys.argv[1]) if sys.argv[1:] else RECORDINGS.parent / "text/aac_dev.txt"
    lines = [line.strip() for line in path.read_text("utf-8", "replace").splitlines()]
    lines = [line for line in lines if re.fullmatch(r"[A-Za-z][A-Za-z ',.?!]*", line)]
    began = time.process_time()
    Predictor(load_language("en"))
    print(f"{len(lines)} sentences. Loading takes {time.process_time() - began:.2f} s.\n")
    rows = [
        ["Sentences, words only", *copy([" ".join(re.findall(r"[A-Za-z']+", line)) for line in lines])],
        ["Sentences, with punctuation", *copy([" ".join(line.split()) for line in lines])],
        ["Names", *copy(NAMES.split(), "call ")],
        ["Medicines", *copy(MEDICINES.split(), "i need my ")],
        *([title, *copy(words_only(code)[:TESTED], code=code)] for code, title in OTHERS.items()),
    ]
    print_table(
        [
            "Text",
            "Characters",
            "Bits a character",
            "Selections a character",
            "Bits a selection",
            "Longest, ms",
        ],
        rows,
    )


if __name__ == "__main__":
    main()
