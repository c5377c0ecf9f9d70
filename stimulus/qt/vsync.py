"""Finds out whether a screen really paces its frames. Qt reports 60 Hz even where nothing does."""

import statistics
import time
from collections.abc import Sequence
from itertools import pairwise

from PyQt6.QtCore import QEventLoop, Qt, QTimer
from PyQt6.QtGui import QGuiApplication, QOpenGLContext, QPainter, QScreen
from PyQt6.QtOpenGL import QOpenGLWindow

from stimulus.qt import theme

FRAMES = 30
WARM_UP = 8  # the first frames fill the driver's queue and come too fast


def frame_period(screen: QScreen) -> float | None:
    """The measured seconds between frames, or None without vsync."""
    if QGuiApplication.platformName() in ("offscreen", "minimal") or not QOpenGLContext().create():
        return None
    refresh_rate = screen.refreshRate()  # now, since the screen may be unplugged meanwhile
    swaps: list[float] = []
    loop = QEventLoop()
    probe = _Probe()

    def swapped() -> None:
        swaps.append(time.perf_counter())
        if len(swaps) < FRAMES:
            probe.update()
        else:
            loop.quit()

    probe.frameSwapped.connect(swapped)
    probe.setFlags(Qt.WindowType.FramelessWindowHint | Qt.WindowType.WindowDoesNotAcceptFocus)
    probe.setProperty("_q_showWithoutActivating", True)
    probe.setScreen(screen)
    probe.setGeometry(screen.geometry().center().x(), screen.geometry().center().y(), 32, 32)
    probe.show()
    QTimer.singleShot(1500, loop.quit)
    loop.exec()
    probe.close()
    probe.deleteLater()  # not by the garbage collector: see `Presenter.close`
    return locked_period(swaps[WARM_UP:], refresh_rate)


def locked_period(swaps: Sequence[float], refresh_rate: float) -> float | None:
    """The period of the swaps, if most of them keep the screen's own."""
    intervals = [later - earlier for earlier, later in pairwise(swaps)]
    on_time = [interval for interval in intervals if abs(interval * refresh_rate - 1) < 0.15]
    return statistics.fmean(on_time) if len(on_time) >= max(10, 0.8 * len(intervals)) else None


class _Probe(QOpenGLWindow):
    def paintGL(self) -> None:
        painter = QPainter(self)
        painter.fillRect(0, 0, self.width(), self.height(), theme.BACKGROUND)
        painter.end()
