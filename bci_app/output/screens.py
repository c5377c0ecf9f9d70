"""The screens as one surface for the pointer, in pixels that allow for their scaling.

Qt scales each screen's size but not its place, which leaves gaps that no pointer could be steered across.
Qt also deletes a `QScreen` when its monitor goes, so keep a screen's name and never the object.
"""

from PyQt6.QtCore import QObject, QPoint, QRect, QTimer, pyqtSignal
from PyQt6.QtGui import QGuiApplication, QScreen

from bci_app.output.controls.geometry import Rect, largest_free_part
from stimulus.ring import Area, Point, nearest_area

SETTLE = 300  # milliseconds; one change comes in several steps, and the window manager has its own to add


class ScreenWatch(QObject):
    """`settled` fires after any change of monitors, resolution, rotation, scale or refresh rate."""

    settled = pyqtSignal(arguments=[])

    def __init__(self) -> None:
        super().__init__()
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self.settled)
        app: QObject | None = QGuiApplication.instance()
        assert isinstance(app, QGuiApplication)
        app.screenAdded.connect(self._listen_to)
        app.screenAdded.connect(self._changed)
        app.screenRemoved.connect(self._changed)
        for screen in app.screens():
            self._listen_to(screen)

    @property
    def changing(self) -> bool:
        return self._timer.isActive()

    def close(self) -> None:
        self.blockSignals(True)

    def _listen_to(self, screen: QScreen) -> None:
        # Not the available geometry: on macOS our own full screen changes that. A new scale is a new geometry.
        screen.geometryChanged.connect(self._changed)
        screen.refreshRateChanged.connect(self._changed)

    def _changed(self) -> None:
        self._timer.start(SETTLE)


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


def from_system(rects: list[Rect]) -> list[Area]:
    """From the system's own pixels. Each is cut to the screen that has most of it, or left out if none has any."""
    screens = []
    for area, screen in screen_areas().items():
        box = screen.geometry()
        scale = screen.devicePixelRatio()
        pixels = Rect.sized(box.left(), box.top(), round(box.width() * scale), round(box.height() * scale))
        screens.append((pixels, area, scale))
    areas: list[Area] = []
    for rect in rects:
        pixels, area, scale = max(screens, key=lambda screen: rect.within(screen[0]).size)
        if part := largest_free_part(rect.within(pixels), []):
            left = area[0] + (part.left - pixels.left) / scale
            top = area[1] + (part.top - pixels.top) / scale
            areas.append((left, top, left + part.width / scale - 1, top + part.height / scale - 1))
    return areas


def _area(box: QRect) -> Area:
    return box.left(), box.top(), box.right(), box.bottom()


def _closed_up(spans: list[tuple[int, int]]) -> list[int]:
    """Along one axis: where each (start, length) starts, once it touches those that lie wholly before it."""
    moved: dict[tuple[int, int], int] = {}
    for span in sorted(spans):
        ends = [start + before[1] for before, start in moved.items() if sum(before) <= span[0]]
        moved[span] = max(ends, default=span[0])
    return [moved[span] for span in spans]
