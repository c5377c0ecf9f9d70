"""Adds earlier writing and lists of names to what the speller predicts from, or takes a word out."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from acquisition.errors import UserError
from bci_app.config.contents import IMPORTED, MEBIBYTE, WORDS, Kind
from bci_app.config.languages import load_language
from bci_app.config.people import check_idle
from bci_app.config.profiles import Profile
from bci_app.tasks.speller.language.own_words import OwnWords
from bci_app.tasks.speller.language.predictor import Predictor
from bci_app.tasks.speller.language.tokens import names_in, words_of
from bci_app.tasks.speller.language.writing import Writing
from bci_app.workflows.own_settings import settings_of
from bci_app.workflows.spell.writings import Message
from bci_app.workflows.spell.writings.read import own_names, read_messages, tidied

LOCK_WAIT = 10  # seconds


@dataclass
class Imported:
    """How many `words` and `names` were added, and how many different ones are known in all."""

    words: int = 0
    names: int = 0
    known_words: int = 0
    known_names: int = 0
    warnings: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        return (
            f"Words added: {self.words}. Names added: {self.names}. "
            f"Imported so far: {self.known_words} different words, and {self.known_names} names. "
            "The speller uses them from its next start."
        )


def import_words(
    profile: Profile,
    writing: Sequence[Path] = (),
    names: Sequence[Path] = (),
    replace: bool = False,
    author: str | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Imported:
    """If any file can't be read, nothing changes. With `replace`, earlier imports are forgotten.

    Of a chat or mail, only what the `author` wrote is learnt, and everybody's name.
    """
    result = Imported()
    rules = Writing.of(load_language(settings_of(profile)[0].language.name))
    files = {path: read_messages(path, result.warnings) for path in (*writing, *names)}
    for path, messages in files.items():
        if not any(_names_of(each) or any(map(str.isalpha, each.text)) for each in messages):
            raise UserError(f"{path} holds no words. Check the name.")
    own = own_names({path: files[path] for path in writing}, author or profile.name, stated=bool(author))
    texts = {path: _own_text(files[path], own) for path in writing}
    lists = [tidied(each.text) for path in names for each in files[path] if not each.author]
    people = dict.fromkeys(
        name for messages in files.values() for each in messages for name in _names_of(each)
    )
    with _changing(profile, IMPORTED, afresh=replace, save=bool(files or replace)) as words:
        result.warnings += profile.store().take_warnings()
        _read_texts(texts, words, rules, result, progress)
        before = len(words.names)
        for text in (*lists, *map(tidied, people)):
            words.add_names(names_in(text, rules), rules)
        result.names = len(words.names) - before
    result.known_words = len(words.lexicon.words)
    result.known_names = len(words.names)
    return result


def forget_words(profile: Profile, text: str) -> list[str]:
    """None of its words is offered again, until the person has spelt it out. Gives those words."""
    check_idle(profile)
    language = load_language(settings_of(profile)[0].language.name)
    unwanted = [word for _, word, _ in words_of(tidied(text), Writing.of(language))]
    if not unwanted:
        raise UserError(f"{text!r} is no word. Give the word that is to be forgotten.")
    with _changing(profile, IMPORTED) as imported, _changing(profile, WORDS) as own:
        for word in unwanted:
            imported.forget(word)
        predictor = Predictor(language, own, imported)
        for word in unwanted:
            predictor.forget(word)
    return unwanted


def _names_of(message: Message) -> list[str]:
    return [message.author, *message.others] if message.author else [*message.others]


def _own_text(messages: list[Message], own: set[str]) -> str:
    return tidied("\n".join(each.text for each in messages if not each.author or each.author in own))


def _read_texts(
    texts: dict[Path, str],
    words: OwnWords,
    rules: Writing,
    result: Imported,
    progress: Callable[[float], None],
) -> None:
    fresh = []
    for path, text in texts.items():
        checksum = _checksum(text)
        if not text.strip():
            result.warnings.append(f"The person wrote nothing in {path}, so only its names are learnt.")
        elif checksum in words.sources:
            result.warnings.append(f"{path} was imported before, and is not counted again.")
        else:
            words.sources.append(checksum)
            fresh.append(text)
    if fresh:
        result.words = words.read("\n".join(fresh), rules, progress)


def _checksum(text: str) -> str:
    """Of the words and stops alone, as every release has made it."""
    stops = ".?!؟。"
    gaps = {
        ord(each): " "
        for each in set(text)
        if unicodedata.category(each)[0] not in "LMN" and each not in stops
    }
    kept = re.sub(r"(?<=\w)'(?=\w)", "\0", text).translate(gaps | {0: "'", 0x200C: None, 0x200D: None})
    return hashlib.sha256(" ".join(kept.split()).encode()).hexdigest()


@contextmanager
def _changing(profile: Profile, kind: Kind, afresh: bool = False, save: bool = True) -> Iterator[OwnWords]:
    store = profile.store()
    target = store.folder / kind.pattern
    refusal = "Another import for this person is under way. Try again when it has ended."
    with store.alone_with(target, LOCK_WAIT, refusal):
        words = (None if afresh else store.load(target, OwnWords.load)) or OwnWords()
        yield words
        content = words.to_bytes()
        if kind.limit and len(content) > kind.limit:
            raise UserError(
                f"The words would take more than {kind.limit // MEBIBYTE} MB, the limit. Import fewer."
            )
        if save:
            store.save(target, content)
