"""Shows runs in a window, with the operator view beside it."""

import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from PyQt6.QtCore import QRect, Qt
from PyQt6.QtGui import QGuiApplication, QScreen, QWindow

from acquisition.clock import VirtualClock
from acquisition.sources.playback import PlaybackSource
from bci_app.decoding.model import Model
from bci_app.decoding.recipe import Recipe
from bci_app.profiles import Profile
from bci_app.runtime.checking import SECONDS, SignalReport
from bci_app.runtime.front import FLASHING_WARNING, Stopped
from bci_app.runtime.outcome import Outcome
from bci_app.runtime.session import Session
from bci_app.runtime.sources import Rig
from bci_app.runtime.trainer import BackgroundTraining
from bci_app.settings import DisplaySettings
from bci_app.ui.application import application, spin
from bci_app.ui.shows import SpedShow, SteppedShow
from bci_app.ui.transport import Transport
from bci_app.ui.widgets import inset
from stimulus.qt.draw import draw_scene
from stimulus.qt.presenter import FrameLockedPresenter, Presenter, TimedPresenter
from stimulus.qt.vsync import frame_period
from stimulus.scene import Scene, Show

WARNING_SECONDS = 10
READING_SECONDS = 4.0
REPLAY_KEYS = "Space pauses. Left and Right change the speed. Esc stops."


class Windows:
    """A `Front`. Unless `leisurely`, it doesn't wait for messages to be read."""

    def __init__(self, display: DisplaySettings, leisurely: bool = True) -> None:
        application()
        self._display, self._leisurely = display, leisurely
        self._escaped = False
        self._screen, self._operator_area, self._area = _arrange(display)
        self._presenter: Presenter | None = None

    @property
    def presenter(self) -> Presenter:
        """Its window opens on first use."""
        if not self._presenter:
            period = frame_period(self._screen)
            self._presenter = (
                FrameLockedPresenter(draw_scene, period) if period else TimedPresenter(draw_scene)
            )
            self._presenter.escaped.connect(self._escape)
            self._open(self._presenter.window)
        return self._presenter

    def close(self) -> None:
        if self._presenter:
            self._presenter.close()

    def check(self, rig: Rig, seconds: float | None = None, before_calibration: bool = False) -> SignalReport:
        from bci_app.ui.check_window import CheckWindow

        unattended = QGuiApplication.platformName() == "offscreen" or not self._leisurely
        return CheckWindow(rig, seconds or (SECONDS if unattended else None), before_calibration).run()

    def warn_of_flashing(self, profile: Profile) -> None:
        if profile.warned_of_flashing or not self._leisurely:
            return
        for left in range(WARNING_SECONDS, 0, -1):
            hint = f"Flashing starts in {left} s. Press Esc to stop."
            self._hold(Scene(alert=f"Warning\n\n{FLASHING_WARNING}", hint=hint), 1.0)
        profile.note_warned_of_flashing()

    def run(self, session: Session, watch: float | None = None) -> Outcome:
        with closing(session), ExitStack() as stack, suppress(KeyboardInterrupt):
            presenter = self.presenter
            transport = self._transport(session, stack)
            if self._display.operator:
                self._open_operator_view(session, transport, stack)
            session.start()
            show: Show
            if isinstance(session.clock, VirtualClock):
                show = SteppedShow(session, watch or 0.0)
            else:
                show = SpedShow(session, session.clock, REPLAY_KEYS if transport else "")
            presenter.present(show)
            stack.callback(presenter.darken)
            spin(lambda: session.done or self._escaped)
        return session.outcome

    def train(self, recordings: Sequence[Path], recipe: Recipe) -> Model:
        model = None

        def trained() -> bool:
            nonlocal model
            model = model or training.poll()
            self.presenter.display(Scene(alert="Learning the response…", progress=training.progress))
            return model is not None

        with closing(BackgroundTraining(recordings, recipe)) as training:
            self._wait(trained)
        assert model
        return model

    def tell(self, message: str) -> None:
        if self._leisurely and not self._escaped:
            self._hold(Scene(alert=message), READING_SECONDS)

    def _open(self, window: QWindow) -> None:
        window.setTitle("bci-app")
        window.setScreen(self._screen)
        window.setGeometry(self._area)
        if self._display.fullscreen:
            window.setCursor(Qt.CursorShape.BlankCursor)
            window.showFullScreen()
        else:
            window.show()
        window.requestActivate()

    def _escape(self) -> None:
        self._escaped = True
        self.presenter.darken()

    def _hold(self, scene: Scene, seconds: float) -> None:
        self.presenter.display(scene)
        end = time.perf_counter() + seconds
        self._wait(lambda: time.perf_counter() >= end)

    def _wait(self, until: Callable[[], bool]) -> None:
        spin(lambda: self._escaped or until())
        if self._escaped:
            raise Stopped

    def _transport(self, session: Session, stack: ExitStack) -> Transport | None:
        if isinstance(session.clock, VirtualClock) or not isinstance(session.source, PlaybackSource):
            return None
        transport = Transport(session.clock, session.clock.speed)
        keys: dict[int, Callable[[], None]] = {
            Qt.Key.Key_Space: transport.pause.toggle,
            Qt.Key.Key_Left: lambda: transport.shift(-1),
            Qt.Key.Key_Right: lambda: transport.shift(1),
        }
        link = self.presenter.pressed.connect(lambda key: keys[key]() if key in keys else None)
        stack.callback(self.presenter.pressed.disconnect, link)
        return transport

    def _open_operator_view(self, session: Session, transport: Transport | None, stack: ExitStack) -> None:
        from bci_app.ui.operator import OperatorView

        view = OperatorView(session)
        if transport:
            view.footer.addWidget(transport)
        view.escaped.connect(self._escape)
        view.setGeometry(self._operator_area)
        view.show()
        stack.callback(view.close)
        stack.callback(self.presenter.spare_time.disconnect, self.presenter.spare_time.connect(view.refresh))


def _arrange(display: DisplaySettings) -> tuple[QScreen, QRect, QRect]:
    """The screen for the flashes, the operator view's place, and the flashes' own."""
    screen = QGuiApplication.primaryScreen()
    assert screen
    others = [other for other in QGuiApplication.screens() if other is not screen]
    area = inset(screen.availableGeometry())
    if others or not display.operator:
        return screen, inset((others or [screen])[0].availableGeometry()), area
    half = area.width() // 2
    return screen, area.adjusted(half + 6, 0, 0, 0), area.adjusted(0, 0, -half - 6, 0)
