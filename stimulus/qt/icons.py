"""The icons of every window: Lucide's, by their names, in any colour."""

from functools import cache, lru_cache
from importlib.resources import files
from zipfile import ZipFile

from PyQt6.QtCore import QByteArray, QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter
from PyQt6.QtSvg import QSvgRenderer


def draw_icon(painter: QPainter, square: QRectF, name: str, colour: QColor) -> None:
    device = painter.device()
    pixels = square.width() * (device.devicePixelRatioF() if device else 1)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(square, icon_image(name, max(round(pixels), 1), colour.name()))


@lru_cache(512)
def icon_image(name: str, pixels: int, colour: str) -> QImage:
    """Kept, since drawing one afresh would hold up a flash."""
    image = QImage(pixels, pixels, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    drawing = _archive().read(f"{name}.svg").replace(b"currentColor", colour.encode())
    with QPainter(image) as painter:
        QSvgRenderer(QByteArray(drawing)).render(painter)
    return image


@cache
def _archive() -> ZipFile:
    return ZipFile(str(files("lucide") / "lucide.zip"))
