"""Draws the speller. Every size is a share of the window, so it looks the same on any screen."""

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from stimulus.layout import Layout
from stimulus.qt import theme
from stimulus.qt.chrome import draw_alert, draw_hint, draw_progress
from stimulus.scene import Scene


def draw_speller(painter: QPainter, area: QRectF, scene: Scene) -> None:
    painter.fillRect(area, theme.BACKGROUND)
    unit = min(area.height(), area.width() * 0.8) / 100
    if scene.text is not None:
        box = QRectF(3 * unit, 2.5 * unit, area.width() - 6 * unit, 10 * unit)
        _draw_text_line(painter, box, scene.text, scene.mark)
    if scene.progress is not None:
        draw_progress(
            painter, QRectF(3 * unit, 13.5 * unit, area.width() - 6 * unit, 0.7 * unit), scene.progress
        )
    middle = area.adjusted(3 * unit, 16 * unit, -3 * unit, -7 * unit)
    if scene.alert:
        draw_alert(painter, middle, scene.alert, unit)
    elif scene.layout:
        for item, cell in cells(scene.layout, middle).items():
            _draw_cell(painter, cell, item, scene)
    draw_hint(painter, area, scene.hint, unit)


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


def _draw_text_line(painter: QPainter, box: QRectF, text: str, mark: int | None) -> None:
    """The text with its caret, or with the cued letter marked, scrolled so that this place stays in view."""
    height = box.height()
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.PANEL)
    painter.drawRoundedRect(box, 0.18 * height, 0.18 * height)
    inner = box.adjusted(0.3 * height, 0, -0.3 * height, 0)
    face = theme.font(0.52 * height)
    metrics = QFontMetricsF(face)
    if mark is None:
        parts = [(text[-200:], theme.TEXT), ("|", theme.ACCENT)]
    else:
        parts = [
            (text[:mark], theme.MUTED),
            (text[mark : mark + 1], theme.CUE),
            (text[mark + 1 :], theme.DIM),
        ]
    reach = metrics.horizontalAdvance(parts[0][0] + parts[1][0])
    left = inner.left() - max(reach - inner.width(), 0)
    baseline = inner.center().y() + (metrics.ascent() - metrics.descent()) / 2
    painter.save()
    painter.setClipRect(inner)
    painter.setFont(face)
    for part, colour in parts:
        painter.setPen(colour)
        painter.drawText(QPointF(left, baseline), part)
        left += metrics.horizontalAdvance(part)
    painter.restore()
