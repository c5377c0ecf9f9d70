"""What the kiosk shows while the program is away."""

import re
from collections.abc import Callable
from contextlib import closing
from functools import partial

from PyQt6.QtCore import QEvent, QObject
from PyQt6.QtGui import QGuiApplication

from bci_app.config.profiles import Profile
from bci_app.config.settings import Settings, language_of
from bci_app.output.awake import StayAwake
from bci_app.output.screens import ScreenWatch
from bci_app.ui.application import application, spin
from bci_app.ui.outputs import DesktopOutputs
from bci_app.ui.presenting.placement import Screens
from bci_app.ui.presenting.stop_key import Escape
from bci_app.ui.switch import SwitchListener
from bci_app.ui.translation import use_language
from bci_app.ui.wording import for_window
from bci_app.workflows.kiosk.supervisor import START, Supervisor
from bci_app.workflows.own_settings import settings_of
from stimulus.qt.draw import draw_scene
from stimulus.qt.look import Look
from stimulus.qt.presenter import TimedPresenter
from stimulus.scene import Scene


class KioskWindow(QObject):
    """A supervisor's `Screen`."""

    def __init__(self, settings: Settings) -> None:
        application()
        super().__init__()
        self.outputs = DesktopOutputs(settings)
        self._language = language_of(settings)
        use_language(self._language)
        self._display = settings.display
        self._awake = StayAwake(QGuiApplication.platformName())
        self._presenter: TimedPresenter | None = None
        self._escaped = False
        self._touched = False
        self._held = False
        self._switch = SwitchListener(settings.switch, lambda: setattr(self, "_held", True))
        self._ringing = False
        self._escape_key = Escape(lambda: self._ringing)
        self._screens = Screens(settings.display, lambda: None)
        self._watch = ScreenWatch()
        # The next `show` opens a window that suits the screens as they have become.
        self._watch.settled.connect(self.hide)

    def show(self, cause: str, ringing: bool, held: bool) -> None:
        say = self._language.say
        presenter = self._presenter or self._open()
        cause = for_window(cause)
        # Advice about commands and flags is for the terminal, which gets it too.
        cause = " ".join(each for each in re.split(r"(?<=\.)\s+", cause) if not re.search(r" --\w|`", each))
        if held:
            step = "" if ringing else say("try_again")
        else:
            step = say("restarting" if cause else "starting")
        parts = (say("calling") if ringing else "", cause, step)
        hint = say("end_call" if ringing else "esc_stops")
        self._ringing = ringing
        presenter.display(Scene(alert="\n\n".join(filter(None, parts)), hint=hint))
        if not presenter.window.isVisible():
            if self._display.fullscreen:
                presenter.window.showFullScreen()
            else:
                presenter.window.show()
            presenter.window.requestActivate()

    def hide(self) -> None:
        if self._presenter:
            self._presenter.close()
            self._presenter = None

    def run(self, step: Callable[[], bool], acknowledge: Callable[[], None]) -> None:
        def done() -> bool:
            if self._touched:
                self._touched = False
                acknowledge()
            self._escaped = self._escaped or step()
            return self._escaped

        spin(done, 0.1)

    def take_call(self) -> bool:
        held = self._held
        if held:
            self._held = False
        return held

    def close(self) -> None:
        self._switch.close()
        self._watch.close()
        self.hide()
        self._awake.close()
        self.outputs.close()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if event and event.type() in (QEvent.Type.KeyPress, QEvent.Type.MouseButtonPress):
            self._touched = True
        return False

    def _open(self) -> TimedPresenter:
        self._presenter = TimedPresenter(partial(draw_scene, Look()))
        self._presenter.escaped.connect(self._escape)
        window = self._presenter.window
        QObject.installEventFilter(window, self)
        window.setTitle("bci-app kiosk")
        window.setGeometry(self._screens.screen.availableGeometry())
        return self._presenter

    def _escape(self) -> None:
        self._escaped |= self._escape_key.stops()


def start_kiosk(profile: Profile) -> str:
    """For the home window. It returns when the carer has stopped it, with the words to show."""
    settings = settings_of(profile)[0]
    with closing(KioskWindow(settings)) as window:
        command = [*START, f"--user={profile.name}"]
        supervisor = Supervisor(command, settings, profile, window)
        supervisor.run()
    return supervisor.summary()
