"""The operator view: live EEG, the target and non-target averages, and the evidence for each item."""

import time
from dataclasses import replace
from itertools import cycle

import numpy as np
from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import QComboBox, QGridLayout, QHBoxLayout, QWidget

from bci_app.runtime.monitor import LiveAverages
from bci_app.runtime.session import Session
from bci_app.tasks.speller.items import labelled
from bci_app.ui.plots.panels import AveragePlot, EvidenceGrid, TracePanel
from bci_app.ui.widgets import label, space, titled
from stimulus.qt import theme

REFRESH = 0.06  # seconds between redraws, each of one part only


class SideView(QWidget):
    """Make it before the session starts. It draws only in `refresh`, so the caller picks the moment."""

    escaped = pyqtSignal(arguments=[])

    def __init__(self, session: Session, title: str) -> None:
        super().__init__()
        info = session.source.info
        self.footer = QHBoxLayout()
        self.footer.addWidget(
            label(f"{info.name} · {len(info.channels)} channels · {info.rate:g} Hz", "note")
        )
        self.footer.addStretch()
        self.setWindowTitle(f"{title} – bci-app")
        self.setAttribute(Qt.WidgetAttribute.WA_ShowWithoutActivating)
        QShortcut(QKeySequence(Qt.Key.Key_Escape), self).activated.connect(self.escaped)


class OperatorView(SideView):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Operator view")
        assert session.decoder
        decoder = session.decoder
        self._traces = TracePanel(session)
        self._averages = LiveAverages(len(decoder.channels), decoder.spec.bins)
        session.listeners.append(self._averages)
        self._channels = decoder.channels
        self._average_plot = AveragePlot(decoder.spec.times)
        self._evidence = EvidenceGrid(
            "Shown during a selection" if decoder.model else "Shown once there is a model"
        )
        self._channel = QComboBox()
        self._channel.setAccessibleName("Channel")
        self._channel.addItems(["Strongest channel", *decoder.channels])
        self._legend = [label(), label(), label(role="note")]
        self._parts = cycle(
            [self._traces.refresh, self._draw_evidence, self._traces.refresh, self._draw_averages]
        )
        self._drawn = 0.0
        self._arrange()

    def refresh(self) -> None:
        if self.isVisible() and time.perf_counter() >= self._drawn + REFRESH:
            self._drawn = time.perf_counter()
            next(self._parts)()

    def _arrange(self) -> None:
        averages = titled("Averages", self._average_plot.widget, self._channel)
        legend = QHBoxLayout()
        for entry, colour in zip(self._legend, (theme.CUE, theme.MUTED, theme.MUTED), strict=True):
            entry.setStyleSheet(f"color: {colour.name()}")
            legend.addWidget(entry)
        averages.addLayout(legend)
        grid = QGridLayout(self)
        space(grid, 16)
        grid.addLayout(self._traces.layout, 0, 0, 1, 2)
        grid.addLayout(averages, 1, 0)
        grid.addLayout(titled("Evidence", self._evidence), 1, 1)
        grid.addLayout(self.footer, 2, 0, 1, 2)
        for index in (0, 1):
            grid.setRowStretch(index, 1)
            grid.setColumnStretch(index, 1)

    def _draw_averages(self) -> None:
        averages = self._averages.averages
        row = self._channel.currentIndex() - 1
        if row < 0:
            row = int(np.ptp(averages[1] - averages[0], axis=1).argmax())
        self._average_plot.update(averages[:, row])
        others, targets = self._averages.counts
        for entry, text in zip(
            self._legend, (f"— {targets} target", f"— {others} other", self._channels[row]), strict=True
        ):
            entry.setText(text)

    def _draw_evidence(self) -> None:
        trial = self._averages.trial
        posterior = self._averages.posterior
        if trial and posterior is not None:
            layout = labelled(trial.items, trial.columns)
            self._evidence.show_evidence(replace(layout, circular=trial.circular), posterior)
