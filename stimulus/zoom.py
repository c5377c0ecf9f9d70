"""The mouse's grid: cells over a screen, or over a magnified square of it. In pixels, with y downwards."""

from dataclasses import dataclass, replace
from functools import cached_property

from stimulus.ring import GOAL_SIZE, Area, Point, clamp

SCREEN_COLUMNS = 14
SQUARE_COLUMNS = 9
OVERLAP = 1.16  # a square is wider than the cell that was selected, which forgives a misjudged border
LEAST_SPAN = 45.0  # any nearer, nothing could be recognised; a selection then only moves the square


@dataclass(frozen=True)
class Zoom:
    """A square of `span` pixels, or with a span of 0 the whole `screen`. A click would go to the `mark`.

    The square lies around the mark, unless that has settled away from its `middle`. A `goal` is for practice.
    """

    screen: Area
    mark: Point
    span: float = 0.0
    goal: Point | None = None
    goal_size: float = GOAL_SIZE
    middle: Point | None = None

    @property
    def area(self) -> Area:
        x, y = self.middle or self.mark
        half = self.span / 2
        return (x - half, y - half, x + half, y + half) if self.span else self.screen

    @property
    def columns(self) -> int:
        return SQUARE_COLUMNS if self.span else SCREEN_COLUMNS

    @property
    def rows(self) -> int:
        left, top, right, bottom = self.area
        return min(max(round(self.columns * (bottom - top) / (right - left)), 2), SCREEN_COLUMNS)

    @property
    def cell_size(self) -> Point:
        left, top, right, bottom = self.area
        return (right - left) / self.columns, (bottom - top) / self.rows

    @cached_property
    def cells(self) -> tuple[str, ...]:
        """The items, in reading order."""
        return tuple(f"<cell:{place}>" for place in range(self.rows * self.columns))

    def centre(self, cell: str) -> Point:
        row, column = divmod(self.cells.index(cell), self.columns)
        left, top, _, _ = self.area
        width, height = self.cell_size
        return left + (column + 0.5) * width, top + (row + 0.5) * height

    def box(self, cell: str) -> Area:
        x, y = self.centre(cell)
        width, height = self.cell_size
        return x - width / 2, y - height / 2, x + width / 2, y + height / 2

    def cell_at(self, point: Point) -> str:
        """Or the nearest."""
        left, top, _, _ = self.area
        width, height = self.cell_size
        column = min(max(int((point[0] - left) / width), 0), self.columns - 1)
        row = min(max(int((point[1] - top) / height), 0), self.rows - 1)
        return self.cells[row * self.columns + column]

    def closer(self, point: Point) -> "Zoom":
        span = max(OVERLAP * max(self.cell_size), LEAST_SPAN)
        return replace(self, mark=clamp(point, self.screen), span=span, middle=None)
