"""Where the person has clicked, kept from run to run. Only the places are kept, and nothing of what was there."""

import json
from collections.abc import Sequence
from typing import Annotated

from pydantic import BaseModel, Field

from bci_app.config.contents import CLICKS
from bci_app.config.store import Store

Pixel = Annotated[float, Field(gt=-1e6, lt=1e6)]


class _Clicks(BaseModel):
    places: list[tuple[Pixel, Pixel]]


def load_clicks(store: Store) -> list[tuple[float, float]]:
    """The oldest first."""
    found = store.load(
        store.folder / CLICKS.pattern, lambda path: _Clicks.model_validate_json(path.read_bytes())
    )
    return found.places if found else []


def save_clicks(store: Store, clicks: Sequence[tuple[float, float]]) -> None:
    places = [(round(x), round(y)) for x, y in clicks]
    store.save(store.folder / CLICKS.pattern, json.dumps({"places": places}).encode())
