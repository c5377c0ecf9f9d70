"""The other end of `RemotePointer`: a line of JSON in, and one out."""

import json
import sys
import time
from contextlib import closing

from PyQt6.QtWidgets import QPushButton

from bci_app.output.pointer import SystemPointer
from bci_app.ui.application import application, spin
from bci_app.ui.presenting.placement import BESIDE, OVERLAY
from stimulus.ring import Area, Point


class Orders:
    def __init__(self, pointer: SystemPointer) -> None:
        self._pointer = pointer
        self._windows: list[QPushButton] = []

    def look(self) -> tuple[list[Area] | None, float]:
        began = time.monotonic()
        self._pointer.look_around()
        spin(lambda: self._pointer.controls is not None, 0.002)
        return self._pointer.controls, time.monotonic() - began

    def act(self, place: Point, item: str) -> None:
        self._pointer.move_to(place)
        self._pointer.act(item)

    def show(self, place: list[int], overlay: bool) -> None:
        """A window of the pointer's own process, which is one large button."""
        window = QPushButton("Ours")
        window.setWindowFlags(OVERLAY if overlay else BESIDE)
        window.setGeometry(*place)
        window.show()
        self._windows.append(window)
        handle = window.windowHandle()
        assert handle
        spin(handle.isExposed)


def main() -> None:
    application()
    with closing(SystemPointer()) as pointer:
        orders = Orders(pointer)
        for line in sys.stdin:
            name, *details = json.loads(line)
            print(json.dumps(getattr(orders, name)(*details)), flush=True)


if __name__ == "__main__":
    main()
