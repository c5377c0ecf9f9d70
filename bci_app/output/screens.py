"""The screens as one surface for the pointer, in pixels that allow for their scaling.

Qt scales each screen's size but not its place, which leaves gaps that no pointer could be steered across.
"""

from PyQt6.QtCore import QPoint, QRect
from PyQt6.QtGui import QGuiApplication, QScreen

from stimulus.ring import Area, Point, nearest_area


def screen_areas() -> dict[Area, QScreen]:
    screens = QGuiApplication.screens()
    boxes = [screen.geometry() for screen in screens]
    lefts = _closed_up([(box.left(), box.width()) for box in boxes])
    tops = _closed_up([(box.top(), box.height()) for box in boxes])
    return {
        (left, top, left + box.width() - 1, top + box.height() - 1): screen
        for left, top, box, screen in zip(lefts, tops, boxes, screens, strict=True)
    }


def screen_at(point: Point) -> QScreen:
    areas = screen_areas()
    return areas[nearest_area(point, list(areas))]


def to_qt(point: Point) -> QPoint:
    areas = screen_areas()
    area = nearest_area(point, list(areas))
    return areas[area].geometry().topLeft() + QPoint(round(point[0] - area[0]), round(point[1] - area[1]))


def from_qt(place: QPoint) -> Point:
    by_qt = {_area(screen.geometry()): area for area, screen in screen_areas().items()}
    theirs = nearest_area((place.x(), place.y()), list(by_qt))
    return place.x() - theirs[0] + by_qt[theirs][0], place.y() - theirs[1] + by_qt[theirs][1]


def _area(box: QRect) -> Area:
    return box.left(), box.top(), box.right(), box.bottom()


def _closed_up(spans: list[tuple[int, int]]) -> list[int]:
    """Along one axis: where each (start, length) starts, once it touches those that lie wholly before it."""
    moved: dict[tuple[int, int], int] = {}
    for span in sorted(spans):
        ends = [start + before[1] for before, start in moved.items() if sum(before) <= span[0]]
        moved[span] = max(ends, default=span[0])
    return [moved[span] for span in spans]
