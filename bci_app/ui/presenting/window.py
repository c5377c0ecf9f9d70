"""The window that the person watches: where it goes, how it looks, and whether it may take the focus."""

from dataclasses import replace
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QGuiApplication, QImageReader

from acquisition.errors import UserError
from bci_app.config.settings import Settings, SpellerSettings
from bci_app.ui.presenting.stop_key import StopKey
from bci_app.ui.widgets import inset
from stimulus.qt.draw import draw_scene
from stimulus.qt.look import Look
from stimulus.qt.presenter import FrameLockedPresenter, Presenter, TimedPresenter
from stimulus.qt.ring import draw_overlay
from stimulus.qt.vsync import frame_period
from stimulus.ring import REACH

IMAGE_SIZE = 384  # pixels; a photograph at full size would take frames to draw
OVERLAY = (
    Qt.WindowType.Tool
    | Qt.WindowType.FramelessWindowHint
    | Qt.WindowType.WindowStaysOnTopHint
    | Qt.WindowType.WindowDoesNotAcceptFocus
    | Qt.WindowType.WindowTransparentForInput
    | Qt.WindowType.BypassWindowManagerHint
    | Qt.WindowType.NoDropShadowWindowHint
)
# Given any hint at all, Windows draws only those parts of the frame that are asked for.
BESIDE = (
    Qt.WindowType.Window
    | Qt.WindowType.WindowTitleHint
    | Qt.WindowType.WindowSystemMenuHint
    | Qt.WindowType.WindowCloseButtonHint
    | Qt.WindowType.WindowDoesNotAcceptFocus
    | Qt.WindowType.WindowStaysOnTopHint
)


class StimulusWindow:
    """The operator view goes on another screen if there is one, and else beside the flashes."""

    def __init__(self, settings: Settings, stop: StopKey, overlay: bool = False) -> None:
        display, self._stop = settings.display, stop
        self.overlay = overlay
        self._look = replace(_look(settings.speller), palette=settings.mouse.palette)
        self._unfocused = settings.output.type
        screens = QGuiApplication.screens()
        # A laptop that has left its second screen behind must still work.
        self._screen = screens.pop(min(display.screen, len(screens)) - 1)
        self._area = inset(self._screen.availableGeometry())
        self.operator_area = inset(screens[0].availableGeometry()) if screens else self._area
        shared = display.operator and not screens
        self._fullscreen = display.fullscreen and not shared and not self._unfocused
        if shared or self._unfocused:
            half = self._area.width() // 2 + 6
            left, right = self._area.adjusted(0, 0, -half, 0), self._area.adjusted(half, 0, 0, 0)
            self._area, other = (right, left) if self._unfocused else (left, right)
            self.operator_area = other if shared else self.operator_area
        self._presenter: Presenter | None = None

    def how_to_stop(self) -> str:
        """What is true at this moment."""
        if self._stop.anywhere:
            return "Esc stops."
        if self.overlay:
            return "To stop, push the mouse into a corner."
        if self._unfocused:
            return "Closing stops."
        return "Esc stops." if self.presenter.window.isActive() else "To stop, click here and press Esc."

    @property
    def presenter(self) -> Presenter:
        """Its window opens on first use."""
        if not self._presenter:
            draw, period = (
                partial(draw_overlay if self.overlay else draw_scene, self._look),
                frame_period(self._screen),
            )
            self._presenter = FrameLockedPresenter(draw, period) if period else TimedPresenter(draw)
            self._presenter.escaped.connect(self._stop.pressed_here)
            self._presenter.closed.connect(self._stop.stopped)
            self._open()
        return self._presenter

    def close(self) -> None:
        if self._presenter:
            self._presenter.close()

    def _open(self) -> None:
        window = self.presenter.window
        window.setTitle("bci-app")
        window.setScreen(self._screen)
        window.setGeometry(self._area)
        # These two are what a widget's WA_ShowWithoutActivating and WA_MacAlwaysShowToolWindow come to.
        window.setProperty("_q_showWithoutActivating", self.overlay or self._unfocused)
        window.setProperty("_q_macAlwaysShowToolWindow", self.overlay)
        if self.overlay:
            window.setFlags(OVERLAY)
            window.resize(round(2 * REACH), round(2 * REACH))
            window.show()
            return
        if self._unfocused:
            window.setFlags(BESIDE)
            window.show()
            return
        if self._fullscreen:
            window.setCursor(Qt.CursorShape.BlankCursor)
            window.showFullScreen()
        else:
            window.show()
        window.requestActivate()


def _look(speller: SpellerSettings) -> Look:
    if speller.style != "image":
        return Look(speller.style)
    if not speller.image:
        raise UserError(
            'The flash style "image" needs a picture. Name it with speller.image in the settings.'
        )
    reader = QImageReader(speller.image)
    reader.setAutoTransform(True)
    if (image := reader.read()).isNull():
        raise UserError(
            f"The picture {speller.image} can't be shown: {reader.errorString()}. Choose a PNG or JPEG."
        )
    smooth = Qt.TransformationMode.SmoothTransformation
    return Look("image", image.scaled(IMAGE_SIZE, IMAGE_SIZE, Qt.AspectRatioMode.KeepAspectRatio, smooth))
