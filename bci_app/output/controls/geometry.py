"""Which part of each control a click can reach, in the system's own pixels."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

SLIVER = 5  # pixels; what is narrower can't be aimed at, or is hidden on purpose
SAME_PLACE = 4  # pixels between two middles


class Rect(NamedTuple):
    """`right` and `bottom` are the first pixels outside."""

    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def sized(cls, left: int, top: int, width: int, height: int) -> "Rect":
        return cls(left, top, left + width, top + height)

    @property
    def width(self) -> int:
        return max(self.right - self.left, 0)

    @property
    def height(self) -> int:
        return max(self.bottom - self.top, 0)

    @property
    def size(self) -> int:
        return self.width * self.height

    @property
    def middle(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def within(self, other: "Rect") -> "Rect":
        return Rect(
            max(self.left, other.left),
            max(self.top, other.top),
            min(self.right, other.right),
            min(self.bottom, other.bottom),
        )

    def around(self, cover: "Rect") -> list["Rect"]:
        """The largest rectangles that the cover leaves free. They overlap."""
        if not self.within(cover).size:
            return [self]
        sides = [
            self._replace(right=cover.left),
            self._replace(bottom=cover.top),
            self._replace(left=cover.right),
            self._replace(top=cover.bottom),
        ]
        return [side for side in sides if side.size]


class Layered(NamedTuple):
    """`layer` counts the menus and dialogs that it lies in, of those that are drawn inside its window."""

    rect: Rect
    layer: int = 0


@dataclass(eq=False)
class Window:
    """One that takes clicks in `rect`, and what has been found in it so far."""

    rect: Rect
    process: int
    controls: list[Layered] = field(default_factory=list)
    overlays: list[Layered] = field(default_factory=list)


def largest_free_part(rect: Rect, covers: list[Rect]) -> Rect | None:
    parts = {rect}
    for cover in covers:
        parts = {rest for part in parts for rest in part.around(cover)}
    usable = [part for part in parts if min(part.width, part.height) >= SLIVER]
    return max(usable, key=lambda part: part.size, default=None)


def in_view(window: Window, stack: list[Window]) -> bool:
    """A `stack` is every window, the foremost first."""
    return largest_free_part(window.rect, _above(window, stack)) is not None


def reachable(stack: list[Window]) -> list[Rect]:
    """From the top left. Of several in one place, only the smallest."""
    parts = []
    for window in stack:
        above = _above(window, stack)
        for rect, layer in window.controls:
            overlays = [overlay.rect for overlay in window.overlays if overlay.layer > layer]
            if part := largest_free_part(rect.within(window.rect), above + overlays):
                parts.append(part)
    by_middle: dict[tuple[float, float], Rect] = {}
    for part in sorted(parts, key=lambda part: part.size):
        middle = part.middle
        if all(math.dist(middle, taken) > SAME_PLACE for taken in by_middle):
            by_middle[middle] = part
    return sorted(by_middle.values(), key=lambda part: (part.top, part.left))


def _above(window: Window, stack: list[Window]) -> list[Rect]:
    return [other.rect for other in stack[: stack.index(window)]]
