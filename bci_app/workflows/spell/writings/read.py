"""Tells the kind of a file from what it holds, and tidies its words."""

import re
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.text.encoding import peek_text, read_bytes, read_text
from bci_app.config.contents import MEBIBYTE
from bci_app.tasks.speller.language.lexicon import plain
from bci_app.workflows.spell.writings import Message, chat, contacts, mail

LARGEST_FILE = 64 * MEBIBYTE
_MARKED_UP = re.compile(r"\s*(\{\\rtf|%PDF|<\?xml|<!doctype|<html)", re.IGNORECASE)
_ADDRESS = re.compile(r"(?<!\S)\S*?(?:://|www\.|\w@\w)\S*")
# Soft hyphens, marks of direction and the like. The joiners are part of Persian and Indian words.
_UNSEEN = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff]")


class WhoseWords(UserError):
    """Several `authors` wrote, and none is known to be the person."""

    def __init__(self, files: Sequence[Path], authors: list[str]) -> None:
        super().__init__(
            f"{', '.join(map(str, files))} holds what several people wrote: {', '.join(authors[:8])}. "
            "Say which is the person with --author."
        )
        self.authors = authors


def read_messages(path: Path, warnings: list[str]) -> list[Message]:
    """An address book gives one message with no text."""
    head = peek_text(path)
    if head.startswith("PK") and (zipped := _zipped_chat(path)):
        return list(chat.messages(zipped))
    if mail.is_mail(head):
        if path.stat().st_size > LARGEST_FILE:
            raise UserError(
                f"{path} is larger than {LARGEST_FILE // MEBIBYTE} MB, the limit. Export fewer mails."
            )
        return list(mail.messages(read_bytes(path)))
    text, doubts = read_text(path, LARGEST_FILE)
    warnings += doubts
    if _MARKED_UP.match(text):
        raise UserError(f"{path} is not plain text. Save it as a .txt file in UTF-8.")
    if contacts.is_vcard(head):
        return [Message("", others=tuple(contacts.names(text, path)))]
    return list(chat.messages(text)) if chat.is_chat(head) else [Message(text)]


def own_names(files: dict[Path, list[Message]], name: str, stated: bool) -> set[str]:
    """Under which the person wrote. Unless it was `stated` to be the author's, `name` is only their name here."""
    every = [message for messages in files.values() for message in messages]
    authors = Counter(message.author for message in every if message.author)
    people = {*authors, *(other for message in every if message.author for other in message.others)}
    found = {each for each in people if each == name} or {
        each for each in people if _parts(name) <= _parts(each)
    }
    if stated and authors and not found:
        raise UserError(f"Nobody called {name} wrote there. Choose from {', '.join(list(authors)[:8])}.")
    # WhatsApp names a chat's file after the other person.
    candidates = found or {each for each in authors if not any(f" {each}." in path.name for path in files)}
    # One person may have a short and a long name, but two people may share a first name.
    if all(_parts(min(candidates, key=len)) <= _parts(each) for each in candidates) and (
        candidates or not authors
    ):
        return candidates
    shared = [path for path, messages in files.items() if any(message.author for message in messages)]
    raise WhoseWords(shared, [author for author, _ in authors.most_common()])


def tidied(text: str) -> str:
    """The grid has one apostrophe, and whole accented letters. Word processors write others, and unseen signs."""
    text = _UNSEEN.sub("", text).replace("_", " ")
    for apostrophe in "’`\N{ACUTE ACCENT}":
        text = text.replace(apostrophe, "'")
    if "@" in text or "://" in text or "www." in text:
        text = _ADDRESS.sub("", text)
    return unicodedata.normalize("NFKC", text).replace("\N{HYPHEN}", "-")


def _parts(name: str) -> set[str]:
    return set(re.findall(r"\w+", plain(name.lower()))) or {name}


def _zipped_chat(path: Path) -> str | None:
    """An iPhone packs the chat, with its pictures."""
    try:
        with zipfile.ZipFile(path) as archive:
            for entry in archive.infolist():
                if entry.filename.endswith(".txt") and entry.file_size <= LARGEST_FILE:
                    text = archive.read(entry).decode("utf-8-sig", "replace").replace("\r\n", "\n")
                    if chat.is_chat(text[:MEBIBYTE]):
                        return text
    except (zipfile.BadZipFile, RuntimeError):  # the second, for a password
        return None
    return None
