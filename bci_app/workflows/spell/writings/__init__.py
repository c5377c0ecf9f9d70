"""Reads what people wrote, from the files that chats, mail and address books are exported to."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Message:
    """Without an `author`, it is the person's own. `others` are the names of whom it went to."""

    text: str
    author: str | None = None
    others: tuple[str, ...] = ()
