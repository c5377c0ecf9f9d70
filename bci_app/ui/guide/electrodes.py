"""Where the electrodes go, and how each of them is doing."""

import threading
from contextlib import closing

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from acquisition.errors import UserError
from bci_app.config.devices import DeviceSettings, resolve
from bci_app.ui.plots.head_map import HeadMap
from bci_app.ui.widgets import Status, paragraph, space
from bci_app.ui.wording import for_window
from bci_app.workflows.check import SignalReport, check_session
from bci_app.workflows.live.connection import SourceRequest, open_connection

RETRY = 2.0  # seconds
HOW = (
    "The picture shows the head from above, with the nose at the top. "
    "Part the hair at each place, and use gel or paste."
)
SIMULATED = "These are the simulated person's electrodes, so there is nothing to put on."
WITH_PINS = (
    "Cz is on top of the head, midway between the ears. Oz is two fingers above the bump at the back of the skull. "
    "Under each name is its pin, in the board's bottom row. The two clips go on the earlobes."
)


class Listening(threading.Thread):
    """Tries the headset again and again, until it is told to `stop`. It begins once the one `before` has let go."""

    def __init__(self, device: DeviceSettings, before: threading.Thread | None) -> None:
        super().__init__(name="electrodes", daemon=True)
        self.report: SignalReport | None = None
        self.trouble = ""
        self.stop = threading.Event()
        self._request = SourceRequest(device, participant="good")
        self._before = before

    def run(self) -> None:
        if self._before:
            self._before.join()
        while not self.stop.is_set():
            try:
                self._listen()
            except UserError as error:
                self.trouble = str(error)
                self.stop.wait(RETRY)

    def _listen(self) -> None:
        with open_connection(self._request) as connection:
            session, check = check_session(connection, None)
            with closing(session):
                session.start()
                while not self.stop.is_set() and not session.done:
                    self.trouble = session.step().alert.rpartition("\n")[2]
                    self.report = check.report


class ElectrodesPage(QWidget):
    def __init__(self, device: DeviceSettings, listening: Listening) -> None:
        super().__init__()
        self._listening = listening
        preset = resolve(device)
        pins = dict(zip(preset.names, preset.pins, strict=False))
        self.head = HeadMap(preset.use or preset.names, pins, preset.ear_clips)
        self.state = Status()
        self._advice = paragraph("", "small")
        side = QVBoxLayout()
        for widget in (self.state, self._advice):
            side.addWidget(widget)
        side.addStretch()
        how = f"{HOW}\n\n{WITH_PINS}" if pins else HOW
        side.addWidget(paragraph(SIMULATED if device.source == "sim" else how, "small"))
        row = QHBoxLayout(self)
        space(row, 0, 24)
        row.addWidget(self.head, 1)
        row.addLayout(side, 1)
        timer = QTimer(self)
        timer.timeout.connect(self._refresh)
        timer.start(200)
        self._refresh()

    def _refresh(self) -> None:
        report = self._listening.report
        if trouble := self._listening.trouble:
            self.state.put(for_window("No signal"), "error")
            self._advice.setText(for_window(f"{trouble} It keeps looking by itself."))
            self.head.show_quality([])
        elif report:
            self.state.put(for_window(report.summary), "fair" if report.faulty else "good")
            self._advice.setText(for_window("\n".join(report.advice[:2])))
            self.head.set_channels(report.info.channels)
            self.head.show_quality(report.channels)
        else:
            self.state.put(for_window("Listening…"), "note")
