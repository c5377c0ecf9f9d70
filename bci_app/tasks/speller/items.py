"""The speller's items. Each says by its name what it does, so a replay needs no layout or language model.

`<NAME>` is an action and `<KIND:TEXT>` a word, phrase, page, key or blank, or a form that takes the place
of the last word. Any other item types itself.
"""

import re
from collections.abc import Collection
from dataclasses import replace

from bci_app.config.languages import Language, english
from bci_app.tasks.cells import SPELLER_CELLS, cell_of
from bci_app.tasks.pictures import picture_of
from stimulus.layout import SPACE, Layout, Picture

# Those of `tasks/cells.py` that other code has to name.
BACKSPACE = "<backspace>"
DELETE_WORD = "<delete-word>"
UNDO = "<undo>"
CLEAR = "<clear>"
ENTER = "<enter>"
SPEAK = "<speak>"
COPY = "<copy>"
CASE = "<case>"
PRIVATE = "<private>"
SAVE_PHRASE = "<save-phrase>"
PAUSE = "<pause>"
WAKE = "<wake>"
CALL = "<call>"
RECALIBRATE = "<recalibrate>"
MOUSE = "<mouse>"
ELSEWHERE = "<elsewhere>"
TALK = "<talk>"
END = "<end>"
FORGET = "<forget>"
EARLIER = "<earlier>"
ACTIONS = tuple(cell.item for cell in SPELLER_CELLS if ":" not in cell.name)
SLOT = "<word>"
MAIN = "main"
PHRASES = "phrases"
SAVED = "saved"
MESSAGES = "messages"


def named(kind: str, text: object) -> str:
    return f"<{kind}:{text}>"


def parse(item: str) -> tuple[str, str]:
    """The item's kind (word, form, phrase, page, key, blank, action or text), and its text."""
    if match := re.fullmatch(r"<(word|form|phrase|page|key|blank):(.*)>", item, re.DOTALL):
        return match[1], match[2]
    return ("action", "") if item in ACTIONS else ("text", " " if item == SPACE else item)


def label_of(item: str, language: Language) -> str:
    kind, text = parse(item)
    if item == SPACE:
        return language.labels["space"]
    if kind in ("action", "page", "key"):
        name = text.removeprefix(f"{PHRASES}/")
        return cell_of(item).label(language) or name[:1].upper() + name[1:]
    return "" if kind == "blank" else text


def labelled(items: tuple[str, ...], columns: int, language: Language | None = None) -> Layout:
    """With `columns` 0, for not known, the grid is made about square."""
    controls = frozenset(
        item for item in items if item == SPACE or parse(item)[0] in ("action", "page", "key")
    )
    labels = tuple(label_of(item, language or english()) for item in items)
    return Layout(
        items, columns or round(len(items) ** 0.5) or 1, labels, controls, pictures=_pictures(items)
    )


def _pictures(items: Collection[str]) -> dict[str, Picture]:
    return {item: picture for item in items if (picture := picture_of(item))}


def with_call(layout: Layout, cues: Collection[str], language: Language) -> Layout:
    """A page on which `cues` are to be watched, with Call where More was, or else in the last cell that is free."""
    free = [cell for cell in (named("page", "more"), *reversed(layout.items)) if cell in layout.items]
    free = [cell for cell in free if cell not in cues]
    if CALL in layout.items or not free:
        return layout
    return replace_cell(layout, free[0], CALL, label_of(CALL, language))


def replace_cell(layout: Layout, old: str, new: str, label: str) -> Layout:
    cells = list(layout.items)
    labels = list(layout.labels or layout.items)
    place = cells.index(old)
    cells[place] = new
    labels[place] = label
    controls = layout.controls - {old} | {new}
    return replace(
        layout, items=tuple(cells), labels=tuple(labels), controls=controls, pictures=_pictures(cells)
    )
