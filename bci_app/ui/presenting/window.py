"""The window that the person watches, which is exchanged for another when a scene belongs elsewhere."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial

from PyQt6.QtCore import QObject, QRect, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QGuiApplication, QImageReader, QScreen

from acquisition.errors import UserError
from bci_app.config.languages import load_language
from bci_app.config.settings import Settings, SpellerSettings
from bci_app.output.permission import under_wayland
from bci_app.output.screens import ScreenWatch
from bci_app.output.system import pass_focus_on
from bci_app.ui.presenting.placement import Placement, Screens
from bci_app.ui.presenting.shows import OverlayShow, PlacedShow
from bci_app.ui.presenting.stop_button import StopButton
from bci_app.ui.presenting.stop_key import StopKey
from bci_app.ui.presenting.zoom_show import NEXT_TO_NOTHING, Magnifier, ZoomShow
from bci_app.ui.wording import draw_reworded
from stimulus.qt.draw import draw_scene
from stimulus.qt.look import Look
from stimulus.qt.presenter import FrameLockedPresenter, Presenter, TimedPresenter
from stimulus.qt.ring import draw_overlay
from stimulus.qt.vsync import frame_period
from stimulus.ring import Point
from stimulus.scene import Scene, Show

IMAGE_SIZE = 384  # pixels; a photograph at full size would take frames to draw
HANDOVER = (
    150  # milliseconds that the old window stays, so that no bright desktop shows between two dark ones
)


class StimulusWindow(QObject):
    """Its signals outlast each window. `moved` fires once a new one has opened, before the old one closes.

    A change of screens brings a new window too, and no flash is shown until that is there.
    """

    spare_time = pyqtSignal(arguments=[])
    clicked = pyqtSignal(arguments=[])
    pressed = pyqtSignal(int, arguments=["key"])
    closed = pyqtSignal(arguments=[])
    moved = pyqtSignal(arguments=[])

    def __init__(
        self, settings: Settings, stop: StopKey, clicked: Callable[[], Point | None] = lambda: None
    ) -> None:
        super().__init__()
        self._stop = stop
        self._language = load_language(settings.language.name)
        self._look = replace(look_of(settings.speller), palette=settings.mouse.palette)
        self._screens = Screens(settings.display, clicked)
        self._magnifier = Magnifier(self._look)
        self.placement = Placement("beside" if settings.output.type else "own")
        self._wanted = self.placement
        self._presenter: Presenter | None = None
        self._leaving: Presenter | None = None
        self._show: Show | None = None
        self._stop_button: StopButton | None = None
        self._mover = QTimer(self)
        self._handover = QTimer(self)
        self._mover.timeout.connect(lambda: self.move(self._wanted))
        self._handover.timeout.connect(self._close_old)
        self._watch = ScreenWatch()
        self._watch.settled.connect(self._follow_screens)

    @property
    def presenter(self) -> Presenter:
        """That of the present window, which opens on first use."""
        return self._presenter or self._open()

    @property
    def operator_area(self) -> QRect:
        return self._screens.areas(self.placement.place)[1]

    @property
    def second_screen(self) -> QScreen | None:
        return self._screens.second

    @property
    def period(self) -> float | None:
        """Seconds between frames, or None without vsync. The first use measures it, which takes a while."""
        return 1 / self._screens.screen_for(self.placement).refreshRate() if self._has_vsync else None

    @cached_property
    def _has_vsync(self) -> bool:
        """Measured once only, since that blocks."""
        return frame_period(self._screens.screen) is not None

    def how_to_stop(self, way_back: bool = False) -> str:
        """What is true at this moment. With a `way_back`, closing the window leads to the mouse."""
        if self._stop.anywhere:
            key = "esc_stops"
        elif self.placement.overlay:
            key = "button_stops" if self._stop_button else "corner_stops"
        elif self.placement.place == "beside" and not self.placement.filling:
            key = "closing_returns" if way_back else "closing_stops"
        else:
            key = "esc_stops" if self.presenter.window.isActive() else "click_and_esc"
        return self._language.say(key)

    def present(self, show: Show, first: Scene) -> None:
        self.move(self._screens.placement(first))
        self._show = show
        self._follow(show)

    def display(self, scene: Scene) -> None:
        """Show a still scene where the last one was, unless that was the ring, which has no room for it."""
        self._show = None
        self.move(Placement("own" if self.placement.place == "own" else "beside"))
        self.presenter.display(scene)

    def darken(self) -> None:
        self._show = None
        self._mover.stop()
        if self._presenter:
            self._presenter.darken()

    def move(self, placement: Placement) -> None:
        """A new window, since window managers heed most flags only as one opens."""
        self._mover.stop()
        if placement != self.placement:
            self._exchange(placement)

    def close(self) -> None:
        self._watch.close()
        self.darken()
        self._close_old()
        self._show_stop_button(False)
        if self._presenter:
            self._presenter.close()

    def _follow_screens(self) -> None:
        self._screens.note_monitor()
        if not self._presenter:
            return
        still = self._presenter.scene
        self._exchange(self.placement)
        if not self._show:
            self.presenter.display(still)
        if self.placement.overlay:
            self._close_old()  # or it would be in the picture that the grid magnifies

    def _exchange(self, placement: Placement) -> None:
        self._close_old()
        self.placement = placement
        self._leaving = self._presenter
        if self._leaving:
            self._leaving.darken()
            self._handover.start(HANDOVER)
        self._open()
        if self._show:
            self._follow(self._show)
        self.moved.emit()

    def _open(self) -> Presenter:
        plain = partial(draw_overlay if self.placement.overlay else draw_scene, self._look)
        draw = partial(draw_reworded, self._magnifier.draw if self.placement.grid else plain)
        presenter = FrameLockedPresenter(draw, self.period) if self.period else TimedPresenter(draw)
        self._presenter = presenter
        presenter.escaped.connect(self._stop.pressed_here)
        presenter.closed.connect(self.closed)
        presenter.spare_time.connect(self.spare_time)
        presenter.clicked.connect(self.clicked)
        presenter.pressed.connect(self.pressed)
        if self.placement.filling:
            presenter.display(Scene(kind="rest"))
        if self.placement.grid:
            presenter.window.setMask(NEXT_TO_NOTHING)
        self._screens.open(presenter.window, self.placement, self._stop.anywhere)
        self._set_pointer(calling=False)
        self._show_stop_button(self.placement.overlay and under_wayland())
        return presenter

    def _show_stop_button(self, wanted: bool) -> None:
        if self._stop_button:
            self._stop_button.close()
        self._stop_button = None
        if wanted:
            screen = self._screens.screen.availableGeometry()
            self._stop_button = StopButton(self._language.say("stop"), screen, self._stop.pressed_here)

    def _close_old(self) -> None:
        self._handover.stop()
        if self._leaving:
            if self.placement.place != "own" and QGuiApplication.focusWindow():
                pass_focus_on(QGuiApplication.platformName())
            self._leaving.close()
            self._leaving = None

    def _follow(self, show: Show) -> None:
        show = PlacedShow(show, self._ready_for, self.presenter.scene)
        keys = ["button_stops"] if self._stop_button else ["hand_pauses", "corner_stops"]
        if self._stop.anywhere:
            keys.append("esc_stops")
        stops = [self._language.say(key) for key in keys]
        if self.placement.grid:
            show = ZoomShow(show, self.presenter.window, self._magnifier, " ".join(stops))
        elif self.placement.overlay:
            show = OverlayShow(show, self.presenter.window, "\n\n".join(stops))
        self.presenter.present(show)

    def _ready_for(self, scene: Scene) -> bool:
        if self._watch.changing:
            return False
        self._wanted = self._screens.placement(scene)
        if self._wanted != self.placement:
            # Not from here: this is called while the window paints.
            if not self._mover.isActive():
                self._mover.start(0)
            return False
        self._set_pointer(calling=bool(scene.notice))
        return not (self._leaving and scene.lit)

    def _set_pointer(self, calling: bool) -> None:
        window = self.presenter.window
        hidden = window.windowState() == Qt.WindowState.WindowFullScreen and not calling
        shape = Qt.CursorShape.BlankCursor if hidden else Qt.CursorShape.ArrowCursor
        if window.cursor().shape() != shape:
            window.setCursor(shape)


def look_of(speller: SpellerSettings) -> Look:
    if speller.style != "image":
        return Look(speller.style)
    if not speller.image:
        raise UserError(
            'The flash style "image" needs a picture. Choose one in the settings (speller.image).'
        )
    reader = QImageReader(speller.image)
    reader.setAutoTransform(True)
    if (image := reader.read()).isNull():
        raise UserError(
            f"The picture {speller.image} can't be shown: {reader.errorString()}. Choose a PNG or JPEG."
        )
    smooth = Qt.TransformationMode.SmoothTransformation
    return Look("image", image.scaled(IMAGE_SIZE, IMAGE_SIZE, Qt.AspectRatioMode.KeepAspectRatio, smooth))
