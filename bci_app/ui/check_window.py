"""The signal check: a head map, live traces, and what to do."""

from collections.abc import Callable
from contextlib import closing

from PyQt6.QtCore import QEvent, QObject, Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QDialog, QGridLayout, QHBoxLayout, QPushButton

from acquisition.clock import VirtualClock
from bci_app.tasks.sitting.alarm import Alarm
from bci_app.ui.application import spin
from bci_app.ui.plots.head_map import HeadMap
from bci_app.ui.plots.panels import TracePanel
from bci_app.ui.presenting.stop_key import Escape
from bci_app.ui.translation import tr
from bci_app.ui.widgets import fill_screen, label, space, titled
from bci_app.ui.wording import for_window
from bci_app.workflows.check import SECONDS, SignalReport, check_session
from bci_app.workflows.live.connection import Connection
from bci_app.workflows.live.interfaces import Stopped
from stimulus.qt import theme


class CheckWindow(QDialog):
    """While the `alarm` rings, a key or a click only answers it, as the `bell_hint` says."""

    def __init__(
        self,
        connection: Connection,
        seconds: float | None,
        before: str,
        alarm: Alarm | None = None,
        bell_hint: Callable[[], str] = str,
    ) -> None:
        super().__init__()
        self._alarm = alarm
        self._bell_hint = bell_hint
        self._escape = Escape(self._answer)
        self._session, self._check = check_session(connection, seconds)
        self._gate = before
        self._good_since = connection.clock.now()
        self._traces = TracePanel(self._session)
        self._head = HeadMap(connection.source.info.channels)
        self.summary = label(tr("Listening…"), "title", wrap=True)
        self.advice = label(wrap=True)
        self._timing = label(role="note")
        self.go = QPushButton(tr(f"Start {before}" if before else "Done"))
        self.go.setDefault(True)
        self.go.setEnabled(False)
        self.go.clicked.connect(self.accept)
        footer = QHBoxLayout()
        footer.addWidget(self._timing, 1)
        if before:
            cancel = QPushButton(tr("Cancel"))
            cancel.clicked.connect(self.reject)
            footer.addWidget(cancel)
        footer.addWidget(self.go)
        self.advice.setAlignment(Qt.AlignmentFlag.AlignTop)
        grid = QGridLayout(self)
        space(grid, 22)
        grid.addWidget(self.summary, 0, 0, 1, 2)
        grid.addLayout(titled("Electrodes", self._head), 1, 0)
        grid.addLayout(self._traces.layout, 1, 1)
        grid.addWidget(self.advice, 2, 0, 1, 2)
        grid.addLayout(footer, 3, 0, 1, 2)
        grid.setRowStretch(1, 1)
        grid.setRowMinimumHeight(2, theme.px(64))
        grid.setColumnStretch(0, 2)
        grid.setColumnStretch(1, 3)
        self.setWindowTitle(f"{tr('Check the electrodes')} – bci-app")

    def run(self) -> SignalReport:
        with closing(self._session), closing(self):
            self._session.start()
            fill_screen(self)
            if window := self.windowHandle():
                QObject.installEventFilter(window, self)
            spin(self._refresh, 0.1)
            cancelled = self._gate and not self.isVisible() and self.result() != QDialog.DialogCode.Accepted
        if cancelled:
            raise Stopped
        return self._check.conclusion()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if not event or event.type() not in (QEvent.Type.KeyPress, QEvent.Type.MouseButtonPress):
            return False
        if isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            return not self._escape.stops()
        return self._answer()

    def _answer(self) -> bool:
        return self._alarm is not None and self._alarm.answer()

    def _refresh(self) -> bool:
        """True when it is over. Before a task, that is also once all has been well for a while."""
        session = self._session
        scene = session.step() if isinstance(session.clock, VirtualClock) else session.scene()
        report = self._check.report
        now = session.clock.now()
        self._traces.refresh()
        if report and not self.go.isEnabled():
            self.go.setEnabled(True)
            self.go.setFocus()
        if scene.alert:
            self.summary.setText(tr("No signal"))
            self.advice.setText(for_window(scene.alert.rpartition("\n")[2]))
        elif report:
            self.summary.setText(tr(report.summary))
            advice = "\n".join(filter(None, [*report.advice, scene.hint]))
            if self._gate and not advice:
                advice = "It starts by itself in a moment."
            self.advice.setText(for_window(advice))
            if not self._gate:
                self._timing.setText(f"{report.info.name}: {tr(report.timing)}")
            self._head.show_quality(report.channels)
        if self._alarm and self._alarm.ringing:
            self.summary.setText(for_window(self._bell_hint()))
        if scene.alert or not report or report.faulty:
            self._good_since = now
        return (
            session.done or not self.isVisible() or (bool(self._gate) and now >= self._good_since + SECONDS)
        )
