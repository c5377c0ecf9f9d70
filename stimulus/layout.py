"""Which items there are, and where."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

SPACE = "_"
Purpose = Literal["edit", "say", "call", "other"]


def reads_leftwards(letter: str) -> bool:
    return unicodedata.bidirectional(letter) in ("R", "AL")


@dataclass(frozen=True)
class Picture:
    """An item's `icon`. Items of one `purpose` share a colour."""

    icon: str
    purpose: Purpose


@dataclass(frozen=True)
class Layout:
    """A grid of `items` in reading order, `columns` to a row. The last row may be short.

    `labels`, if given, are drawn in place of the items' names. `controls` are set apart from what types.
    If it is `circular`, they stand in a ring instead, clockwise from east.
    """

    items: tuple[str, ...]
    columns: int
    labels: tuple[str, ...] = ()
    controls: frozenset[str] = frozenset()
    circular: bool = False
    pictures: Mapping[str, Picture] = field(default_factory=dict, compare=False)

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return [self.items[start : start + self.columns] for start in range(0, len(self.items), self.columns)]

    @property
    def right_to_left(self) -> bool:
        """Whether its letters are mostly of a script such as Hebrew or Arabic, whose rows begin on the right."""
        letters = [item for item in self.items if len(item) == 1 and item.isalpha()]
        return 2 * sum(map(reads_leftwards, letters)) > len(letters)

    def item_for(self, character: str) -> str | None:
        """The cell that types `character`, in any letter case."""
        wanted = SPACE if character.isspace() else character
        return next((form for form in (wanted, wanted.upper(), wanted.lower()) if form in self.items), None)
