"""Hears the person's switch, which reaches the computer as a key or a mouse button."""

import time
from collections.abc import Callable, Generator
from contextlib import closing

from PyQt6.QtCore import QEvent, QObject, Qt, pyqtSignal
from PyQt6.QtGui import QGuiApplication, QKeyEvent, QMouseEvent, QWindow

from bci_app.config.settings import SwitchSettings
from bci_app.output.own_escapes import OWN_CLICKS, OWN_KEYS
from bci_app.output.repeater import Repeater
from bci_app.output.system import Desktop, open_desktop
from bci_app.tasks.sitting.switch import Gesture, Switch
from bci_app.ui.application import application
from bci_app.ui.presenting.stop_button import TITLE as STOP_BUTTON

INTERVAL = 0.015  # seconds
ECHO = 0.1  # seconds for which a key or click of our own may still show
BUTTONS = {
    Qt.MouseButton.LeftButton: "left",
    Qt.MouseButton.RightButton: "right",
    Qt.MouseButton.MiddleButton: "middle",
    Qt.MouseButton.BackButton: "back",
    Qt.MouseButton.ForwardButton: "forward",
}
DOWN = (QEvent.Type.KeyPress, QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick)
UP = (QEvent.Type.KeyRelease, QEvent.Type.MouseButtonRelease)
KEY_NAMES: dict[int, str] = {int(key.value): key.name.removeprefix("Key_") for key in Qt.Key}


def input_of(event: QEvent) -> str:
    """As the settings name it, such as "key Space" or "button right". Empty for any other event."""
    if event.type() not in (*DOWN, *UP):
        return ""
    if isinstance(event, QKeyEvent):
        return f"key {KEY_NAMES.get(event.key(), event.key())}"
    if isinstance(event, QMouseEvent) and event.button() in BUTTONS:
        return f"button {BUTTONS[event.button()]}"
    return ""


def native_of(event: QEvent) -> str:
    """This system's own number for a key, by which it can be asked for whichever window has the focus."""
    if not isinstance(event, QKeyEvent):
        return ""
    platform = QGuiApplication.platformName()
    return f"{platform} {event.nativeScanCode() if platform == 'xcb' else event.nativeVirtualKey()}"


class SwitchListener(QObject):
    """`on_hold` is called from a thread of its own, so that the bell rings when the window has stalled too.

    Our windows never get the switch's events, or it would answer its own call. With `lets_clicks_by` they still
    get a button's, since the carer needs the mouse there.
    """

    pressed = pyqtSignal(arguments=[])

    def __init__(
        self, settings: SwitchSettings, on_hold: Callable[[], None], lets_clicks_by: bool = False
    ) -> None:
        super().__init__()
        self._settings = settings
        self._on_hold = on_hold
        self._swallows = not (lets_clicks_by and settings.is_button)
        self._down_here = False
        self._repeater: Repeater | None = None
        if settings.input:
            QObject.installEventFilter(application(), self)
            desktop = open_desktop(QGuiApplication.platformName())
            self._repeater = Repeater("switch", self._listen(desktop, self._question(desktop)), INTERVAL)

    def close(self) -> None:
        if self._repeater:
            QObject.removeEventFilter(application(), self)
            self._repeater.close()
            self._repeater = None

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if not event or not isinstance(watched, QWindow):
            return False
        if event.type() == QEvent.Type.FocusOut:
            self._down_here = False  # Its release will go to another window.
        if input_of(event) != self._settings.input or watched.title() == STOP_BUTTON:
            return False
        if not (isinstance(event, QKeyEvent) and event.isAutoRepeat()):
            self._down_here = event.type() in DOWN
        return self._swallows

    def _question(self, desktop: Desktop | None) -> Callable[[], bool]:
        """Whether it is down: by the system's word where that is given, and else by our own windows' events."""
        name = self._settings.input.partition(" ")[2]
        platform, _, number = self._settings.native.partition(" ")
        if desktop and desktop.hears_switch(name if self._settings.is_button else None):
            if self._settings.is_button:
                return lambda: desktop.button_down(name)
            if platform == QGuiApplication.platformName() and number.isdecimal():
                return lambda: desktop.key_down(int(number))
        return lambda: self._down_here

    def _listen(self, desktop: Desktop | None, is_down: Callable[[], bool]) -> Generator[None, None, None]:
        switch = Switch(self._settings)
        own = OWN_CLICKS if self._settings.is_button else OWN_KEYS
        try:
            while True:
                now = time.monotonic()
                gesture = switch.note(is_down() and not own.since(now - ECHO), now)
                if gesture is Gesture.HOLD:
                    self._on_hold()
                elif gesture:
                    self.pressed.emit()
                yield
        finally:
            if desktop:
                desktop.close()


def listening(settings: SwitchSettings, on_hold: Callable[[], None]) -> closing[SwitchListener]:
    return closing(SwitchListener(settings, on_hold))
