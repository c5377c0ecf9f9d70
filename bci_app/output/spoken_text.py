"""From what the person wrote to what is played: a recording of their own, or words for a voice."""

import hashlib
import re
import textwrap
import unicodedata
from collections.abc import Mapping
from pathlib import Path

import regex

LONGEST_PIECE = 150  # characters


def recording_of(text: str, folder: Path) -> Path:
    """Where it would be. Capitals and punctuation make no difference, since a file's name can't hold them all."""
    plain = re.sub("['’]", "", unicodedata.normalize("NFKC", text).casefold())
    words = " ".join(regex.findall(r"[\p{L}\p{M}\p{N}]+", plain))
    return folder / f"{words[:50]} {hashlib.sha256(words.encode()).hexdigest()[:8]}.wav"


def respelt(text: str, pronunciations: Mapping[str, str]) -> str:
    """With each whole name as it is to be pronounced. Voices would take [[this]] for phonemes."""
    names = sorted(pronunciations, key=len, reverse=True)
    if names:
        either = "|".join(f"({regex.escape(name)})" for name in names)
        pattern = regex.compile(rf"(?<!\w)(?:{either})(?!\w)", regex.IGNORECASE)
        text = pattern.sub(lambda match: pronunciations[names[match.lastindex - 1]], text)
    return text.replace("[", "(").replace("]", ")")


def pieces(text: str) -> list[str]:
    """A natural voice renders a whole piece before any of it sounds, so the first should be short."""
    clauses = re.split(r"(?<=\w{4}[.?!,;:])\s+|\n", text)
    return [piece for clause in clauses for piece in textwrap.wrap(clause, LONGEST_PIECE)]
