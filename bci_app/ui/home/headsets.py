"""The headsets to choose from, and a watch on whether one is there."""

import time
from concurrent.futures import Future, ThreadPoolExecutor

from PyQt6.QtWidgets import QComboBox

from bci_app.config.devices import DeviceSettings
from bci_app.ui.home import actions
from bci_app.ui.translation import tr
from bci_app.ui.widgets import fit_list
from bci_app.workflows.headset import LOOKING, Presence, presence

EVERY = 2.0  # seconds from the end of one look to the next


class HeadsetWatch:
    """It looks only when it is polled, and so never while a task has the headset."""

    def __init__(self) -> None:
        self.titles = actions.known_headsets()
        self.streams: dict[str, str] = {}
        self._pool = ThreadPoolExecutor(1, "headsets")
        self._look: Future[tuple[DeviceSettings, Presence]] | None = None
        self._last: tuple[DeviceSettings, Presence] | None = None
        self._due = 0.0

    def poll(self, device: DeviceSettings) -> Presence:
        if self._look and self._look.done():
            self._last = self._look.result()
            self._look = None
            self._due = time.monotonic() + EVERY
            self.titles |= self.streams
        known = self._last[1] if self._last and self._last[0] == device else None
        if not self._look and (not known or time.monotonic() > self._due):
            self._look = self._pool.submit(lambda: (device, self.look(device)))
        return known or LOOKING

    def look(self, device: DeviceSettings) -> Presence:
        """It takes a second or two."""
        self.streams = actions.streaming_headsets()
        return presence(device, self.streams)

    def offer(self, box: QComboBox, chosen: str | None = None) -> None:
        """Adds those that the list lacks. With one `chosen`, the list is made afresh."""
        if chosen:
            box.clear()
        for source in dict.fromkeys([*self.titles, *filter(None, [chosen])]):
            if box.findData(source) < 0:
                box.addItem(tr(self.titles.get(source, source)), source)
        if chosen:
            box.setCurrentIndex(box.findData(chosen))
        fit_list(box)
