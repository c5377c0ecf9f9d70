"""The circles that the ring offers, and how likely each is beforehand."""

from bci_app.config.languages import Language, english
from bci_app.tasks.cells import cell_of
from bci_app.tasks.mouse.pointer import BACK, CLICK, DOUBLE, DOWN, DRAG, DROP, GRID, MORE, RIGHT, SPELLER, UP
from bci_app.tasks.speller.items import CALL, PAUSE, TALK
from stimulus.layout import Layout
from stimulus.ring import DIRECTIONS

# In the order of the directions. What people use most is on the first page, and what both have stays in its place.
# Neighbours are the easiest to confuse, so no two that press a button lie together.
MENU: tuple[str, ...] = (MORE, DOUBLE, DOWN, BACK, CALL, SPELLER, UP, CLICK)
SECOND_MENU: tuple[str, ...] = (PAUSE, RIGHT, TALK, BACK, CALL, DRAG, GRID, CLICK)
# Guesses at how often each is wanted. Click and Back share the rest.
USE = {DOWN: 0.05, SPELLER: 0.03, DOUBLE: 0.03, MORE: 0.03, UP: 0.02, CALL: 0.01}
# The bounds of Click's share of that.
LEAST_CLICK = 0.5
MOST_CLICK = 0.8
# Recordings of version 0.2 have these in their menus.
ARROWS = {"<nudge:E>": "→", "<nudge:S>": "↓", "<nudge:W>": "←", "<nudge:N>": "↑"}


def ring_layout(items: tuple[str, ...] = DIRECTIONS, language: Language | None = None) -> Layout:
    labels = tuple(ARROWS.get(item) or cell_of(item).label(language or english()) for item in items)
    return Layout(items, 4, labels, circular=True)


def dragging(menu: tuple[str, ...]) -> tuple[str, ...]:
    """The menu while the button is held down."""
    return tuple(DROP if item == CLICK else item for item in menu)


def first_prior(on_goal: float) -> tuple[float, ...]:
    """For `MENU`, given the chance that the pointer is on the goal."""
    click = min(max(on_goal, LEAST_CLICK), MOST_CLICK)
    left = 1 - sum(USE.values())
    chances = USE | {CLICK: left * click, BACK: left * (1 - click)}
    return tuple(round(chances[item], 4) for item in MENU)


def repeat_prior(last: str) -> tuple[float, ...]:
    """For `MENU`, after scrolling."""
    chances = {last: 0.66, BACK: 0.19}
    return tuple(chances.get(item, 0.025) for item in MENU)
