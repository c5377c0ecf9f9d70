"""Draws a scene of any kind. Every size is a share of the window, so it looks the same on any screen."""

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen

from stimulus.qt import theme
from stimulus.qt.chrome import draw_alert, draw_hint, draw_progress, draw_text_line
from stimulus.qt.grid import draw_grid
from stimulus.qt.look import Look
from stimulus.qt.ring import draw_field
from stimulus.scene import Scene


def draw_scene(look: Look, painter: QPainter, area: QRectF, scene: Scene) -> None:
    painter.fillRect(area, theme.BACKGROUND)
    unit = min(area.height(), area.width() * 0.8) / 100
    width = area.width() - 6 * unit
    if scene.text is not None:
        draw_text_line(painter, QRectF(3 * unit, 2.5 * unit, width, 10 * unit), scene.text, scene.mark)
    if scene.progress is not None:
        draw_progress(
            painter,
            QRectF(3 * unit, (13.5 if scene.text is not None else 2.5) * unit, width, 0.7 * unit),
            scene.progress,
        )
    middle = area.adjusted(3 * unit, (16 if scene.text is not None else 5) * unit, -3 * unit, -7 * unit)
    if scene.alert:
        draw_alert(painter, middle, scene.alert, unit)
    else:
        _BODIES[scene.kind](painter, middle, scene, look)
    draw_hint(painter, area, scene.hint, unit)


def _draw_patch(painter: QPainter, area: QRectF, scene: Scene, look: Look) -> None:
    square = QRectF(0, 0, area.height() / 2, area.height() / 2)
    square.moveCenter(area.center())
    painter.setPen(theme.DIM)
    painter.setBrush(theme.LIT if scene.lit else QColor("black"))
    painter.drawRect(square)


def _draw_shape(painter: QPainter, area: QRectF, scene: Scene, look: Look) -> None:
    """The oddball: a cross to rest the eyes on, over a circle that is common or a square that is rare."""
    size, centre = area.height() / 7, area.center()
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.LINE if scene.faint else theme.CUE if "rare" in scene.lit else theme.ACCENT)
    if scene.lit:
        rounding = 0 if "rare" in scene.lit else size
        painter.drawRoundedRect(
            QRectF(centre.x() - size, centre.y() - size, 2 * size, 2 * size), rounding, rounding
        )
    painter.setPen(QPen(theme.TEXT, size / 30))
    for arm in (QPointF(size / 5, 0), QPointF(0, size / 5)):
        painter.drawLine(centre - arm, centre + arm)


_BODIES = {"shape": _draw_shape, "grid": draw_grid, "patch": _draw_patch, "ring": draw_field}
