"""How likely each cell is before it flashes."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from bci_app.tasks.speller import items
from bci_app.tasks.speller.forecast import NATIVE_SIGNS, SIGNS, Forecast

FLOOR = 0.04  # shared equally by all cells, so that any letter stays within reach
CONTROL = 0.005
CONTROL_AT_REST = 0.02  # between sentences, where phrases and the other pages are wanted most
DELETED = 0.1


def cell_prior(
    cells: Sequence[str],
    forecast: Forecast | None,
    doubt: float,
    deleted: Collection[str],
    known: Mapping[str, float],
) -> tuple[float, ...]:
    """`doubt` is the chance that the end of the text is wrong; `deleted` were tried at this place and removed.

    Without a `forecast` all cells that type are alike. The chances of some cells are `known` otherwise.
    """
    parsed = [items.parse(cell) for cell in cells]
    chances = _predicted(parsed, forecast) if forecast else np.ones(len(cells))
    chances = chances / chances.sum() + [known.get(cell, 0.0) for cell in cells]
    chances = (1 - FLOOR) * chances / chances.sum() + FLOOR / len(cells)
    chances *= [
        DELETED if cell in deleted else 0.01 if kind == "blank" else 1
        for cell, (kind, _) in zip(cells, parsed, strict=True)
    ]
    chances /= chances.sum()
    if eraser := next((cell for cell in (items.BACKSPACE, items.UNDO) if cell in cells), None):
        chances *= 1 - doubt
        chances[cells.index(eraser)] += doubt
    return tuple(float(f"{chance:.3g}") for chance in chances)


def _predicted(parsed: list[tuple[str, str]], forecast: Forecast) -> np.ndarray:
    taken = forecast.taken([forecast.lower(text) for kind, text in parsed if kind == "word"])
    control = forecast.total * (CONTROL_AT_REST if forecast.between_sentences else CONTROL)
    at_hand = {NATIVE_SIGNS.get(text, text) for kind, text in parsed if kind == "text"}
    elsewhere = sum(forecast.character(sign, taken) for sign in SIGNS if sign not in at_hand)

    def chance(kind: str, text: str) -> float:
        if kind == "word":
            return taken[forecast.lower(text)]
        if kind == "text":
            return forecast.character(forecast.lower(text), taken)
        if kind in ("blank", "form"):
            return 0.0
        leads_to_signs = kind == "page" and text != items.PHRASES
        return control + elsewhere if leads_to_signs else control

    # The chances of a very long word can all round to nothing.
    return np.array([chance(*each) for each in parsed]) + np.finfo(float).tiny
