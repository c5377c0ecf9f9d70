"""Makes words fit a box: smaller type first, and an ellipsis once smaller would be illegible."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache

from PyQt6.QtCore import QRectF, QSizeF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from stimulus.qt import theme

CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
LEGIBLE = 13  # pixels
LONGEST = 1000  # characters; no box holds more, and measuring them would hold up a flash


@dataclass(frozen=True)
class Fitted:
    """It is `cut` if the words had to end in an ellipsis."""

    text: str
    font: QFont
    size: QSizeF
    cut: bool = False

    def draw(self, painter: QPainter, box: QRectF, colour: QColor) -> None:
        painter.setFont(self.font)
        painter.setPen(colour)
        painter.drawText(box, CENTRED | Qt.TextFlag.TextDontClip, self.text)


def fit(
    text: str, box: QRectF, largest: float, smallest: float = LEGIBLE, bold: bool = False, ending: str = ""
) -> Fitted:
    """Type sizes are in pixels. The `ending` follows the text, and is never cut."""
    return _fit(text[:LONGEST], box.width(), box.height(), largest, min(smallest, largest), bold, ending)


@lru_cache(1024)
def _fit(
    text: str, width: float, height: float, pixels: float, smallest: float, bold: bool, ending: str
) -> Fitted:
    def measure(words: str) -> QSizeF:
        return metrics.boundingRect(QRectF(0, 0, width, height), CENTRED, words + ending).size()

    def overflows(words: str) -> bool:
        size = measure(words)
        return size.width() > width or size.height() > max(height, 1.3 * pixels)

    while True:
        font = theme.font(pixels, bold)
        metrics = QFontMetricsF(font)
        if not overflows(text):
            return Fitted(text + ending, font, measure(text))
        if pixels <= smallest:
            break
        pixels = max(0.92 * pixels, smallest)
    text = " ".join(metrics.elidedText(word, Qt.TextElideMode.ElideRight, width) for word in text.split())
    if overflows(text):
        end = bisect_left(range(len(text)), True, key=lambda end: overflows(text[:end].rstrip() + "…"))
        text = text[: max(end - 1, 1)].rstrip() + "…"
    return Fitted(text + ending, font, measure(text), cut=True)
