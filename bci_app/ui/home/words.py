"""Teaching the speller words, and making it forget one. Each gives the words to show afterwards."""

from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QComboBox, QFileDialog, QWidget

from bci_app.config.profiles import Profile
from bci_app.ui.questions import Question, name_line, wait_with_note
from bci_app.ui.translation import tr
from bci_app.ui.widgets import paragraph
from bci_app.workflows.spell.word_import import forget_words, import_words
from bci_app.workflows.spell.writings.read import WhoseWords

WRITING = "Texts, chats and mail (*.txt *.csv *.md *.zip *.eml *.mbox);;All files (*)"
NAMES = "Lists and address books (*.txt *.csv *.md *.vcf);;All files (*)"


def teach(parent: QWidget, profile: Profile, are_names: bool) -> str | None:
    title = "Choose lists of names" if are_names else "Choose texts that the person wrote"
    files, _ = QFileDialog.getOpenFileNames(
        parent, tr(title), str(Path.home()), NAMES if are_names else WRITING
    )
    if not files:
        return None
    paths = list(map(Path, files))
    writing, names = ([], paths) if are_names else (paths, [])
    shares = [0.0]

    def read(author: str | None) -> str:
        work = partial(import_words, profile, writing, names, False, author, shares.append)
        result = wait_with_note(parent, "Reading the words…", work, lambda: shares[-1])
        return "\n".join([result.summary, *result.warnings[:2]])

    try:
        return read(None)
    except WhoseWords as doubt:
        authors = QComboBox()
        authors.setAccessibleName(tr("Author"))
        authors.addItems(doubt.authors)
    note = paragraph("Only what they wrote is learnt, and everybody's name.")
    question = Question(parent, "Which of these is {name}?", "Import", authors, note, name=profile.name)
    return read(authors.currentText()) if question.ask() else None


def forget(parent: QWidget, profile: Profile) -> str | None:
    word = name_line()
    word.setPlaceholderText(tr("Word"))
    word.setAccessibleName(tr("Word"))
    note = paragraph("It is not offered again, until {name} has spelt it out.", name=profile.name)
    question = Question(parent, "Forget a word", "Forget", word, note)
    question.require(lambda: bool(word.text().strip()), word.textChanged)
    if not question.ask():
        return None
    forgotten = wait_with_note(parent, "Forgetting…", partial(forget_words, profile, word.text()))
    return f"Forgotten: {', '.join(forgotten)}."
