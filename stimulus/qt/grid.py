"""Draws the speller's cells."""

from functools import lru_cache

from PyQt6.QtCore import QRectF, QSizeF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPen

from stimulus.layout import Layout
from stimulus.qt import theme
from stimulus.qt.look import Look
from stimulus.scene import Scene

ENLARGED = 1.35
CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


def draw_grid(painter: QPainter, area: QRectF, scene: Scene, look: Look) -> None:
    if not (layout := scene.layout):
        return
    for (item, cell), label in zip(cells(layout, area).items(), layout.labels or layout.items, strict=True):
        size, colour, zoom = (
            min(cell.height(), cell.width()),
            theme.DIM if label == item else theme.FAINT,
            1.0,
        )
        # A dot or a comma is too small to make a flash by itself.
        if item in scene.lit and not scene.faint and not any(map(str.isalnum, label)):
            _draw_box(painter, cell, size, QPen(Qt.PenStyle.NoPen), theme.DIM)
        elif item in layout.controls:
            _draw_box(painter, cell, size, QPen(Qt.PenStyle.NoPen), theme.PANEL)
        if item in (scene.cue, scene.chosen):
            colour = theme.GOOD if item == scene.chosen else theme.CUE
            _draw_box(painter, cell, size, QPen(colour, 0.035 * size), QColor(0, 0, 0, 0))
        if item in scene.lit and scene.faint:
            colour = colour.lighter(125)
        elif item in scene.lit and look.style == "image" and look.image:
            _draw_image(painter, cell, look.image)
            continue
        elif item in scene.lit:
            colour, zoom = (theme.FLASH_COLOUR, ENLARGED) if look.style == "colour" else (theme.LIT, 1.0)
        margin = max(1 - 0.8 * zoom, 0.04) * cell.width() / 2
        room = cell.adjusted(margin, 0, -margin, 0)
        pixels = zoom * min(cell.height() * (0.5 if label == item else 0.26), 0.5 * cell.width())
        painter.setFont(_fitted(label, room.width(), room.height(), pixels))
        painter.setPen(colour)
        painter.drawText(room, CENTRED, label)


def cells(layout: Layout, area: QRectF) -> dict[str, QRectF]:
    height = area.height() / len(layout.rows)
    width = min(area.width() / layout.columns, 2.4 * height)
    left = area.center().x() - width * layout.columns / 2
    return {
        item: QRectF(left + column * width, area.top() + row * height, width, height)
        for row, items in enumerate(layout.rows)
        for column, item in enumerate(items)
    }


@lru_cache(512)
def _fitted(label: str, width: float, height: float, pixels: float) -> QFont:
    """The largest type, up to `pixels`, in which the label fits its cell."""
    room = QRectF(0, 0, width, 0.85 * height)
    while pixels > 6:
        needed = QFontMetricsF(theme.font(pixels, bold=True)).boundingRect(room, CENTRED, label)
        if needed.width() <= room.width() and needed.height() <= max(room.height(), 1.3 * pixels):
            break
        pixels *= 0.92
    return theme.font(pixels, bold=True)


def _draw_box(painter: QPainter, cell: QRectF, size: float, pen: QPen, fill: QColor) -> None:
    painter.setPen(pen)
    painter.setBrush(fill)
    inset = 0.06 * size
    painter.drawRoundedRect(cell.adjusted(inset, inset, -inset, -inset), 0.14 * size, 0.14 * size)


def _draw_image(painter: QPainter, cell: QRectF, image: QImage) -> None:
    place = QRectF()
    place.setSize(QSizeF(image.size()).scaled(0.94 * cell.size(), Qt.AspectRatioMode.KeepAspectRatio))
    place.moveCenter(cell.center())
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(place, image)
