"""Runs a presenter on an X server, and prints for each stamp whether the scene and the screen were lit."""

import json
import sys

from PyQt6.QtGui import QColor, QGuiApplication

from stimulus.qt.presenter import FrameLockedPresenter, TimedPresenter
from stimulus.scene import Scene


class Blinking:
    def __init__(self):
        self.seen = []

    def scene(self, ahead=0.0):
        return Scene(lit=("A",) * (len(self.seen) % 2))

    def shown(self):
        pixel = app.primaryScreen().grabWindow(presenter.window.winId()).toImage().pixelColor(20, 20)
        self.seen.append((bool(self.scene().lit), pixel.lightness() > 128))
        if len(self.seen) == 12:
            presenter.darken()
            app.quit()

    def wait(self):
        return 0.0


def draw(painter, area, scene):
    painter.fillRect(area, QColor("white" if scene.lit else "black"))


app = QGuiApplication([])
presenter = TimedPresenter(draw) if sys.argv[1] == "timed" else FrameLockedPresenter(draw, 1 / 60)
show = Blinking()
presenter.present(show)
presenter.window.setGeometry(0, 0, 100, 100)
presenter.window.show()
app.exec()
presenter.close()
print(json.dumps(show.seen))
