"""Where the person's window goes, and whether it may take the focus."""

from collections.abc import Callable
from dataclasses import dataclass

from PyQt6.QtCore import QPoint, QRect, Qt
from PyQt6.QtGui import QGuiApplication, QScreen, QWindow

from bci_app.config.settings import DisplaySettings
from bci_app.output.permission import obstruction, under_wayland
from bci_app.output.screens import screen_areas, screen_at, to_qt
from bci_app.ui.widgets import inset
from stimulus.ring import REACH, Area, Point
from stimulus.scene import Place, Scene

ON_TOP = Qt.WindowType.WindowStaysOnTopHint
NO_FOCUS = Qt.WindowType.WindowDoesNotAcceptFocus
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
NARROW = 0.28  # of the screen
TITLE_BAR = 40  # pixels between two windows that lie one above the other


@dataclass(frozen=True)
class Placement:
    """With `filling`, the window lies over the whole screen and all that is on it, whatever its place.

    `grid` is the screen that the mouse's grid lies over. A `narrow` window leaves the middle of the screen free.
    """

    place: Place
    filling: bool = False
    grid: Area | None = None
    narrow: bool = False

    @property
    def overlay(self) -> bool:
        return self.place == "overlay" and not self.filling


class Screens:
    """The operator view goes on another screen if there is one, and else beside the flashes.

    A window beside another application keeps clear of the place that was last `clicked`.
    Every answer is for the screens as they are at that moment.
    """

    def __init__(self, display: DisplaySettings, clicked: Callable[[], Point | None]) -> None:
        self._display = display
        self._clicked = clicked
        self._monitor: str | None = None
        self.note_monitor()

    def note_monitor(self) -> None:
        """Screens are renumbered as they come and go, so the person's is known by name once it has been seen."""
        screens = QGuiApplication.screens()
        if self._monitor is None and self._display.screen <= len(screens):
            self._monitor = screens[self._display.screen - 1].name()

    @property
    def screen(self) -> QScreen:
        """The person's. A laptop that has left its second screen behind must still work."""
        screens = QGuiApplication.screens()
        numbered = screens[min(self._display.screen, len(screens)) - 1]
        # Two monitors may have one name.
        return next((each for each in (numbered, *screens) if each.name() == self._monitor), numbered)

    def screen_for(self, placement: Placement) -> QScreen:
        if not placement.grid:
            return self.screen
        # Mirrored screens of different sizes share a corner, so only the whole area tells them apart.
        return screen_areas().get(placement.grid) or screen_at(placement.grid[:2])

    def placement(self, scene: Scene) -> Placement:
        if under_wayland() and obstruction():
            # The carer must get at the desktop's question, which can't come in front of this window.
            return Placement("beside", narrow=True)
        grid = scene.zoom.screen if scene.zoom and scene.place == "overlay" else None
        if scene.kind != "rest":
            return Placement(scene.place, False, grid)
        stays = scene.place == "own" and not self._fullscreen and not scene.notice
        return Placement(scene.place, not stays, grid)

    def areas(self, place: Place) -> tuple[QRect, QRect]:
        """For the person's window, and for the operator view."""
        whole = inset(self.screen.availableGeometry())
        if place == "beside":
            clicked = self._clicked()
            here = to_qt(clicked) if clicked and screen_at(clicked) is self.screen else None
            ours, other = _beside(whole, here)
        elif self._shared:
            ours, other = _halves(whole)
        else:
            ours = whole
            other = whole
        second = self.second
        return ours, inset(second.availableGeometry()) if second else other

    @property
    def second(self) -> QScreen | None:
        """A mirror of the person's screen is no second one."""
        ours = self.screen.geometry()
        return next(
            (each for each in QGuiApplication.screens() if not each.geometry().intersects(ours)), None
        )

    @property
    def _shared(self) -> bool:
        return self._display.operator and not self.second

    @property
    def _fullscreen(self) -> bool:
        return self._display.fullscreen and not self._shared

    def open(self, window: QWindow, placement: Placement, escape_anywhere: bool) -> None:
        own = placement.place == "own"
        window.setTitle("bci-app")
        screen = self.screen_for(placement)
        window.setScreen(screen)
        whole = placement.filling or placement.grid
        area = screen.geometry() if whole else self.areas(placement.place)[0]
        if placement.narrow:
            area = inset(screen.availableGeometry())
            area.setLeft(area.right() - round(NARROW * area.width()))
        window.setGeometry(area)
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


def _halves(whole: QRect) -> tuple[QRect, QRect]:
    """Left and right, or on an upright screen top and bottom."""
    if whole.height() > whole.width():
        half = whole.height() // 2 + TITLE_BAR // 2
        return whole.adjusted(0, 0, 0, -half), whole.adjusted(0, half, 0, 0)
    half = whole.width() // 2 + 6
    return whole.adjusted(0, 0, -half, 0), whole.adjusted(half, 0, 0, 0)


def _beside(whole: QRect, clicked: QPoint | None) -> tuple[QRect, QRect]:
    """The half that lies away from the click, and the other."""
    first, second = _halves(whole)
    if clicked is None:
        return second, first
    if whole.height() > whole.width():
        if clicked.y() > whole.center().y():
            first.setBottom(min(first.bottom(), clicked.y() - CLEARANCE))
            return first, second
        second.setTop(max(second.top(), clicked.y() + CLEARANCE))
        return second, first
    if clicked.x() > whole.center().x():
        first.setRight(min(first.right(), clicked.x() - CLEARANCE))
        return first, second
    second.setLeft(max(second.left(), clicked.x() + CLEARANCE))
    return second, first
