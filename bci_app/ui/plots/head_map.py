"""The electrodes on a head seen from above, each with a tick or a cross."""

from collections.abc import Mapping, Sequence

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QPainter, QPaintEvent, QPen
from PyQt6.QtWidgets import QWidget

from acquisition.montage import flat_position
from acquisition.quality import ChannelQuality, Status
from stimulus.qt import theme
from stimulus.qt.fitting import fit
from stimulus.qt.icons import draw_icon

COLOURS = {"good": theme.GOOD, "noisy": theme.CUE, "mains": theme.CUE, "flat": theme.BAD, "railed": theme.BAD}
IN_A_ROW = 8


class HeadMap(QWidget):
    """Channels whose names say nothing of their place stand in rows instead."""

    def __init__(
        self, channels: Sequence[str], pins: Mapping[str, str] | None = None, ear_clips: Sequence[str] = ()
    ) -> None:
        super().__init__()
        self._pins = pins or {}
        self._ear_clips = ear_clips
        self._statuses: dict[str, Status] = {}
        self.set_channels(channels)
        self.setMinimumSize(280, 280)

    def set_channels(self, channels: Sequence[str]) -> None:
        self._placed = {name: place for name in channels if (place := flat_position(name)) is not None}
        self._unplaced = [name for name in channels if name not in self._placed]

    def show_quality(self, channels: Sequence[ChannelQuality]) -> None:
        self._statuses = {each.name: each.status for each in channels}
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(self.rect(), theme.PANEL)
        rows = -(-len(self._unplaced) // IN_A_ROW)
        has_head = bool(self._placed) or not self._unplaced
        head = 8 if has_head else 0  # rows
        step = min(self.width() / (IN_A_ROW + 0.5), self.height() / (rows + head + 0.5))
        top = self.height() - (rows + 0.25) * step if has_head else (self.height() - rows * step) / 2
        if has_head:
            self._draw_head(painter, QPointF(self.width() / 2, 0.53 * top), 0.43 * min(self.width(), top))
        left = (self.width() - step * (min(len(self._unplaced), IN_A_ROW) - 1)) / 2
        for place, name in enumerate(self._unplaced):
            row, column = divmod(place, IN_A_ROW)
            self._draw_electrode(
                painter, name, QPointF(left + column * step, top + (row + 0.5) * step), 0.44 * step
            )

    def _draw_head(self, painter: QPainter, centre: QPointF, radius: float) -> None:
        painter.setPen(QPen(theme.DIM, 2))
        painter.drawEllipse(centre, radius, radius)
        painter.drawPolyline(
            [centre + QPointF(x, y) * radius for x, y in ((-0.1, -0.995), (0, -1.13), (0.1, -0.995))]
        )
        for side, start in ((-1, 90), (1, -90)):
            ear = QRectF(
                centre.x() + (side - 0.07) * radius, centre.y() - 0.16 * radius, 0.14 * radius, 0.32 * radius
            )
            painter.drawArc(ear, 16 * start, 16 * 180)
        for side, clip in zip((-1, 1), self._ear_clips, strict=False):
            box = QRectF(0, 0, 0.3 * radius, 0.15 * radius)
            box.moveCenter(centre + QPointF(1.04 * side, 0.25) * radius)
            painter.fillRect(box, theme.MUTED)
            fit(clip, box, 0.1 * radius, bold=True).draw(painter, box, theme.BACKGROUND)
        places = np.array(list(self._placed.values())).reshape(-1, 2)
        apart = np.linalg.norm(places[:, None] - places, axis=2)
        size = radius * min(0.16, max(0.06, 0.5 * apart[apart > 0].min(initial=1)))
        for name, (x, y) in self._placed.items():
            self._draw_electrode(painter, name, centre + QPointF(x, -y) * radius, size)

    def _draw_electrode(self, painter: QPainter, name: str, centre: QPointF, radius: float) -> None:
        status = self._statuses.get(name)
        colour = COLOURS.get(status or "", theme.DIM)
        painter.setPen(QPen(colour, max(0.14 * radius, 1.5)))
        painter.setBrush(colour if status == "good" else theme.PANEL)
        painter.drawEllipse(centre, 0.93 * radius, 0.93 * radius)
        painter.setPen(theme.BACKGROUND if status == "good" else theme.TEXT)
        painter.setFont(theme.font(min(0.7, 2.3 / len(name)) * radius, bold=True))
        box = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
        pin = self._pins.get(name, "")
        painter.drawText(box.translated(0, -0.25 * radius if pin else 0), Qt.AlignmentFlag.AlignCenter, name)
        if pin:
            painter.setFont(theme.font(min(0.48, 2.2 / len(pin)) * radius))
            painter.drawText(box.translated(0, 0.38 * radius), Qt.AlignmentFlag.AlignCenter, pin)
        if status:
            badge = QRectF(0, 0, 0.8 * radius, 0.8 * radius)
            side = -1 if centre.x() < 0.49 * self.width() else 1
            badge.moveCenter(centre + QPointF(0.95 * side, -0.7) * radius)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.PANEL)
            painter.drawEllipse(badge)
            draw_icon(painter, badge, "circle-check" if status == "good" else "circle-x", colour)
