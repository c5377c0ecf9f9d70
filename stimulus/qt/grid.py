"""Draws the speller's cells."""

from dataclasses import dataclass

from PyQt6.QtCore import QPointF, QRectF, QSizeF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPen

from stimulus.layout import Layout, Purpose
from stimulus.qt import theme
from stimulus.qt.fitting import Fitted, fit
from stimulus.qt.icons import draw_icon
from stimulus.qt.look import Look
from stimulus.scene import Scene

ENLARGED = 1.35
FADING = 0.4  # the last share of the countdown, in which a mark fades: a sudden change would evoke a response
GLOW = QColor("#465069")
SMALLEST = 11  # pixels of type
# The fill and the icon's colour. Both are dull, so that a flash is as great a step here as anywhere.
PURPOSES: dict[Purpose, tuple[QColor, QColor]] = {
    "edit": (QColor("#121f36"), QColor("#6f9bd1")),
    "say": (QColor("#0f261e"), QColor("#5cab8a")),
    "call": (QColor("#30230a"), QColor("#cf9f45")),
    "other": (QColor("#1b1f29"), theme.FAINT),
}


def draw_grid(painter: QPainter, area: QRectF, scene: Scene, look: Look) -> None:
    if not (layout := scene.layout):
        return
    placed = cells(layout, area)
    marked = 1.0 if scene.countdown is None else min(scene.countdown / FADING, 1)
    for (item, cell), label in zip(placed.items(), layout.labels or layout.items, strict=True):
        if not label:
            continue
        size = min(cell.height(), cell.width())
        flashing = item in scene.lit and not scene.faint
        letter = len(item) == len(label) == 1
        picture = layout.pictures.get(item)
        fill, ink = PURPOSES[picture.purpose if picture else "other"]
        # A dot or a comma is too small to make a flash by itself, and a word's strokes are too thin.
        if flashing and not (letter and label.isalnum()):
            _draw_box(painter, cell, size, QPen(Qt.PenStyle.NoPen), GLOW)
        elif item in layout.controls:
            _draw_box(painter, cell, size, QPen(Qt.PenStyle.NoPen), fill)
        colour = theme.DIM if letter and item not in layout.controls else theme.FAINT
        if item == scene.chosen:
            colour = _blend(colour, theme.GOOD, marked)
        if letter:
            pixels = max(0.5 * size, min(0.62 * size, theme.px(40)))
        else:
            pixels = min(0.36 * size, 0.17 * cell.width(), theme.px(24))
        face = _Face(cell, label, pixels, picture.icon if picture else "")
        if not flashing:
            face.draw(painter, colour.lighter(125) if item in scene.lit else colour, ink)
        elif look.style == "image" and look.image:
            draw_image(painter, cell, look.image)
        elif look.style == "colour":
            face.draw(painter, theme.FLASH_COLOUR, theme.FLASH_COLOUR, ENLARGED)
        else:
            face.draw(painter, theme.LIT, theme.LIT)
        # The cue is a frame alone: a brighter label would leave less of a step for its flash.
        if item == scene.chosen:
            _draw_frame(painter, cell, _blend(theme.BACKGROUND, theme.GOOD, marked))
        elif item == scene.cue:
            _draw_frame(painter, cell, theme.CUE)
    if scene.taken and scene.taken[0] < len(placed):
        place, label = scene.taken
        _draw_taken(
            painter, list(placed.values())[place], label, _blend(theme.BACKGROUND, theme.GOOD, marked)
        )


def _draw_taken(painter: QPainter, cell: QRectF, label: str, colour: QColor) -> None:
    """On a tab at the top of the cell, since the next suggestion already stands in its middle."""
    size = min(cell.height(), cell.width())
    tab = QRectF(cell.left() + 0.06 * size, cell.top() - 0.04 * size, cell.width() - 0.12 * size, 0.3 * size)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRoundedRect(tab, 0.1 * size, 0.1 * size)
    fit(f"✓ {label}", tab, 0.22 * size, bold=True).draw(painter, tab, theme.BACKGROUND)


def _draw_frame(painter: QPainter, cell: QRectF, colour: QColor) -> None:
    size = min(cell.height(), cell.width())
    _draw_box(painter, cell, size, QPen(colour, 0.045 * size), QColor(0, 0, 0, 0))


def _blend(first: QColor, second: QColor, share: float) -> QColor:
    """That share of the way from the first to the second."""
    red = first.redF() + share * (second.redF() - first.redF())
    green = first.greenF() + share * (second.greenF() - first.greenF())
    blue = first.blueF() + share * (second.blueF() - first.blueF())
    return QColor.fromRgbF(red, green, blue)


def cells(layout: Layout, area: QRectF) -> dict[str, QRectF]:
    height = area.height() / len(layout.rows)
    width = area.width() / layout.columns
    # Letters stay close together, while a page of words needs all the room.
    if any(len(item) == 1 for item in layout.items) and len(layout.pictures) <= layout.columns:
        width = min(width, max(2.4 * height, area.width() / 7.5))
    left = area.center().x() - width * layout.columns / 2
    places = range(layout.columns)[:: -1 if layout.right_to_left else 1]
    return {
        item: QRectF(left + places[column] * width, area.top() + row * height, width, height)
        for row, items in enumerate(layout.rows)
        for column, item in enumerate(items)
    }


@dataclass(frozen=True)
class _Face:
    """A cell's label, with its icon beside it or, in a narrow cell, above it."""

    cell: QRectF
    label: str
    pixels: float
    icon: str

    def draw(self, painter: QPainter, colour: QColor, ink: QColor, zoom: float = 1.0) -> None:
        words, box, square = self._arrange()
        whole = box.united(square)
        # Enlarged as it stands, so that a flash never breaks the lines anew.
        spare = min(self.cell.width() / (whole.width() or 1), self.cell.height() / (whole.height() or 1))
        zoom = max(min(zoom, 0.96 * spare), 1)
        painter.save()
        painter.translate(self.cell.center())
        painter.scale(zoom, zoom)
        painter.translate(-whole.center())
        words.draw(painter, box, colour)
        if not square.isNull():
            draw_icon(painter, square, self.icon, ink)
        painter.restore()

    def _arrange(self) -> tuple[Fitted, QRectF, QRectF]:
        """The words, their box, and the icon's. Where there is room for only one of them, the words have it."""
        size = min(self.cell.height(), self.cell.width())
        width = self.cell.width() - 0.15 * size
        height = self.cell.height() - 0.14 * size
        if self.icon:
            wide = width > 1.8 * height
            side = min(0.42 * size, 1.5 * self.pixels) if wide else 0.3 * size
            gap = 0.25 * side
            room = (
                QRectF(0, 0, width - side - 3 * gap, height)
                if wide
                else QRectF(0, 0, width, height - side - gap)
            )
            words = fit(self.label, room, 0.9 * self.pixels, SMALLEST, bold=True)
            box = _box_of(words)
            square = QRectF(0, 0, side, side)
            if wide:
                square.moveCenter(QPointF(-gap - side / 2, box.center().y()))
            else:
                square.moveCenter(QPointF(box.center().x(), -side / 2))
            if not words.cut:
                return words, box, square
        words = fit(self.label, QRectF(0, 0, width, height), self.pixels, SMALLEST, bold=True)
        return words, _box_of(words), QRectF()


def _box_of(words: Fitted) -> QRectF:
    """A little wider than the words, or drawing might break a line that measuring did not."""
    return QRectF(0, 0, words.size.width() + 1, words.size.height())


def _draw_box(painter: QPainter, cell: QRectF, size: float, pen: QPen, fill: QColor) -> None:
    painter.setPen(pen)
    painter.setBrush(fill)
    inset = 0.06 * size
    painter.drawRoundedRect(cell.adjusted(inset, inset, -inset, -inset), 0.14 * size, 0.14 * size)


def draw_image(painter: QPainter, cell: QRectF, image: QImage) -> None:
    place = QRectF()
    place.setSize(QSizeF(image.size()).scaled(0.94 * cell.size(), Qt.AspectRatioMode.KeepAspectRatio))
    place.moveCenter(cell.center())
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(place, image)
