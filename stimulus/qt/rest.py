"""Draws the dark screen of a rest, and the notice of a call on it."""

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from stimulus.qt import theme
from stimulus.qt.centre import draw_centre
from stimulus.qt.chrome import draw_hint
from stimulus.qt.fitting import fit
from stimulus.scene import Scene

NIGHT = QColor("#020304")
UNLIT = QColor("#23272f")
SOFT = QColor("#c9b893")
WORDS = QColor("#767d8c")


def draw_rest(painter: QPainter, area: QRectF, scene: Scene, unit: float) -> None:
    def band(top: float, height: float) -> QRectF:
        """In hundredths of the height."""
        share = area.height() / 100
        return QRectF(4 * unit, top * share, area.width() - 8 * unit, height * share)

    painter.fillRect(area, NIGHT)
    cause = scene.alert.replace("\n\n", "\n")
    if scene.notice:
        # For one cell at a time the middle stays dark and free, so that the person can end the call.
        reason, hint = (band(63, 25), band(89, 10)) if scene.centre else (band(30, 36), band(67, 9))
        painter.fillRect(QRectF(0, 0, area.width(), 0.28 * area.height()), theme.CUE)
        fit(scene.notice, band(2, 24), 18 * unit, bold=True).draw(painter, band(2, 24), NIGHT)
        _draw_reason(painter, reason, scene.said, cause, unit)
        draw_hint(painter, hint, scene.hint, 3.4 * unit, theme.MUTED)
    else:
        fit(cause, band(6, 30), 3.2 * unit).draw(painter, band(6, 30), theme.FAINT)
        draw_hint(painter, band(90, 8), scene.hint, 2.6 * unit, WORDS)
    if scene.centre:
        draw_centre(painter, area, scene, unit, SOFT.darker(130))
    else:
        _draw_lights(painter, band(83 if scene.notice else 50, 0), scene, unit)


def _draw_reason(painter: QPainter, room: QRectF, said: str, cause: str, unit: float) -> None:
    """Why the bell rings: the person's last words, and under them a fault."""
    if said:
        upper = room.adjusted(0, 0, 0, -0.4 * room.height() if cause else 0)
        fit(f"“{said}”", upper, 14 * unit, bold=True).draw(painter, upper, theme.TEXT)
        room = room.adjusted(0, upper.height(), 0, 0)
    if cause:
        fit(cause, room, 6 * unit, bold=True).draw(painter, room, theme.TEXT)


def _draw_lights(painter: QPainter, row: QRectF, scene: Scene, unit: float) -> None:
    if not (layout := scene.layout):
        return
    spacing = 0.38 * row.width()
    for place, (item, label) in enumerate(zip(layout.items, layout.labels or layout.items, strict=True)):
        centre = row.center() + QPointF((place - (len(layout.items) - 1) / 2) * spacing, 0)
        lit = UNLIT.lighter(140) if scene.faint else SOFT
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(lit if item in scene.lit else UNLIT)
        painter.drawEllipse(centre, 3.2 * unit, 3.2 * unit)
        room = QRectF(centre.x() - 0.35 * spacing, centre.y() + 4.5 * unit, 0.7 * spacing, 7 * unit)
        if item == scene.chosen:
            colour = theme.GOOD
        elif scene.notice:
            colour = theme.MUTED
        else:
            colour = WORDS
        fit(label, room, 3.4 * unit).draw(painter, room, colour)
