"""Which items flash together, and in what order."""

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
    rows = layout.rows
    columns = [layout.items[column :: layout.columns] for column in range(len(rows[0]))]
    families = [family for family in (rows, columns) if len(family) > 1]
    return [group for family in families for group in random.sample(family, len(family))]


def flash_order(schedule: Schedule, layout: Layout, repetitions: int, random: Random) -> Iterator[Group]:
    """So many repetitions of the schedule, with no group twice running."""
    last: Group = ()
    for _ in range(repetitions):
        groups = schedule(layout, random)
        if set(groups[0]) == set(last):
            groups.append(groups.pop(0))
        yield from groups
        last = groups[-1]
