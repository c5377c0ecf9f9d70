"""Draws the mouse's ring: in a practice field, or by itself over the desktop."""

from PyQt6.QtCore import QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen, QPolygonF, QRegion

from stimulus.qt import theme
from stimulus.qt.fitting import fit
from stimulus.qt.intent import draw_intent, intent_shape
from stimulus.qt.look import Look
from stimulus.ring import CIRCLE, REACH, circle_centre
from stimulus.scene import Scene

PALETTES = {
    "red-green": (QColor("#ff3b30"), QColor("#2ee659")),
    "colour-blind": (QColor("#ffa11a"), QColor("#3fb4ff")),
}
GREY = QColor("#454c5c")
ARROW = [(0, 0), (0, 34), (9, 26), (15, 39), (21, 36), (15, 24), (26, 24)]
NOTE = QRect(-185, -62, 370, 124)  # about the ring's centre
WINDOW = QRectF(-REACH, -REACH, 2 * REACH, 2 * REACH)  # likewise
LABEL = QRectF(-0.91 * CIRCLE, -0.5 * CIRCLE, 1.82 * CIRCLE, CIRCLE)  # about a circle's centre


def draw_field(painter: QPainter, area: QRectF, scene: Scene, look: Look) -> None:
    field = scene.field
    width, height = field.size if field else (3.2 * REACH, 3.2 * REACH)
    scale = min(area.width() / width, area.height() / height)
    painter.save()
    painter.translate(area.center())
    painter.scale(scale, scale)
    if field:
        painter.translate(-width / 2, -height / 2)
        painter.fillRect(QRectF(0, 0, width, height), theme.PANEL)
        painter.setPen(Qt.PenStyle.NoPen)
        if field.goal:
            painter.setBrush(theme.ACCENT)
            painter.drawEllipse(QPointF(*field.goal), field.goal_size / 2, field.goal_size / 2)
        painter.setPen(QPen(theme.BACKGROUND, 2))
        painter.setBrush(theme.LIT)
        painter.drawPolygon(QPolygonF([QPointF(*field.pointer) + QPointF(*corner) for corner in ARROW]))
        painter.translate(*field.ring)
    _draw_ring(painter, scene, look, CIRCLE + 9)
    painter.restore()


def draw_overlay(look: Look, painter: QPainter, area: QRectF, scene: Scene) -> None:
    """For a window that `overlay_shape` has cut to what it shows."""
    painter.fillRect(area, theme.PANEL)
    painter.translate(area.center())
    if scene.alert:
        room = QRectF(NOTE.adjusted(10, 4, -10, -4))
        fit(scene.alert.replace("\n\n", "\n"), room, 15, 12).draw(painter, room, theme.TEXT)
    else:
        _draw_ring(painter, scene, look, CIRCLE)


def overlay_shape(scene: Scene) -> QRegion:
    """Cutting the window to shape works without a compositor, which transparency doesn't."""
    if scene.alert:
        shape = QRegion(NOTE)
    elif scene.intent:
        shape = intent_shape(WINDOW, _pointer_in_ring(scene))
    else:
        shape = QRegion()
        size = round(CIRCLE) + 2
        for x, y in map(circle_centre, range(8)):
            shape |= QRegion(round(x) - size, round(y) - size, 2 * size, 2 * size, QRegion.RegionType.Ellipse)
    return shape.translated(round(REACH), round(REACH))


def _pointer_in_ring(scene: Scene) -> QPointF:
    assert scene.field
    return QPointF(*scene.field.pointer) - QPointF(*scene.field.ring)


def _draw_ring(painter: QPainter, scene: Scene, look: Look, cue_radius: float) -> None:
    if scene.intent:
        draw_intent(painter, WINDOW, _pointer_in_ring(scene), scene.intent.label)
    else:
        _draw_circles(painter, scene, look, cue_radius)


def _draw_circles(painter: QPainter, scene: Scene, look: Look, cue_radius: float) -> None:
    if not (layout := scene.layout):
        return
    for place, (item, label) in enumerate(zip(layout.items, layout.labels, strict=True)):
        centre = QPointF(*circle_centre(place))
        lit = item in scene.lit
        painter.setPen(Qt.PenStyle.NoPen)
        if not lit:
            painter.setBrush(GREY)
        elif scene.faint:
            painter.setBrush(theme.DIM)
        else:
            painter.setBrush(PALETTES[look.palette][scene.tone])
        painter.drawEllipse(centre, CIRCLE, CIRCLE)
        if item == scene.cue:
            painter.setPen(QPen(theme.CUE, 5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(centre, cue_radius, cue_radius)
        colour = theme.BACKGROUND if lit else theme.TEXT
        words = fit(label, LABEL, 34 if len(label) == 1 else 17, 11, bold=True)
        words.draw(painter, LABEL.translated(centre), colour)
