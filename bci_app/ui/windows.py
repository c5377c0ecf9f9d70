"""Shows runs in a window, with the operator view beside it."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace

from PyQt6.QtCore import QObject, Qt, pyqtBoundSignal, pyqtSignal
from PyQt6.QtGui import QGuiApplication

from acquisition.clock import VirtualClock
from acquisition.errors import UserError
from acquisition.sources.playback import PlaybackSource
from bci_app.config.profiles import Profile
from bci_app.config.settings import Settings, language_of
from bci_app.output.awake import StayAwake
from bci_app.output.own_escapes import OWN_KEYS
from bci_app.runtime.background import Background, Work
from bci_app.runtime.outcome import Outcome
from bci_app.runtime.session import Session
from bci_app.tasks.base import FlashingTask
from bci_app.tasks.sitting.alarm import Alarm
from bci_app.tasks.sitting.causes import CALLED, ENDED
from bci_app.tasks.sitting.stage import Stage
from bci_app.ui.application import application, in_thread, spin
from bci_app.ui.outputs import DesktopOutputs
from bci_app.ui.presenting.cover import CoverWatch
from bci_app.ui.presenting.listener_view import ListenerView, for_listener
from bci_app.ui.presenting.placement import NO_FOCUS
from bci_app.ui.presenting.shows import VirtualClockShow, WallClockShow
from bci_app.ui.presenting.stop_key import ECHO_IN_WINDOW, StopKey
from bci_app.ui.presenting.transport import STEP, Transport
from bci_app.ui.presenting.window import StimulusWindow
from bci_app.ui.switch import listening
from bci_app.ui.translation import use_language
from bci_app.workflows.check import SECONDS, SignalReport
from bci_app.workflows.live.connection import Connection
from bci_app.workflows.live.interfaces import Result, Stopped
from bci_app.workflows.oddball import ErpMonitor
from stimulus.qt.presenter import Presenter
from stimulus.scene import Scene, Show

WARNING_SECONDS = 10
INSTRUCTION_SECONDS = 12
READING_SECONDS = 4.0


class Windows(QObject):
    """A `Display`. Unless `leisurely`, it doesn't wait for messages to be read.

    `saw_private` is whether a run has ended in private, so that its text is not for showing afterwards.
    """

    carer_came = pyqtSignal(arguments=[])

    def __init__(self, settings: Settings, leisurely: bool = True) -> None:
        application()
        super().__init__()
        self._settings = settings
        self._leisurely = leisurely
        self._language = language_of(settings)
        use_language(self._language)
        self._escaped = False
        self.saw_private = False
        self._stop = StopKey(self._escape, self._escape_answers)
        self._window = StimulusWindow(settings, self._stop, lambda: self.outputs.clicked)
        self._window.closed.connect(self._closed)
        self._window.clicked.connect(self._answer)
        self._window.pressed.connect(self._pressed)
        self._running: Session | None = None
        self._alarm: Alarm | None = None
        self._listener: ListenerView | None = None
        self._while_attending = ExitStack()
        self._awake = StayAwake(QGuiApplication.platformName())
        self.outputs: DesktopOutputs = DesktopOutputs(settings)
        self.escape_pressed = self._stop.escaped

    @property
    def presenter(self) -> Presenter:
        return self._window.presenter

    def close(self) -> None:
        self._window.close()
        if self._listener:
            self._listener.close()
        self._awake.close()
        self.outputs.close()

    def wait_for(self, call: Callable[[], Result]) -> Result:
        return in_thread(call)

    def check(self, connection: Connection, seconds: float | None = None, before: str = "") -> SignalReport:
        from bci_app.ui.check_window import CheckWindow

        limit = seconds or (SECONDS if self._unattended else None)
        return CheckWindow(connection, limit, before, self._alarm, self._bell_hint).run()

    @contextmanager
    def attending(self, alarm: Alarm) -> Iterator[None]:
        self._alarm = alarm
        with self._while_attending:
            self._while_attending.callback(setattr, self, "_alarm", None)
            switch = listening(self._settings.switch, lambda: alarm.raise_cause(CALLED))
            self._while_attending.enter_context(switch).pressed.connect(self._switch_pressed)
            yield
            self._see_call_out(alarm)

    def _see_call_out(self, alarm: Alarm) -> None:
        """An exercise may come to its end while the person calls, and that must not end their call."""
        if alarm.ringing and alarm.ringing.name == CALLED and not self._escaped and not self._unattended:
            say = self._language.say
            self._window.display(Scene(alert=say("calling"), hint=say("click_ends_call")))
            spin(lambda: self._escaped or not alarm.ringing)

    def summon_carer(self, message: str) -> None:
        if not (alarm := self._alarm) or self._escaped or self._unattended:
            return
        alarm.raise_cause(ENDED, message)
        say = self._language.say
        self._window.display(Scene(alert=f"{say('calling')}\n\n{message}", hint=say("click_ends_call")))
        spin(lambda: self._escaped or not alarm.ringing)

    def warn_of_flashing(self, profile: Profile) -> None:
        if profile.warned_of_flashing or not self._leisurely:
            return
        say = self._language.say
        with self._stop.listening():
            for left in range(WARNING_SECONDS, 0, -1):
                hint = f"{say('starts_in', seconds=left)} {self._window.how_to_stop()}"
                self._hold(Scene(alert=f"{say('warning')}\n\n{say('flashing')}", hint=hint), 1.0)
        profile.note_warned_of_flashing()

    def instruct(self, scene: Scene) -> None:
        if self._unattended:
            return
        with suppress(UserError):  # It can still be read.
            self.outputs.speak(scene.instruction)
        say = self._language.say
        with self._stop.listening():
            for left in range(INSTRUCTION_SECONDS, 0, -1):
                hint = f"{say('starts_in', seconds=left)} {self._window.how_to_stop()}"
                self._hold(replace(scene, hint=hint), 1.0)

    def run(self, session: Session, watch: float | None = None) -> Outcome:
        with closing(session), ExitStack() as stack, suppress(KeyboardInterrupt):
            # In a sitting, one run leads to another by itself. An Esc in between must stop that too.
            lasting = self._while_attending if self._alarm else stack
            lasting.enter_context(self._stop.listening())
            self._running = session
            stack.callback(setattr, self, "_running", None)
            _ = self._window.period  # measured before the task's time runs
            transport = self._transport(session, stack)
            if self._settings.display.operator:
                self._open_operator_view(session, transport, stack)
            if self._settings.display.listener:
                self._serve_listener(session, stack)
            session.start()
            show: Show
            if isinstance(session.clock, VirtualClock):
                show = VirtualClockShow(session, watch or 0.0, self._language)
            else:
                show = WallClockShow(session, session.clock, lambda: self._keys_hint(session, transport))
            stack.callback(self._window.darken)
            self._window.present(show, session.scene())
            # Another program's flashes, a replay's and tones need no sight of this window.
            if isinstance(show, WallClockShow) and isinstance(session.task, FlashingTask | Stage):
                self._watch_for_cover(session, stack)
            spin(lambda: session.done or self._escaped)
        self.saw_private |= session.task.private
        return session.outcome

    def compute(self, title: str, work: Work[Result]) -> Result:
        def finished() -> bool:
            self._window.display(
                Scene(alert=f"{title}…", progress=background.progress, hint=self._bell_hint())
            )
            return background.poll() is not None

        with closing(Background(work)) as background:
            # Esc doesn't cut this short: nothing flashes, and the calibration's minutes would be lost.
            spin(finished)
            result = background.poll()
        assert result is not None
        return result

    def tell(self, message: str) -> None:
        if self._leisurely and not self._escaped:
            self._hold(Scene(alert=message), READING_SECONDS)

    def take_break(self, seconds: float) -> None:
        say = self._language.say
        with self._stop.listening():
            for left in range(round(seconds), 0, -1):
                hint = f"{say('starts_in', seconds=left)} {self._window.how_to_stop()}"
                self._hold(Scene(alert=say("break"), progress=1 - left / seconds, hint=hint), 1.0)

    @property
    def _unattended(self) -> bool:
        return QGuiApplication.platformName() == "offscreen" or not self._leisurely

    @property
    def _ringing(self) -> bool:
        return self._alarm is not None and self._alarm.ringing is not None

    def _bell_hint(self) -> str:
        if self._alarm and self._ringing:
            say = self._language.say
            return f"{self._alarm.words or say('calling') + '.'} {say('click_ends_call')}"
        return ""

    def _keys_hint(self, session: Session, transport: Transport | None) -> str:
        if not transport:
            watched = (
                self._language.say("simulated") if session.source.info.simulated and not self._ringing else ""
            )
            return f"{watched} {self._how_to_stop(session)}".strip()
        return f"{transport.reading()}   {self._language.say('replay_keys')} {self._how_to_stop(session)}"

    def _how_to_stop(self, session: Session) -> str:
        """Whoever comes to the bell is told only how to stop that."""
        return "" if self._ringing else self._window.how_to_stop(session.task.way_back)

    def _pressed(self, key: int) -> None:
        if not OWN_KEYS.since(time.monotonic() - ECHO_IN_WINDOW):
            self._answer()

    def _switch_pressed(self) -> None:
        if self._running:
            self._running.press()

    def _answer(self) -> None:
        self.carer_came.emit()
        if self._running:
            self._running.acknowledge()
        elif self._alarm:
            self._alarm.answer()

    def _escape_answers(self) -> bool:
        ringing = self._ringing
        if ringing:
            self._answer()
        return ringing

    def _closed(self) -> None:
        if self._running and self._running.task.way_back:
            self._running.task.go_back(self._running.clock.now())
        else:
            self._stop.stopped.emit()

    def _escape(self) -> None:
        self._escaped = True
        self._window.darken()

    def _hold(self, scene: Scene, seconds: float) -> None:
        self._window.display(replace(scene, hint=self._bell_hint() or scene.hint))
        end = time.perf_counter() + seconds
        self._wait(lambda: time.perf_counter() >= end)

    def _wait(self, until: Callable[[], bool]) -> None:
        spin(lambda: self._escaped or until())
        if self._escaped:
            raise Stopped

    def _watch_for_cover(self, session: Session, stack: ExitStack) -> None:
        watches: list[CoverWatch] = []

        def watch() -> None:
            if watches:
                watches.pop().release()
            overlay = self._window.placement.overlay
            # Only Windows puts anything above an overlay.
            if not overlay or QGuiApplication.platformName() == "windows":
                reason = self._language.say("covered")
                watches.append(CoverWatch(self.presenter.window, session.hold, reason, overlay))

        stack.callback(lambda: watches.pop().close() if watches else None)
        _connect(stack, self._window.moved, watch)
        watch()

    def _transport(self, session: Session, stack: ExitStack) -> Transport | None:
        if isinstance(session.clock, VirtualClock) or not isinstance(session.source, PlaybackSource):
            return None
        if not session.source.playhead:
            return None
        transport = Transport(session.clock, session.source.playhead)
        keys: dict[int, Callable[[], None]] = {
            Qt.Key.Key_Space: transport.pause.toggle,
            Qt.Key.Key_Left: lambda: transport.shift(-1),
            Qt.Key.Key_Right: lambda: transport.shift(1),
            Qt.Key.Key_PageUp: lambda: transport.skip(-STEP),
            Qt.Key.Key_PageDown: lambda: transport.skip(STEP),
            Qt.Key.Key_Home: lambda: transport.skip(-math.inf),
        }
        _connect(stack, self._window.pressed, lambda key: keys[key]() if key in keys else None)
        return transport

    def _serve_listener(self, session: Session, stack: ExitStack) -> None:
        view = self._listener or ListenerView(self._language)
        self._listener = view
        view.place_on(self._window.second_screen)
        _connect(stack, self._window.moved, lambda: view.place_on(self._window.second_screen))
        _connect(
            stack,
            self._window.spare_time,
            lambda: view.display(for_listener(self.presenter.scene, session.task.private)),
        )

    def _open_operator_view(self, session: Session, transport: Transport | None, stack: ExitStack) -> None:
        from bci_app.ui.plots.erp_view import ErpView
        from bci_app.ui.plots.operator import OperatorView

        monitor = next((sink for sink in session.sinks if isinstance(sink, ErpMonitor)), None)
        view = ErpView(session, monitor) if monitor else OperatorView(session)
        if transport:
            view.footer.addWidget(transport)
        view.escaped.connect(self._stop.pressed_here)

        def make_way() -> None:
            view.setGeometry(self._window.operator_area)
            # Or the focus that the person's window gives up would come here, and their typing with it.
            if handle := view.windowHandle():
                handle.setFlag(NO_FOCUS, self._window.placement.place != "own")

        view.winId()
        make_way()
        view.show()
        stack.callback(view.close)
        _connect(stack, self._window.moved, make_way)
        _connect(stack, self._window.spare_time, view.refresh)


def _connect(stack: ExitStack, signal: pyqtBoundSignal, slot: Callable[..., object]) -> None:
    stack.callback(signal.disconnect, signal.connect(slot))
