"""What the grid offers at each step, and how likely each item is beforehand."""

from bci_app.config.languages import Language
from bci_app.tasks.cells import cell_of
from bci_app.tasks.mouse.places import Places
from bci_app.tasks.mouse.pointer import (
    AGAIN,
    BACK,
    CLICK,
    DOUBLE,
    DOWN,
    DRAG,
    DROP,
    MORE,
    RIGHT,
    RING,
    SCREEN,
    SPELLER,
    UP,
)
from bci_app.tasks.speller.items import CALL, PAUSE, TALK
from stimulus.layout import Layout
from stimulus.zoom import Zoom

# Neighbours are the easiest to confuse, so those of the buttons do no harm, and none is Call.
ACTIONS = (CLICK, BACK, DOUBLE, UP, RIGHT, DOWN, DRAG, MORE, CALL)
MENU = (BACK, SPELLER, TALK, UP, AGAIN, DOWN, RING, PAUSE, CALL)
MENU_COLUMNS = 3
LIKELY = 0.8
BACK_PRIOR = 0.04
CONTROL_PRIOR = 0.008
NEAR = 200.0  # the span, in pixels, at which the mark may be on the target
THERE = 50.0  # that at which it probably is
NEAR_ON_TARGET = 0.1  # the least chance of that, at a span between the two


def controls(zoom: Zoom, held: bool, screens: int) -> tuple[str, ...]:
    """The row under the cells. No button can be pressed before a place has been selected."""
    if zoom.span:
        return (BACK, DROP, UP, DOWN, CALL) if held else ACTIONS
    rest = (CALL,) if held else (SPELLER, MORE, CALL)
    if screens > 1:
        return (AGAIN, UP, DOWN, *rest, SCREEN)
    return (AGAIN, UP, DOWN, *rest)


def page(items: tuple[str, ...], columns: int, language: Language) -> Layout:
    labels = tuple(cell_of(item).label(language) for item in items)
    named = frozenset(item for item, label in zip(items, labels, strict=True) if label)
    return Layout(items, columns, labels, named)


def is_close(zoom: Zoom) -> bool:
    """Whether the square is so small that the mark is probably on the target."""
    return 0 < zoom.span <= THERE


def prior(layout: Layout, zoom: Zoom, places: Places, again: str | None) -> tuple[float, ...]:
    """The cells share what the controls leave, by the `places` in them. A scroll is likely to be wanted `again`."""
    chances = dict.fromkeys(layout.controls, CONTROL_PRIOR) | {BACK: BACK_PRIOR}
    weights, marked = places.weights(
        [zoom.box(cell) for cell in zoom.cells], zoom.mark if zoom.span else None
    )
    if 0 < zoom.span <= NEAR:
        on_target = 1.0 if is_close(zoom) else max(marked / (marked + weights.sum()), NEAR_ON_TARGET)
        chances |= dict.fromkeys((CLICK, DROP), LIKELY * on_target)
    if again:
        chances[again] = LIKELY
    left = max(1 - sum(chances.get(item, 0) for item in layout.items), 0.1)
    chances |= dict(zip(zoom.cells, left * weights / weights.sum(), strict=True))
    return tuple(float(f"{chances[item]:.2g}") for item in layout.items)
