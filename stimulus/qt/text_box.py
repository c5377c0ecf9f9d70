"""Draws what has been written and what was said. `unit` is a hundredth of the window's height."""

from functools import lru_cache
from itertools import accumulate

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QFontMetricsF, QPainter, QTextLayout, QTextOption

from stimulus.layout import reads_leftwards
from stimulus.qt import theme
from stimulus.qt.fitting import fit
from stimulus.qt.wrapping import page
from stimulus.scene import Scene

TYPE = 4.1  # units: the type size
LINE = 5.0  # units from line to line
PADDING = 0.9  # units above and below the lines
CARET = "\N{WORD JOINER}"  # holds its place in a line, and takes no room
HEIGHT = 3 * LINE + 2 * PADDING  # units


def draw_text_box(painter: QPainter, box: QRectF, scene: Scene, unit: float) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.PANEL)
    painter.drawRoundedRect(box, 1.8 * unit, 1.8 * unit)
    inner = box.adjusted(2.5 * unit, PADDING * unit, -2.5 * unit, -PADDING * unit)
    text = scene.text or ""
    painter.save()
    painter.setClipRect(box.adjusted(unit, 0, -unit, 0))
    if scene.instruction:
        fit(scene.instruction, inner, 4.6 * unit, bold=True).draw(painter, inner, theme.TEXT)
    elif scene.mark is not None:
        _draw_marked(painter, inner, text, scene.mark, unit)
    else:
        if scene.to_copy:
            inner.setTop(inner.top() + _draw_to_copy(painter, inner, scene.to_copy, len(text), unit))
        elif scene.said:
            inner.setTop(inner.top() + _draw_said(painter, inner, scene.said, text, unit))
        _draw_lines(painter, inner, scene, unit)
    painter.restore()


def _draw_to_copy(painter: QPainter, inner: QRectF, goal: str, typed: int, unit: float) -> float:
    """The line of it that the person has come to. Gives the height taken."""
    height = LINE * unit
    band = QRectF(inner.left() - 1.5 * unit, inner.top(), inner.width() + 3 * unit, height)
    painter.setBrush(theme.TO_COPY)
    painter.drawRoundedRect(band, unit, unit)
    lines, _ = page(goal, inner.width(), TYPE * unit, len(goal))
    ends = accumulate(map(len, lines))
    words = next((words for words, end in zip(lines, ends, strict=True) if typed < end), lines[-1])
    layout = _laid_out(words, inner.width(), TYPE * unit, any(map(reads_leftwards, words)))
    painter.setPen(theme.CUE)
    layout.draw(painter, inner.topLeft() + QPointF(0, (height - layout.lineAt(0).height()) / 2))
    return height


def _draw_said(painter: QPainter, inner: QRectF, said: str, text: str, unit: float) -> float:
    """It borrows the text's top line, or two if it needs them or the text doesn't. Gives the height taken."""
    said_lines, _ = page(said, inner.width() * 0.8, TYPE * unit, 2)
    text_lines, _ = page(text, inner.width() * 0.8, TYPE * unit, 2)
    borrowed = 2 if len(said_lines) > 1 or len(text_lines) == 1 else 1
    height = borrowed * LINE * unit
    band = QRectF(inner.left() - 1.5 * unit, inner.top(), inner.width() + 3 * unit, height)
    painter.setBrush(theme.SAID)
    painter.drawRoundedRect(band, unit, unit)
    room = band.adjusted(unit, 0, -unit, 0)
    fit(said, room, 7.5 * unit, 2.7 * unit, bold=True).draw(painter, room, theme.TEXT)
    return height


def _draw_lines(painter: QPainter, inner: QRectF, scene: Scene, unit: float) -> None:
    step = LINE * unit
    pixels = TYPE * unit
    before = scene.text or ""
    text = before + CARET + scene.behind if scene.behind else before
    count = max(int(inner.height() / step + 0.01), 1)
    back = _caret_page(text, inner.width(), pixels, count) + max(scene.reading or 0, 0)
    lines, following = page(text, inner.width(), pixels, count, back)
    first_letter = next(filter(str.isalpha, "".join(lines)), None)
    leftwards = (
        reads_leftwards(first_letter) if first_letter else bool(scene.layout and scene.layout.right_to_left)
    )
    painter.setPen(theme.TEXT)
    for row, words in enumerate(lines):
        layout = _laid_out(words, inner.width(), pixels, leftwards)
        line = layout.lineAt(0)
        layout.draw(painter, QPointF(inner.left(), inner.top() + row * step + (step - line.height()) / 2))
        at_end = not scene.behind and not following and row == len(lines) - 1
        if at_end or CARET in words:
            # Qt counts in UTF-16. Spaces at the end of a line hang over its edge.
            x, _ = line.cursorToX(len(words.partition(CARET)[0].encode("utf-16-le", "replace")) // 2)
            left = inner.left() + min(max(x, 0), inner.width()) + (-0.5 if leftwards else 0.1) * unit
            top = inner.top() + (row + 0.08) * step
            painter.fillRect(QRectF(left, top, 0.4 * unit, 0.84 * step), theme.ACCENT)


@lru_cache(4)
def _caret_page(text: str, width: float, pixels: float, count: int) -> int:
    """How many pages before the last."""
    if CARET not in text:
        return 0
    pages = ("".join(page(text, width, pixels, count, back)[0]) for back in range(len(text)))
    return next((back for back, words in enumerate(pages) if CARET in words), 0)


@lru_cache(64)
def _laid_out(words: str, width: float, pixels: float, leftwards: bool) -> QTextLayout:
    side = Qt.AlignmentFlag.AlignRight if leftwards else Qt.AlignmentFlag.AlignLeft
    option = QTextOption(side | Qt.AlignmentFlag.AlignAbsolute)
    option.setTextDirection(Qt.LayoutDirection.RightToLeft if leftwards else Qt.LayoutDirection.LeftToRight)
    option.setWrapMode(QTextOption.WrapMode.NoWrap)
    layout = QTextLayout(words, theme.font(pixels))
    layout.setTextOption(option)
    layout.setCacheEnabled(True)
    layout.beginLayout()
    layout.createLine().setLineWidth(width)
    layout.endLayout()
    return layout


def _draw_marked(painter: QPainter, inner: QRectF, text: str, mark: int, unit: float) -> None:
    """One line, scrolled so that the cued letter stays in view."""
    face = theme.font(7 * unit)
    metrics = QFontMetricsF(face)
    left = inner.left() - max(metrics.horizontalAdvance(text[: mark + 1]) - inner.width(), 0)
    baseline = inner.center().y() + (metrics.ascent() - metrics.descent()) / 2
    painter.setFont(face)
    parts = (text[:mark], text[mark : mark + 1], text[mark + 1 :])
    coloured = list(zip(parts, (theme.MUTED, theme.CUE, theme.DIM), strict=True))
    if any(map(reads_leftwards, text)):
        coloured.reverse()
        left = inner.right() - sum(map(metrics.horizontalAdvance, parts))
    for part, colour in coloured:
        painter.setPen(colour)
        painter.drawText(QPointF(left, baseline), part)
        if colour is theme.CUE:
            painter.fillRect(
                QRectF(left, baseline + unit, metrics.horizontalAdvance(part), 0.5 * unit), colour
            )
        left += metrics.horizontalAdvance(part)
