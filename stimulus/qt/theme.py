"""The colours and type that all windows share."""

from PyQt6.QtGui import QColor, QFont

BACKGROUND = QColor("#0b0d12")
PANEL = QColor("#161a23")
LINE = QColor("#2a3040")
DIM = QColor("#5d6577")
FAINT = QColor("#7d8699")
MUTED = QColor("#9aa3b5")
TEXT = QColor("#eef1f7")
LIT = QColor("#ffffff")
ACCENT = QColor("#5aa9ff")
CUE = QColor("#ffc14d")
GOOD = QColor("#4fd6a0")
BAD = QColor("#ff7a70")


def font(pixels: float, bold: bool = False) -> QFont:
    face = QFont()
    face.setPixelSize(max(round(pixels), 1))
    face.setBold(bold)
    return face
