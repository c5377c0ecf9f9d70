"""WhatsApp's export of a chat, from Android or an iPhone, in any language."""

import re
from collections.abc import Iterator

from bci_app.workflows.spell.writings import Message

_DIRECTION = "\u200e\u200f"
_DATE = r"\d{1,4}[./-] ?\d{1,2}[./-] ?\d{1,4}\.?"
_TIME = r"[^\n\]]{0,12}?\d{1,2}[:.]\d\d[^\n\]-]{0,18}"
_STAMP = re.compile(rf"^[{_DIRECTION}]?(?:\[{_DATE}{_TIME}\] |{_DATE}{_TIME}[-–] )", re.MULTILINE)
_AUTHOR = re.compile(r"([^:\n\"“]{1,60}?) ?: ")
# An iPhone begins each of its own notes with a mark of direction. Android's have their brackets, or are known by heart.
_NOTE = re.compile(
    rf"<[^<>\n]*>|[{_DIRECTION}].*|^.*\.\w{{3,4}} \(.*\)$|^\w+: https?://.*|^(?:null|POLL:|OPTION:.*"
    r"|(?:This message was deleted|You deleted this message|Missed (?:voice|video) call|Waiting for this message"
    r"|Diese Nachricht wurde gelöscht|Du hast diese Nachricht gelöscht|Verpasster \w+anruf"
    r"|Ce message a été supprimé|Vous avez supprimé ce message|Appel (?:vocal|vidéo) manqué"
    r"|Se eliminó este mensaje|Eliminaste este mensaje|(?:Llamada|Videollamada) perdida)\.?)$",
    re.MULTILINE,
)


def is_chat(head: str) -> bool:
    """A diary may begin with a date too, but has no authors."""
    before, *entries = _entries(head)
    return len(before.splitlines()) <= len(entries) and any(map(_AUTHOR.match, entries))


def messages(text: str) -> Iterator[Message]:
    for entry in _entries(text)[1:]:
        if author := _AUTHOR.match(entry):
            said = _NOTE.sub("", entry[author.end() :]).strip()
            yield Message(said, author[1].strip(f"~ \u202f\u202a\u202c{_DIRECTION}"))


def _entries(text: str) -> list[str]:
    """What comes before the first date, and what follows each."""
    return _STAMP.split(text.replace("\N{NO-BREAK SPACE}", " "))
