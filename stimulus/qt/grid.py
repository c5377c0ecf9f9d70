"""Draws the speller's cells."""

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from stimulus.layout import Layout
from stimulus.qt import theme
from stimulus.scene import Scene


def draw_grid(painter: QPainter, area: QRectF, scene: Scene) -> None:
    for item, cell in cells(scene.layout, area).items() if scene.layout else ():
        _draw_cell(painter, cell, item, scene)


def cells(layout: Layout, area: QRectF) -> dict[str, QRectF]:
    height = area.height() / len(layout.rows)
    width = min(area.width() / layout.columns, 1.7 * height)
    left = area.center().x() - width * layout.columns / 2
    return {
        item: QRectF(left + column * width, area.top() + row * height, width, height)
        for row, items in enumerate(layout.rows)
        for column, item in enumerate(items)
    }


def _draw_cell(painter: QPainter, cell: QRectF, item: str, scene: Scene) -> None:
    size = min(cell.height(), cell.width())
    colour = theme.DIM
    if item in (scene.cue, scene.chosen):
        colour = theme.GOOD if item == scene.chosen else theme.CUE
        _draw_frame(painter, cell, colour, size)
    face = theme.font(0.5 * size, bold=True)
    width = QFontMetricsF(face).horizontalAdvance(item)
    if width > 0.85 * cell.width():
        face = theme.font(0.5 * size * 0.85 * cell.width() / width, bold=True)
    painter.setFont(face)
    painter.setPen((theme.FAINT if scene.faint else theme.LIT) if item in scene.lit else colour)
    painter.drawText(cell, Qt.AlignmentFlag.AlignCenter, item)


def _draw_frame(painter: QPainter, cell: QRectF, colour: QColor, size: float) -> None:
    painter.setPen(QPen(colour, 0.035 * size))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    inset = 0.06 * size
    painter.drawRoundedRect(cell.adjusted(inset, inset, -inset, -inset), 0.14 * size, 0.14 * size)
