"""Which items flash together, and in what order."""

import math
from collections.abc import Callable, Iterator
from random import Random

from stimulus.layout import Layout

Group = tuple[str, ...]
Schedule = Callable[[Layout, Random], list[Group]]
"""Gives one repetition: groups that between them tell every item from every other."""


def row_column(layout: Layout, random: Random) -> list[Group]:
    """All rows in random order, then all columns.

    A cell that flashes twice running evokes little the second time. Keeping rows apart from columns
    leaves only two places in a repetition where that can happen.
    """
    families = [family for family in (layout.rows, _columns(layout)) if len(family) > 1]
    return [group for family in families for group in random.sample(family, len(family))]


def checkerboard(layout: Layout, random: Random) -> list[Group]:
    """Never lights two cells that share a side (Townsend et al. 2010).

    The cells of each colour of a chessboard are shuffled into a hidden grid. Its rows flash, and then its
    columns, taking turns with those of the other colour.
    """
    hidden = []
    for colour in (0, 1):
        cells = [
            item
            for place, item in enumerate(layout.items)
            if sum(divmod(place, layout.columns)) % 2 == colour
        ]
        hidden.append(Layout(tuple(random.sample(cells, len(cells))), math.ceil(math.sqrt(len(cells)))))
    return [
        *(row for grid in hidden for row in grid.rows),
        *(column for grid in hidden for column in _columns(grid)),
    ]


def in_turn(layout: Layout, random: Random) -> list[Group]:
    return [(item,) for item in layout.items]


def shuffled(layout: Layout, random: Random) -> list[Group]:
    return random.sample(in_turn(layout, random), len(layout.items))


SCHEDULES: dict[str, Schedule] = {"row-column": row_column, "checkerboard": checkerboard}


def _columns(layout: Layout) -> list[Group]:
    return [layout.items[column :: layout.columns] for column in range(len(layout.rows[0]))]


def flash_order(schedule: Schedule, layout: Layout, repetitions: int, random: Random) -> Iterator[Group]:
    """So many repetitions of the schedule, with no group twice running."""
    last: Group = ()
    for _ in range(repetitions):
        groups = schedule(layout, random)
        if set(groups[0]) == set(last):
            groups.append(groups.pop(0))
        yield from groups
        last = groups[-1]
