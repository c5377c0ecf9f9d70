"""Speller layouts from TOML, and the cells that spell a text."""

from collections import Counter

from pydantic import field_validator

from acquisition.errors import UserError
from bci_app.config_files import Table, find_preset, read_toml, validate
from stimulus.layout import Layout


class LayoutFile(Table):
    rows: list[str]

    @field_validator("rows")
    @classmethod
    def _check_grid(cls, rows: list[str]) -> list[str]:
        cells = [cell for row in rows for cell in row.split()]
        if len(cells) < 4:
            raise ValueError("a grid needs at least four cells, with spaces between them")
        if len({len(row.split()) for row in rows}) > 1:
            raise ValueError("every row needs the same number of cells")
        if twice := [cell for cell, times in Counter(cells).items() if times > 1]:
            raise ValueError(f"{twice[0]} is there twice")
        return rows


def load_layout(name: str) -> Layout:
    path = find_preset("spellers", name, "layout")
    rows = [row.split() for row in validate(LayoutFile, read_toml(path), path).rows]
    return Layout(tuple(cell for row in rows for cell in row), len(rows[0]))


def spell_out(text: str, layout: Layout) -> list[str]:
    if not text:
        raise UserError("The text is empty. Give at least one letter.")
    items = [layout.item_for(character) for character in text]
    if missing := dict.fromkeys(repr(letter) for letter, item in zip(text, items, strict=True) if not item):
        raise UserError(
            f"The grid can't spell {text!r}: it has no {', '.join(missing)}. It has {' '.join(layout.items)}."
        )
    return [item for item in items if item]
