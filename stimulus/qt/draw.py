"""Draws a scene of any kind. Every size is a share of the window, so it looks the same on any screen."""

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen

from stimulus.qt import theme
from stimulus.qt.centre import draw_centre
from stimulus.qt.chrome import draw_alert, draw_countdown, draw_hint, draw_progress
from stimulus.qt.fitting import fit
from stimulus.qt.grid import draw_grid
from stimulus.qt.look import Look
from stimulus.qt.rest import draw_rest
from stimulus.qt.ring import draw_field
from stimulus.qt.text_box import HEIGHT, draw_text_box
from stimulus.qt.zoom import draw_zoom
from stimulus.scene import Scene

HINT = 2.7  # hundredths of the height: the type size


def draw_scene(look: Look, painter: QPainter, area: QRectF, scene: Scene) -> None:
    unit = min(area.height(), area.width() * 0.8) / 100
    if scene.kind == "rest":
        draw_rest(painter, area, scene, unit)
        return
    painter.fillRect(area, theme.BACKGROUND)
    left = 3 * unit
    width = area.width() - 6 * unit
    top = 2 * unit
    foot = _foot(QRectF(left, area.bottom() - 8.5 * unit, width, 8 * unit), scene.hint, unit)
    if scene.text is not None or scene.instruction:
        # An alert needs the room that reading takes.
        reading = scene.reading is not None and not scene.alert
        cells = (3 + 14 * min(len(scene.layout.rows) if scene.layout else 1, 4)) * unit
        box = QRectF(left, top, width, foot.top() - top - cells if reading else HEIGHT * unit)
        draw_text_box(painter, box, scene, unit)
        top = box.bottom()
    bar = QRectF(left, top + 0.7 * unit, width, 0.7 * unit)
    if scene.progress is not None:
        draw_progress(painter, bar, scene.progress)
    elif scene.countdown and not scene.alert:
        draw_countdown(painter, bar, scene.countdown)
    middle = QRectF(left, top + 2 * unit, width, foot.top() - top - 2 * unit)
    if scene.alert:
        draw_alert(painter, middle, scene.alert, unit)
    elif scene.centre:
        draw_centre(painter, area, scene, unit)
    else:
        _BODIES[scene.kind](painter, middle, scene, look)
    draw_hint(painter, foot, scene.hint, HINT * unit, theme.MUTED)


def _foot(usual: QRectF, hint: str, unit: float) -> QRectF:
    """The cells give way to a hint that would not fit."""
    for more in (0, 5, 10, 15):
        foot = usual.adjusted(0, -more * unit, 0, 0)
        if not fit(hint, foot, HINT * unit).cut:
            break
    return foot


def _draw_patch(painter: QPainter, area: QRectF, scene: Scene, look: Look) -> None:
    square = QRectF(0, 0, area.height() / 2, area.height() / 2)
    square.moveCenter(area.center())
    painter.setPen(theme.DIM)
    painter.setBrush(theme.LIT if scene.lit else QColor("black"))
    painter.drawRect(square)


def _draw_shape(painter: QPainter, area: QRectF, scene: Scene, look: Look) -> None:
    """The oddball: a cross to rest the eyes on, over a circle that is common or a square that is rare."""
    size = area.height() / 7
    centre = area.center()
    painter.setPen(Qt.PenStyle.NoPen)
    if scene.faint:
        painter.setBrush(theme.LINE)
    elif "rare" in scene.lit:
        painter.setBrush(theme.CUE)
    else:
        painter.setBrush(theme.ACCENT)
    if scene.lit:
        rounding = 0 if "rare" in scene.lit else size
        painter.drawRoundedRect(
            QRectF(centre.x() - size, centre.y() - size, 2 * size, 2 * size), rounding, rounding
        )
    painter.setPen(QPen(theme.TEXT, size / 30))
    for arm in (QPointF(size / 5, 0), QPointF(0, size / 5)):
        painter.drawLine(centre - arm, centre + arm)


_BODIES = {
    "shape": _draw_shape,
    "grid": draw_grid,
    "patch": _draw_patch,
    "ring": draw_field,
    "zoom": draw_zoom,
}
