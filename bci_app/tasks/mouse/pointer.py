"""What the mouse moves and clicks, and its actions."""

import math
from typing import Protocol

from stimulus.ring import Area, Point, nearest_area

CLICK = "<click>"
DOUBLE = "<double-click>"
RIGHT = "<right-click>"
DRAG = "<drag>"
DROP = "<drop>"
UP = "<scroll-up>"
DOWN = "<scroll-down>"
SPELLER = "<speller>"
BACK = "<back>"
MORE = "<more>"
GRID = "<grid>"
RING = "<ring>"
AGAIN = "<again>"
SCREEN = "<screen>"
PLACED = (CLICK, DOUBLE, RIGHT, DRAG, DROP)  # the actions whose place the person has chosen exactly

HANDS_OFF = 8.0  # seconds that the real mouse must lie still
CORNER = 3.0
BY_HAND = "Paused while the real mouse is in use.\n\nTo stop, push it into a corner of the screen."


class Pointer(Protocol):
    @property
    def screens(self) -> list[Area]: ...

    @property
    def position(self) -> Point: ...

    def move_to(self, point: Point) -> None: ...

    def moved_by_hand(self) -> bool:
        """Whether something else has moved it since the last call."""

    def act(self, item: str) -> None: ...

    def look_around(self) -> None:
        """Ask the system anew what can be clicked. It returns at once."""

    @property
    def controls(self) -> list[Area] | None:
        """What it answered, or None for the second or so until it has."""


def in_corner(pointer: Pointer) -> bool:
    left, top, right, bottom = nearest_area(pointer.position, pointer.screens)
    return any(math.dist(pointer.position, (x, y)) <= CORNER for x in (left, right) for y in (top, bottom))


class DrawnPointer:
    """For practice: it touches nothing outside the window."""

    def __init__(self) -> None:
        self.screens: list[Area] = [(0, 0, 1920, 1080)]
        self.position: Point = (960, 540)
        self.controls: list[Area] | None = []

    def move_to(self, point: Point) -> None:
        self.position = point

    def moved_by_hand(self) -> bool:
        return False

    def act(self, item: str) -> None:
        """There is nothing under it to click."""

    def look_around(self) -> None:
        """Nor anything to find."""
