"""The parts that surround any task's items. `unit` is a hundredth of the window's height."""

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QFontMetricsF, QPainter, QPen

from stimulus.qt import theme


def draw_progress(painter: QPainter, bar: QRectF, share: float) -> None:
    radius = bar.height() / 2
    painter.setPen(Qt.PenStyle.NoPen)
    for colour, width in ((theme.LINE, bar.width()), (theme.ACCENT, bar.width() * share)):
        painter.setBrush(colour)
        painter.drawRoundedRect(QRectF(bar.left(), bar.top(), width, bar.height()), radius, radius)


def draw_hint(painter: QPainter, area: QRectF, hint: str, unit: float) -> None:
    line = QRectF(3 * unit, area.bottom() - 6.5 * unit, area.width() - 6 * unit, 6 * unit)
    usual = QFontMetricsF(theme.font(2.7 * unit)).horizontalAdvance(hint)
    face = theme.font(2.7 * unit * min(max(0.95 * line.width() / (usual or 1), 0.7), 1))
    painter.setFont(face)
    painter.setPen(theme.MUTED)
    # How to stop comes last, after a wide gap, and a long message must not push it off the screen.
    message, gap, last = hint.rpartition("   ")
    kept, metrics = (gap + last if gap else ""), QFontMetricsF(face)
    room = line.width() - metrics.horizontalAdvance(kept)
    fitted = metrics.elidedText(message or last, Qt.TextElideMode.ElideRight, room) + kept
    painter.drawText(line, Qt.AlignmentFlag.AlignCenter, fitted)


def draw_alert(painter: QPainter, area: QRectF, message: str, unit: float) -> None:
    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    painter.setFont(theme.font(3.6 * unit))
    margin = max((area.width() - 105 * unit) / 2, 6 * unit)
    painter.setPen(QPen(theme.LINE, 0.2 * unit))
    words = painter.boundingRect(area.adjusted(margin, 0, -margin, 0), flags, message)
    painter.setBrush(theme.PANEL)
    painter.drawRoundedRect(words.adjusted(-5 * unit, -4 * unit, 5 * unit, 4 * unit), 2 * unit, 2 * unit)
    painter.setPen(theme.TEXT)
    painter.drawText(words.adjusted(-1, 0, 1, 0), flags, message)


def draw_text_line(painter: QPainter, box: QRectF, text: str, mark: int | None) -> None:
    """The text with its caret, or with the cued letter marked, scrolled so that this place stays in view."""
    height = box.height()
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.PANEL)
    painter.drawRoundedRect(box, 0.18 * height, 0.18 * height)
    inner = box.adjusted(0.3 * height, 0, -0.3 * height, 0)
    face = theme.font(0.52 * height)
    metrics = QFontMetricsF(face)
    if mark is None:
        parts = [(text[-200:].replace("\n", " ↵ "), theme.TEXT), ("|", theme.ACCENT)]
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
