"""Named keys and shortcuts, such as "page_down", "primary+c" and "switch+tab"."""

import sys
from dataclasses import dataclass

from acquisition.errors import UserError

MODIFIERS = ("shift", "ctrl", "alt", "cmd")  # cmd is also the Windows key
NAMED_KEYS = (
    *("backspace", "delete", "enter", "esc", "space", "tab"),
    *("left", "right", "up", "down", "home", "end", "page_up", "page_down"),
    *(f"f{number}" for number in range(1, 13)),
)
KEY_OF_CHARACTER = {"\n": "enter", "\t": "tab"}


@dataclass(frozen=True)
class Chord:
    """`key` is one of `NAMED_KEYS`, or one character."""

    key: str
    modifiers: tuple[str, ...] = ()


def parse_chord(text: str) -> Chord:
    mac = sys.platform == "darwin"
    aliases = {"primary": "cmd" if mac else "ctrl", "switch": "cmd" if mac else "alt"}
    *held, key = (aliases.get(part, part) for part in text.lower().split("+"))
    if not set(held) <= set(MODIFIERS) or not (key in NAMED_KEYS or len(key) == 1):
        raise UserError(
            f"{text!r} is no key or shortcut. Join any of {', '.join((*aliases, *MODIFIERS))} with + "
            f"to a character or to one of {', '.join(NAMED_KEYS)}."
        )
    return Chord(key, tuple(held))
