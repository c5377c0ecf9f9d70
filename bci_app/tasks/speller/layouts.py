"""Speller layouts from TOML."""

import unicodedata
from collections import Counter
from collections.abc import Sequence

from pydantic import model_validator

from bci_app.config.toml import Table, find_preset, read_toml, suggestion, validate
from bci_app.tasks.speller import items
from stimulus.layout import Layout

Pages = dict[str, Layout]


class LayoutFile(Table):
    """`rows` is the main page. The page of phrases is made from the person's settings."""

    rows: list[str]
    pages: dict[str, list[str]] = {}  # noqa: RUF012 - pydantic copies it

    @model_validator(mode="after")
    def _check(self) -> "LayoutFile":
        if {items.MAIN, items.PHRASES} & set(self.pages):
            raise ValueError("the pages main and phrases exist already, so give yours another name")
        for name, rows in {items.MAIN: self.rows, **self.pages}.items():
            _check_page(name, [_cells(row) for row in rows], [items.MAIN, items.PHRASES, *self.pages])
        return self


def load_pages(name: str, phrases: Sequence[str] = ()) -> Pages:
    path = find_preset("spellers", name, "layout")
    file = validate(LayoutFile, read_toml(path), path)
    pages = {
        page: items.labelled(tuple(cell for row in rows for cell in _cells(row)), len(_cells(rows[0])))
        for page, rows in {items.MAIN: file.rows, **file.pages}.items()
    }
    own = [items.named("phrase", phrase) for phrase in dict.fromkeys(phrases)]
    # Padded to at least 3×4: a cell must flash rarely to evoke a P300.
    columns = 3 if len(own) < 15 else 4
    blanks = max(11 - len(own), -(len(own) + 1) % columns)
    cells = (*own, *(items.named("blank", n) for n in range(blanks)), items.named("page", items.MAIN))
    return pages | {items.PHRASES: items.labelled(cells, columns)}


def _cells(row: str) -> list[str]:
    return unicodedata.normalize("NFC", row).split()


def _check_page(name: str, rows: list[list[str]], pages: list[str]) -> None:
    cells = [cell for row in rows for cell in row]
    if len(cells) < 4:
        raise ValueError(f"the {name} page needs at least four cells, with spaces between them")
    if len({len(row) for row in rows}) > 1:
        raise ValueError(f"every row of the {name} page needs the same number of cells")
    if twice := [cell for cell, times in Counter(cells).items() if times > 1 and cell != items.SLOT]:
        raise ValueError(f"{twice[0]} is there twice on the {name} page")
    known = [*items.ACTIONS, items.SLOT, *(items.named("page", page) for page in pages)]
    for cell in cells:
        if len(cell) > 2 and cell[0] + cell[-1] == "<>" and cell not in known:
            raise ValueError(
                f"there is no cell {cell}.{suggestion(cell, known)} Choose from {' '.join(known)}"
            )
    if name != items.MAIN and items.named("page", items.MAIN) not in cells:
        raise ValueError(f"the {name} page needs a <page:main> cell, or there is no way back")
