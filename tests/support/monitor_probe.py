"""The person's window with the real pointer, and no EEG. It answers each line of JSON with its state.

A line names a method of `Probe`, and gives its arguments.
"""

import json
import os
import sys
import time
from contextlib import closing
from dataclasses import replace

from PyQt6.QtCore import QRectF, QSocketNotifier

from acquisition.events import Decision, End, Flash, Trial
from bci_app.config.settings import load_settings
from bci_app.output.pointer import SystemPointer
from bci_app.ui.application import application
from bci_app.ui.presenting.stop_key import StopKey
from bci_app.ui.presenting.window import StimulusWindow
from benchmarks.tasks import grid_task, mouse_task
from stimulus.layout import Layout
from stimulus.qt.zoom import Sheet
from stimulus.scene import Scene

LAYOUT = Layout(("a", "b", "c"), 3, ("Wake", "", "Call"))


class Probe:
    """A `Show` of one task, or else of one scene."""

    def __init__(self, display):
        self._settings = load_settings(flags={"display": display})
        self._stop = StopKey(lambda: None)
        self._window = StimulusWindow(self._settings, self._stop)
        self._pointer = self._task = None
        self._scene = Scene()

    def scene(self, ahead=0.0):
        if self._task:
            return replace(self._task.advance(time.monotonic()), place="overlay")
        return self._scene

    def shown(self):
        if self._task:
            self._task.shown(time.monotonic())

    def wait(self):
        return 0.01

    def show(self, fields):
        self._scene = Scene(LAYOUT, **fields)
        self._window.present(self, self._scene)

    def tell(self, message):
        self._window.display(Scene(alert=message))

    def point(self, way):
        self._pointer = SystemPointer()
        if way == "grid":
            self._task = grid_task(self._settings, self._pointer, None)
        else:
            self._task = mouse_task(self._settings, self._pointer, None)
        self._window.present(self, self.scene())

    def select(self, item):
        trial = [event for event in self._task.outbox if isinstance(event, Trial)][-1]
        self._task.handle(Decision(time.monotonic(), trial.selection, item, 30, 0.999), time.monotonic())

    def look(self):
        """Only the answer is wanted."""

    def state(self):
        window = self._window.presenter.window
        scene = self._window.presenter.scene
        state = {"window": int(window.winId()), "alert": scene.alert, "scale": window.devicePixelRatio()}
        state["operator"] = self._window.operator_area.getCoords()
        state["monitors"] = [screen.name() for screen in application().screens()]
        if self._task:
            state["done"] = self._task.done
            bounds = [event for event in self._task.outbox if isinstance(event, Trial | End)]
            state["selecting"] = bool(bounds) and isinstance(bounds[-1], Trial)
            state["flashes"] = sum(isinstance(event, Flash) for event in self._task.outbox)
        if scene.zoom and scene.layout:
            sheet = Sheet(QRectF(0, 0, window.width(), window.height()), scene.zoom, scene.layout)
            state["grid"] = scene.zoom.screen
            state["span"] = scene.zoom.span
            state["lights"] = {
                cell: (box.center().x(), box.center().y()) for cell, box in sheet.lights.items()
            }
        return state

    def close(self):
        self._window.close()
        if self._pointer:
            self._pointer.close()


def main(display):
    app = application()

    def answer():
        line = os.read(0, 4096)
        if not line:
            app.exit()
            return
        name, *arguments = json.loads(line)
        getattr(probe, name)(*arguments)
        print(json.dumps(probe.state()), flush=True)

    with closing(Probe(display)) as probe:
        notifier = QSocketNotifier(0, QSocketNotifier.Type.Read)
        notifier.activated.connect(answer)
        app.exec()


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
