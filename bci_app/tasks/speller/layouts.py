"""Speller layouts from TOML."""

import unicodedata
from collections import Counter
from string import ascii_uppercase

from pydantic import model_validator

from acquisition.errors import UserError
from bci_app.config.languages import Language, english
from bci_app.config.toml import Table, find_preset, read_toml, suggestion, validate
from bci_app.tasks.speller import items
from stimulus.layout import SPACE, Layout

Pages = dict[str, Layout]

LETTERS = "<letters>"
RARE_LETTERS = "<rare-letters>"
LATIN = "abc"
MOST_CELLS = 256  # on a page: with more, choosing each flash takes longer than showing it
MOST_PAGES = 100


class LayoutFile(Table):
    """`rows` is the main page. The pages of phrases and messages are made as the person goes.

    A row that reads `<letters>` or `<rare-letters>` stands for the language's rows of those, if it has any.
    """

    rows: list[str]
    pages: dict[str, list[str]] = {}  # noqa: RUF012 - pydantic copies it

    @model_validator(mode="after")
    def _check(self) -> "LayoutFile":
        if {items.MAIN, items.PHRASES} & set(self.pages):
            raise ValueError("the pages main and phrases exist already, so give yours another name")
        if len(self.pages) > MOST_PAGES:
            raise ValueError(f"it has {len(self.pages)} pages, and the limit is {MOST_PAGES}")
        known = [items.MAIN, items.PHRASES, items.SAVED, items.MESSAGES, *self.pages]
        for name, rows in {items.MAIN: self.rows, **self.pages}.items():
            _check_page(name, [_cells(row) for row in rows if row not in (LETTERS, RARE_LETTERS)], known)
        return self


def load_pages(name: str, language: Language | None = None) -> Pages:
    path = find_preset("spellers", name, "layout")
    language = language or english()
    file = validate(LayoutFile, read_toml(path), path)
    own = {LETTERS: language.letters, RARE_LETTERS: language.rare_letters}
    pages = {}
    given_pages = {items.MAIN: file.rows, **file.pages}
    if language.alphabet and LETTERS in file.rows:
        given_pages |= _in_alphabet(file.rows, _cells(language.alphabet))
    for page, rows in given_pages.items():
        given = [_cells(row) for row in rows if row not in own]
        columns = len(given[0])
        taken = {cell for row in given for cell in row}
        cells: list[str] = []
        for row in rows:
            if row in own:
                cells += [cell for cell in dict.fromkeys(_cells(" ".join(own[row]))) if cell not in taken]
                cells += [items.named("blank", len(cells) + n) for n in range(-len(cells) % columns)]
            else:
                cells += _cells(row)
        if len(cells) > MOST_CELLS:
            raise UserError(f"{path}: with the language's letters, {_too_large(page, len(cells))}.")
        pages[page] = items.labelled(tuple(cells), columns, language)
    return pages


def _in_alphabet(rows: list[str], alphabet: list[str]) -> dict[str, list[str]]:
    """The main page with these letters in place of A to Z, which get a page of their own."""
    cells = [cell for row in rows if row != LETTERS for cell in _cells(row)]
    if not set(ascii_uppercase) <= set(cells):
        return {}
    columns = len(_cells(next(row for row in rows if row != LETTERS)))
    first = cells.index("A")
    rest = [items.named("page", LATIN), *(cell for cell in cells[first:] if cell not in set(ascii_uppercase))]
    ways_back = [SPACE, items.BACKSPACE, items.named("page", items.MAIN)]
    return {
        items.MAIN: _in_rows([*cells[:first], *alphabet], rest, columns),
        LATIN: _in_rows(list(ascii_uppercase), ways_back, columns),
    }


def _in_rows(first: list[str], last: list[str], columns: int) -> list[str]:
    blanks = [items.named("blank", number) for number in range(-len(first + last) % columns)]
    cells = first + blanks + last
    return [" ".join(cells[start : start + columns]) for start in range(0, len(cells), columns)]


def _too_large(page: str, cells: int) -> str:
    return f"the {page} page has {cells} cells, and the limit is {MOST_CELLS}"


def _cells(row: str) -> list[str]:
    return unicodedata.normalize("NFC", row).split()


def _check_page(name: str, rows: list[list[str]], pages: list[str]) -> None:
    cells = [cell for row in rows for cell in row]
    if len(cells) > MOST_CELLS:
        raise ValueError(_too_large(name, len(cells)))
    if len(cells) < 4:
        raise ValueError(f"the {name} page needs at least four cells, with spaces between them")
    if len({len(row) for row in rows}) > 1:
        raise ValueError(f"every row of the {name} page needs the same number of cells")
    if twice := [cell for cell, times in Counter(cells).items() if times > 1 and cell != items.SLOT]:
        raise ValueError(f"{twice[0]} is there twice on the {name} page")
    known = [*items.ACTIONS, items.SLOT, *(items.named("page", page) for page in pages)]
    for cell in cells:
        if (
            len(cell) > 2
            and cell[0] + cell[-1] == "<>"
            and cell not in known
            and items.parse(cell)[0] != "key"
        ):
            raise ValueError(
                f"there is no cell {cell}.{suggestion(cell, known)} Choose from {' '.join(known)}"
            )
    if name != items.MAIN and items.named("page", items.MAIN) not in cells:
        raise ValueError(f"the {name} page needs a <page:main> cell, or there is no way back")
