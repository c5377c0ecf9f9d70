"""What the mouse moves and clicks, and the circles that it offers."""

from typing import Protocol

from stimulus.layout import Layout
from stimulus.ring import DIRECTIONS, Area, Point

CLICK, DOUBLE, RIGHT, DRAG, DROP = "<click>", "<double-click>", "<right-click>", "<drag>", "<drop>"
UP, DOWN, SPELLER, BACK = "<scroll-up>", "<scroll-down>", "<speller>", "<back>"
LABELS = {
    CLICK: "Click",
    DOUBLE: "Double click",
    RIGHT: "Right click",
    DRAG: "Drag",
    DROP: "Drop",
    UP: "Scroll up",
    DOWN: "Scroll down",
    SPELLER: "Speller",
    BACK: "Back",
}
# In the order of the directions. Neighbours are the easiest to confuse, so Click's do no harm.
MENU = (RIGHT, DRAG, BACK, SPELLER, DOUBLE, UP, CLICK, DOWN)


def ring_layout(items: tuple[str, ...] = DIRECTIONS) -> Layout:
    return Layout(items, 4, tuple(LABELS.get(item, "") for item in items))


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
