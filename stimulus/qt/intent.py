"""Draws what the mouse is about to do: a halo around the place, and the action's name beside it."""

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QPainter, QPen, QRegion

from stimulus.qt import theme
from stimulus.qt.fitting import fit

HALO = 30.0  # its outer radius
HOLE = 21.0  # what lies within this radius stays in sight
TAG = QRectF(-95, 38, 190, 46)  # about the place


def draw_intent(painter: QPainter, area: QRectF, place: QPointF, label: str) -> None:
    """A dark rim sets the halo off from a light window."""
    radius = (HALO + HOLE) / 2
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for ink, width in ((theme.BACKGROUND, HALO - HOLE + 2), (theme.GOOD, 5)):
        painter.setPen(QPen(ink, width))
        painter.drawEllipse(place, radius, radius)
    tag = _tag(area, place)
    painter.fillRect(tag, theme.BACKGROUND)
    painter.fillRect(tag.adjusted(2, 2, -2, -2), theme.GOOD)
    room = tag.adjusted(8, 3, -8, -3)
    fit(label, room, 24, 12, bold=True).draw(painter, room, theme.BACKGROUND)


def intent_shape(area: QRectF, place: QPointF) -> QRegion:
    """For a window that is cut to what it shows."""
    return (_disc(place, HALO) - _disc(place, HOLE)) | QRegion(_tag(area, place).toRect())


def _tag(area: QRectF, place: QPointF) -> QRectF:
    """Under the halo, or above it where the `area` ends."""
    tag = TAG.translated(place)
    if tag.bottom() > area.bottom():
        tag.moveBottom(place.y() - TAG.top())
    tag.moveLeft(min(max(tag.left(), area.left()), area.right() - tag.width()))
    return tag


def _disc(centre: QPointF, radius: float) -> QRegion:
    box = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
    return QRegion(box.toRect(), QRegion.RegionType.Ellipse)
