"""The live plots."""

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QComboBox, QWidget

from bci_app.runtime.monitor import SECONDS, Traces
from bci_app.runtime.session import Session
from bci_app.ui.widgets import label, titled
from stimulus.layout import Layout
from stimulus.qt import theme

MOST_TRACES = 16
SPACING = 60.0  # µV between neighbouring traces
# Rows and columns, clockwise from east.
COMPASS = ((1, 2), (2, 2), (2, 1), (2, 0), (1, 0), (0, 0), (0, 1), (0, 2))


def styled_plot(bottom: str) -> pg.PlotWidget:
    plot = pg.PlotWidget(background=theme.PANEL)
    plot.setMouseEnabled(False, False)
    plot.setMenuEnabled(False)
    plot.hideButtons()
    plot.setFrameStyle(0)
    plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    plot.getPlotItem().layout.setContentsMargins(8, 12, 16, 6)
    plot.setLabel("bottom", bottom)
    for side in ("left", "bottom"):
        axis = plot.getAxis(side)
        axis.setPen(theme.LINE)
        axis.setTextPen(theme.MUTED)
        axis.setTickFont(theme.font(theme.px(12)))
        axis.enableAutoSIPrefix(False)
    return plot


class TracePanel:
    """Stacked EEG, a page of channels at a time: more can't be read, and would take frames to draw.

    Make it before the session starts.
    """

    def __init__(self, session: Session) -> None:
        channels = session.source.info.channels
        self._traces = Traces(session.source.info)
        session.sinks.append(self._traces)
        self.widget = styled_plot("Seconds")
        self.pages = [range(len(channels))[s : s + MOST_TRACES] for s in range(0, len(channels), MOST_TRACES)]
        self._channels = channels
        self._curve = pg.PlotCurveItem(pen=pg.mkPen(theme.ACCENT, width=1), skipFiniteCheck=True)
        self.widget.addItem(self._curve)
        self.turn_to(0)
        beside: list[QWidget] = [label(f"1–30 Hz, {SPACING:g} µV apart", "note")]
        if len(self.pages) > 1:
            pages = QComboBox()
            pages.setAccessibleName("Channels shown")
            pages.addItems([f"{channels[page[0]]} to {channels[page[-1]]}" for page in self.pages])
            pages.currentIndexChanged.connect(self.turn_to)
            beside.append(pages)
        self.layout = titled("EEG", self.widget, *beside)

    def turn_to(self, page: int) -> None:
        self._rows = self.pages[page]
        names = [(-SPACING * place, self._channels[row]) for place, row in enumerate(self._rows)]
        self.widget.getAxis("left").setTicks([names])
        self.widget.setRange(xRange=(-SECONDS, 0), yRange=(-SPACING * len(names), SPACING), padding=0)

    def refresh(self) -> None:
        traces = self._traces.latest
        rows = len(self._rows)
        samples = traces.shape[1]
        stacked = (
            np.clip(traces[self._rows], -0.8 * SPACING, 0.8 * SPACING) - SPACING * np.arange(rows)[:, None]
        )
        joined = np.arange(1, rows * samples + 1) % samples != 0
        self._curve.setData(np.tile(np.linspace(-SECONDS, 0, samples), rows), stacked.ravel(), connect=joined)


class AveragePlot:
    def __init__(self, times: np.ndarray) -> None:
        self.widget = styled_plot("Milliseconds after the flash")
        self.widget.setLabel("left", "µV")
        self._times = 1000 * times
        self.widget.setXRange(self._times[0], self._times[-1], padding=0)
        self._curves = [
            self.widget.plot(pen=pg.mkPen(colour, width=2)) for colour in (theme.MUTED, theme.CUE)
        ]

    def update(self, averages: np.ndarray) -> None:
        """`averages` is (2, bins): non-target, then target."""
        for curve, average in zip(self._curves, averages, strict=True):
            curve.setData(self._times, average)
        reach = 2 * np.ceil(np.abs(averages).max() / 2 + 0.1)
        self.widget.setYRange(-reach, reach)


def _places(layout: Layout) -> list[tuple[int, int]]:
    """Each item's row and column. The ring's stand around an empty middle."""
    if layout.circular and len(layout.items) == len(COMPASS):
        return list(COMPASS)
    return [divmod(place, layout.columns) for place in range(len(layout.items))]


class EvidenceGrid(QWidget):
    """Each item, shaded by its probability."""

    def __init__(self, placeholder: str) -> None:
        super().__init__()
        self._placeholder = placeholder
        self._layout: Layout | None = None
        self._chances: dict[str, float] = {}

    def show_evidence(self, layout: Layout, posterior: np.ndarray) -> None:
        chances = dict(zip(layout.items, posterior.round(2).tolist(), strict=True))
        if chances != self._chances:
            self._layout = layout
            self._chances = chances
            self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        painter = QPainter(self)
        painter.fillRect(self.rect(), theme.PANEL)
        painter.setPen(theme.MUTED)
        if not self._layout:
            painter.drawText(
                self.rect(), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self._placeholder
            )
            return
        places = _places(self._layout)
        last_row, last_column = np.max(places, axis=0).tolist()
        width = self.width() / (last_column + 1)
        height = self.height() / (last_row + 1)
        for (row, column), item, chance in zip(
            places, self._layout.labels, self._chances.values(), strict=True
        ):
            cell = QRectF(column * width, row * height, width, height).adjusted(1, 1, -1, -1)
            painter.setFont(theme.font(min(0.38 * height, 0.36 * width, 1.15 * width / max(len(item), 1))))
            shade = QColor(theme.GOOD)
            shade.setAlphaF(0.85 * chance**0.5)
            painter.fillRect(cell, shade)
            painter.setPen(
                theme.BACKGROUND if chance > 0.5 else theme.TEXT if chance >= 0.05 else theme.MUTED
            )
            painter.drawText(
                cell, Qt.AlignmentFlag.AlignCenter, f"{item}\n{chance:.0%}" if chance >= 0.1 else item
            )
