"""What the mouse moves and clicks, and the circles that it offers."""

from typing import Protocol

from bci_app.config.languages import Language, english
from bci_app.tasks.speller.items import CALL, PAUSE, TALK
from stimulus.layout import Layout
from stimulus.ring import DIRECTIONS, Area, Point

CLICK, DOUBLE, RIGHT, DRAG, DROP = "<click>", "<double-click>", "<right-click>", "<drag>", "<drop>"
UP, DOWN, SPELLER, BACK = "<scroll-up>", "<scroll-down>", "<speller>", "<back>"
MORE = "<more>"
# In the order of the directions. Neighbours are the easiest to confuse, so those of the clicks do no harm.
MENU = (MORE, CALL, BACK, SPELLER, DOUBLE, UP, CLICK, DOWN)
SECOND_MENU = (PAUSE, CALL, BACK, TALK, DRAG, UP, RIGHT, DOWN)


def ring_layout(items: tuple[str, ...] = DIRECTIONS, language: Language | None = None) -> Layout:
    labels = (language or english()).labels
    return Layout(items, 4, tuple(labels.get(item[1:-1], "") for item in items))


class Pointer(Protocol):
    @property
    def screens(self) -> list[Area]: ...

    @property
    def position(self) -> Point: ...

    def move_to(self, point: Point) -> None: ...

    def moved_by_hand(self) -> bool:
        """Whether something else has moved it since the last call."""

    def act(self, item: str) -> None: ...


class DrawnPointer:
    """For practice: it touches nothing outside the window."""

    def __init__(self) -> None:
        self.screens: list[Area] = [(0, 0, 1920, 1080)]
        self.position: Point = (960, 540)

    def move_to(self, point: Point) -> None:
        self.position = point

    def moved_by_hand(self) -> bool:
        return False

    def act(self, item: str) -> None:
        """There is nothing under it to click."""
