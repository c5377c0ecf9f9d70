"""The speller's items. Each says by its name what it does, so a replay needs no layout or language model.

`<NAME>` is an action and `<KIND:TEXT>` a word, phrase, page or blank. Any other item types itself.
"""

import re

from stimulus.layout import SPACE, Layout

BACKSPACE, DELETE_WORD, UNDO, CLEAR, ENTER = "<backspace>", "<delete-word>", "<undo>", "<clear>", "<enter>"
SPEAK, COPY, CASE, PRIVATE, PAUSE, WAKE = "<speak>", "<copy>", "<case>", "<private>", "<pause>", "<wake>"
MOUSE = "<mouse>"
SLOT = "<word>"
MAIN, PHRASES = "main", "phrases"

ACTIONS = {
    BACKSPACE: "Delete",
    DELETE_WORD: "Delete word",
    UNDO: "Undo",
    CLEAR: "Clear",
    ENTER: "Enter",
    SPEAK: "Speak",
    COPY: "Copy",
    CASE: "abc/ABC",
    PRIVATE: "Private",
    PAUSE: "Pause",
    WAKE: "Wake",
    MOUSE: "Mouse",
}


def named(kind: str, text: object) -> str:
    return f"<{kind}:{text}>"


def parse(item: str) -> tuple[str, str]:
    """The item's kind (word, phrase, page, blank, action or text), and its text."""
    if match := re.fullmatch(r"<(word|phrase|page|blank):(.*)>", item, re.DOTALL):
        return match[1], match[2]
    return ("action", "") if item in ACTIONS else ("text", " " if item == SPACE else item)


def label_of(item: str) -> str:
    kind, text = parse(item)
    if kind == "page":
        return "Back" if text == MAIN else text.capitalize()
    return {"action": ACTIONS.get(item, ""), "blank": "·", "text": item}.get(kind, text)


def labelled(items: tuple[str, ...], columns: int) -> Layout:
    """With `columns` 0, for not known, the grid is made about square."""
    controls = frozenset(item for item in items if parse(item)[0] in ("action", "page"))
    return Layout(items, columns or round(len(items) ** 0.5) or 1, tuple(map(label_of, items)), controls)
