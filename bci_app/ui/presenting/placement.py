"""Where the person's window goes, and whether it may take the focus."""

from collections.abc import Callable
from dataclasses import dataclass

from PyQt6.QtCore import QRect, Qt
from PyQt6.QtGui import QGuiApplication, QWindow

from bci_app.config.settings import DisplaySettings
from bci_app.output.screens import screen_at, to_qt
from bci_app.ui.widgets import inset
from stimulus.ring import REACH, Area, Point
from stimulus.scene import Place, Scene

ON_TOP, NO_FOCUS = Qt.WindowType.WindowStaysOnTopHint, Qt.WindowType.WindowDoesNotAcceptFocus
FILLING = Qt.WindowType.Window | Qt.WindowType.FramelessWindowHint | ON_TOP
OVERLAY = (
    Qt.WindowType.Tool
    | Qt.WindowType.FramelessWindowHint
    | ON_TOP
    | NO_FOCUS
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
    | NO_FOCUS
    | ON_TOP
)
CLEARANCE = 100  # pixels between the speller and the place that was clicked


@dataclass(frozen=True)
class Placement:
    """With `filling`, the window lies over the whole screen and all that is on it, whatever its place.

    `grid` is the screen that the mouse's grid lies over.
    """

    place: Place
    filling: bool = False
    grid: Area | None = None

    @property
    def overlay(self) -> bool:
        return self.place == "overlay" and not self.filling


class Screens:
    """The operator view goes on another screen if there is one, and else beside the flashes.

    A window beside another application keeps clear of the place that was last `clicked`.
    """

    def __init__(self, display: DisplaySettings, clicked: Callable[[], Point | None]) -> None:
        self._clicked = clicked
        screens = QGuiApplication.screens()
        # A laptop that has left its second screen behind must still work.
        self.screen = screens.pop(min(display.screen, len(screens)) - 1)
        self._second = inset(screens[0].availableGeometry()) if screens else None
        self._shared = display.operator and not screens
        self._fullscreen = display.fullscreen and not self._shared

    def placement(self, scene: Scene) -> Placement:
        stays = scene.place == "own" and not self._fullscreen and not scene.notice
        grid = scene.zoom.screen if scene.zoom and scene.place == "overlay" else None
        return Placement(scene.place, scene.kind == "rest" and not stays, grid)

    def areas(self, place: Place) -> tuple[QRect, QRect]:
        """For the person's window, and for the operator view."""
        whole = inset(self.screen.availableGeometry())
        half = whole.width() // 2 + 6
        left, right = whole.adjusted(0, 0, -half, 0), whole.adjusted(half, 0, 0, 0)
        ours, other = (
            (right, left) if place == "beside" else (left, right) if self._shared else (whole, whole)
        )
        clicked = self._clicked() if place == "beside" else None
        if clicked and screen_at(clicked) is self.screen:
            x = to_qt(clicked).x()
            left.setRight(min(left.right(), x - CLEARANCE))
            right.setLeft(max(right.left(), x + CLEARANCE))
            ours, other = (left, right) if x > whole.center().x() else (right, left)
        return ours, self._second or other

    def open(self, window: QWindow, placement: Placement, escape_anywhere: bool) -> None:
        own = placement.place == "own"
        window.setTitle("bci-app")
        screen = screen_at(placement.grid[:2]) if placement.grid else self.screen
        window.setScreen(screen)
        whole = placement.filling or placement.grid
        window.setGeometry(screen.geometry() if whole else self.areas(placement.place)[0])
        # These two are what a widget's WA_ShowWithoutActivating and WA_MacAlwaysShowToolWindow come to.
        window.setProperty("_q_showWithoutActivating", not own)
        window.setProperty("_q_macAlwaysShowToolWindow", placement.overlay)
        if placement.filling:
            # It has no close button. Where Esc isn't heard everywhere, a click must be able to bring it here.
            window.setFlags(FILLING | NO_FOCUS if escape_anywhere and not own else FILLING)
        elif placement.overlay:
            window.setFlags(OVERLAY)
            if not placement.grid:
                window.resize(round(2 * REACH), round(2 * REACH))
        elif not own:
            window.setFlags(BESIDE)
        # On macOS a full screen is a desktop of its own, which the other application would be left out of.
        may_fill = own or QGuiApplication.platformName() != "cocoa"
        if (placement.filling and may_fill) or (own and self._fullscreen):
            window.setWindowStates(Qt.WindowState.WindowFullScreen)
        window.setVisible(True)
        if own:
            window.requestActivate()
