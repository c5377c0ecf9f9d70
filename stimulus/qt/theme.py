"""The colours and type that all windows share."""

from functools import cache

from PyQt6.QtGui import QColor, QFont, QGuiApplication

BACKGROUND = QColor("#0b0d12")
PANEL = QColor("#161a23")
LINE = QColor("#2a3040")
DIM = QColor("#7b849a")
FAINT = QColor("#8f98ab")
MUTED = QColor("#9aa3b5")
TEXT = QColor("#eef1f7")
LIT = QColor("#ffffff")
FLASH_COLOUR = QColor("#7dff6b")
ACCENT = QColor("#5aa9ff")
CUE = QColor("#ffc14d")
GOOD = QColor("#4fd6a0")
SAID = QColor("#14503c")
BAD = QColor("#ff7a70")
TO_COPY = QColor("#33280e")


@cache
def scale() -> float:
    """Above 1 on a large screen that the system doesn't scale, such as 4K at 96 dots an inch."""
    screen = QGuiApplication.primaryScreen()
    return max(screen.size().height() / 900, 1.0) if screen else 1.0


def px(pixels: float) -> int:
    return round(pixels * scale())


def font(pixels: float, bold: bool = False) -> QFont:
    face = QFont()
    face.setPixelSize(max(round(pixels), 1))
    face.setBold(bold)
    return face
