"""Puts scenes on the screen, and reports the moment that each one gets there."""

from collections.abc import Callable
from dataclasses import replace

from PyQt6.QtCore import QEvent, QObject, QPoint, QRect, QRectF, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QBackingStore, QKeyEvent, QPainter, QRegion, QSurface, QWindow
from PyQt6.QtOpenGL import QOpenGLWindow

from stimulus.scene import Scene, Show

Draw = Callable[[QPainter, QRectF, Scene], None]

POLL = 0.01  # seconds between looks for news, such as a decision
SLACK = 0.045  # seconds; with this long to the next change, other windows may redraw


class Presenter(QObject):
    """Drives `window`, which the caller places and shows.

    `spare_time` fires when no flash is near: whatever else draws on the GUI thread should do it then.
    `escaped` fires on Esc, `pressed` on any other key, `clicked` on a click, and `closed` when it is closed.
    """

    spare_time = pyqtSignal(arguments=[])
    escaped = pyqtSignal(arguments=[])
    closed = pyqtSignal(arguments=[])
    clicked = pyqtSignal(arguments=[])
    pressed = pyqtSignal(int, arguments=["key"])

    def __init__(self, window: QWindow, draw: Draw) -> None:
        super().__init__()
        self.window = window
        self.scene = Scene()
        self._draw = draw
        self._show: Show | None = None
        QObject.installEventFilter(window, self)

    def present(self, show: Show) -> None:
        self._show = show

    def display(self, scene: Scene) -> None:
        """Show a still scene."""
        self._show = None
        self.scene = scene

    def darken(self) -> None:
        """Stop flashing, and keep the rest of the scene."""
        self.display(replace(self.scene, lit=()))

    def close(self) -> None:
        """The event loop then destroys the window, between frames.

        The garbage collector might do so while another one paints, and take its OpenGL context away: a crash.
        """
        self._show = None
        QObject.removeEventFilter(self.window, self)
        self.window.close()
        self.window.deleteLater()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        key = event.key() if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress else None
        if event and event.type() == QEvent.Type.Close:
            self.closed.emit()
        elif key == Qt.Key.Key_Escape:
            self.escaped.emit()
        elif key is not None:
            self.pressed.emit(key)
        elif event and event.type() == QEvent.Type.MouseButtonPress:
            self.clicked.emit()
        return False

    def _paint(self, painter: QPainter) -> None:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self._draw(painter, QRectF(0, 0, self.window.width(), self.window.height()), self.scene)
        painter.end()


class TimedPresenter(Presenter):
    """For displays without vsync: draws when the clock says so, and stamps once the pixels are handed over."""

    def __init__(self, draw: Draw) -> None:
        window = QWindow()
        window.setSurfaceType(QSurface.SurfaceType.RasterSurface)
        self._store = QBackingStore(window)
        self._drawn: Scene | None = None
        super().__init__(window, draw)
        self._timer = QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._tick)
        self._timer.start(0)

    def close(self) -> None:
        self._timer.timeout.disconnect()
        del self._store  # It points at the window, so it must go first.
        super().close()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if event and event.type() in (QEvent.Type.Expose, QEvent.Type.Resize):
            self._drawn = None
        return super().eventFilter(watched, event)

    def _tick(self) -> None:
        show = self._show
        if show:
            self.scene = show.scene()
        # A flash that nobody could see is not stamped: the task waits until the window is back.
        visible = self.window.isExposed()
        if visible and self.scene != self._drawn:
            self._flush()
        if show and visible:
            show.shown()
        if not show or not visible or show.wait() > SLACK:
            self.spare_time.emit()
        wait = min(show.wait(), POLL) if show and visible else POLL
        self._timer.start(int(1000 * wait))

    def _flush(self) -> None:
        region = QRegion(QRect(QPoint(), self.window.size()))
        if self._store.size() != self.window.size():
            self._store.resize(self.window.size())
        self._store.beginPaint(region)
        self._paint(QPainter(self._store.paintDevice()))
        self._store.endPaint()
        self._store.flush(region)
        self._drawn = self.scene


class FrameLockedPresenter(Presenter):
    """For displays with vsync: draws every frame, `period` seconds apart, and stamps at the swap."""

    window: QOpenGLWindow

    def __init__(self, draw: Draw, period: float) -> None:
        super().__init__(_PaintedWindow(self._frame), draw)
        self._period = period
        self._painted: Show | None = None
        self.window.frameSwapped.connect(self._swapped)
        # A hidden window gets no frames, and the run must still hear of decisions, errors and its end.
        self._watch = QTimer(self)
        self._watch.timeout.connect(self._while_hidden)
        self._watch.start(100)

    def close(self) -> None:
        self._watch.stop()
        super().close()

    def _frame(self) -> None:
        self._painted = self._show
        if self._show:
            # This frame appears one period from now; half a period more rounds to the nearest frame.
            self.scene = self._show.scene(1.5 * self._period)
        self._paint(QPainter(self.window))

    def _swapped(self) -> None:
        show = self._show
        if show and show is self._painted:
            show.shown()
        if not show or show.wait() > SLACK + self._period:
            self.spare_time.emit()
        self.window.update()

    def _while_hidden(self) -> None:
        if self._show and not self.window.isExposed():
            self.scene = self._show.scene()
            self.spare_time.emit()


class _PaintedWindow(QOpenGLWindow):
    def __init__(self, paint: Callable[[], None]) -> None:
        super().__init__()
        self._paint = paint

    def paintGL(self) -> None:
        self._paint()
