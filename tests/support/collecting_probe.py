"""Closes a window, collects garbage while the next one paints, and prints which frames kept their context."""

import gc
import json
import sys

from PyQt6.QtGui import QGuiApplication, QOpenGLContext

from stimulus.qt.presenter import FrameLockedPresenter
from stimulus.qt.vsync import frame_period


def show_and_close():
    presenter = FrameLockedPresenter(lambda painter, area, scene: app.exit(), 1 / 60)
    presenter.window.show()
    app.exec()
    presenter.close()


def draw(painter, area, scene):
    gc.collect()
    kept.append(QOpenGLContext.currentContext() is not None)
    painter.drawText(20, 20, "A")
    if len(kept) == 3:
        app.exit()


gc.disable()
app = QGuiApplication([])
app.setQuitOnLastWindowClosed(False)
kept = []
if sys.argv[1] == "probe":
    frame_period(app.primaryScreen())
else:
    show_and_close()
presenter = FrameLockedPresenter(draw, 1 / 60)
presenter.window.show()
app.exec()
presenter.close()
print(json.dumps(kept))
