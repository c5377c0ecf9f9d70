"""Teaching the switch, and answering a call that it makes while the home window is up."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager

from PyQt6.QtCore import QEvent, QObject, QTimer
from PyQt6.QtGui import QGuiApplication, QWindow
from PyQt6.QtWidgets import QWidget

from acquisition.events import Call
from bci_app.config.profiles import Profile
from bci_app.config.settings import SwitchSettings, language_of
from bci_app.output.awake import StayAwake
from bci_app.ui.application import application
from bci_app.ui.outputs import DesktopOutputs
from bci_app.ui.questions import Question
from bci_app.ui.switch import DOWN, SwitchListener, input_of, listening, native_of
from bci_app.ui.translation import tr
from bci_app.ui.widgets import Status, button, label, paragraph
from bci_app.workflows.live.bell import Bell
from bci_app.workflows.own_settings import settings_of
from stimulus.qt import theme

WHAT_IT_DOES = (
    "A short press wakes the speller, or takes back the last selection. "
    "Holding it for {seconds} seconds rings the bell, even with the headset off."
)
SHARED = (
    "Other programs get it too, so there a press takes nothing back. "
    "If the switch can be set, make it a key such as F8."
)
BUTTON_TITLES = {
    "left": "The left mouse button",
    "right": "The right mouse button",
    "middle": "The middle mouse button",
    "back": "A side button of the mouse",
    "forward": "A side button of the mouse",
}


class SwitchWindow(Question):
    """While it is `learning`, the next key or button is taken for the switch. Esc is the carer's, and ends that."""

    def __init__(self, parent: QWidget | None, switch: SwitchSettings) -> None:
        self.switch = switch
        self.learning = False
        self._released = True
        self.state = Status()
        self.state.words.setObjectName("lead")
        self._note = paragraph("", "note")
        self.teach = button("Teach the switch", self._learn, "circle-dot")
        self.remove = button("Use no switch", lambda: self._take("", ""), "x")
        what = paragraph(WHAT_IT_DOES, seconds=f"{switch.hold_s:g}")
        super().__init__(parent, "The switch", "Save", what, self.state, self._note, self.teach, self.remove)
        self.resize(theme.px(640), theme.px(440))
        self._show()

    def ask(self) -> bool:
        QObject.installEventFilter(application(), self)
        try:
            return super().ask()
        finally:
            QObject.removeEventFilter(application(), self)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if not event or not isinstance(watched, QWindow) or not (name := input_of(event)):
            return False
        if self.learning and event.type() in DOWN:
            self._released = False
            if name == "key Escape":
                self._take(self.switch.input, self.switch.native)
            else:
                self._take(name, native_of(event))
        elif self._released:
            return False
        elif event.type() not in DOWN:
            # Its bounces must not press one of these buttons.
            QTimer.singleShot(300, lambda: setattr(self, "_released", True))
        return True

    def _learn(self) -> None:
        self.learning = True
        self.state.put(tr("Press the switch now."), "note")
        self._note.setText(tr("If it is a mouse button, leave the pointer over this window."))

    def _take(self, name: str, native: str) -> None:
        self.learning = False
        self.switch = self.switch.model_copy(update={"input": name, "native": native})
        self._show()

    def _show(self) -> None:
        switch = self.switch
        name = switch.input.partition(" ")[2]
        title = tr(BUTTON_TITLES[name]) if switch.is_button else tr("The key {name}", name=name)
        self.state.put(
            title if switch.input else tr("There is no switch."), "good" if switch.input else "note"
        )
        self._note.setText(tr(SHARED) if switch.reaches_applications else "")
        self.remove.setEnabled(bool(switch.input))


def teach(parent: QWidget, profile: Profile) -> str | None:
    window = SwitchWindow(parent, settings_of(profile)[0].switch)
    if not window.ask():
        return None
    profile.remember("switch", input=window.switch.input or None, native=window.switch.native or None)
    return (
        "The switch is saved. Hold it now, to try the bell." if window.switch.input else "There is no switch."
    )


@contextmanager
def standing_by(switch: SwitchSettings, on_hold: Callable[[], None]) -> Iterator[None]:
    """With a switch, the computer stays awake meanwhile: asleep, it would not ring."""
    with ExitStack() as stack:
        if switch.input:
            stack.enter_context(closing(SwitchListener(switch, on_hold, lets_clicks_by=True)))
            stack.enter_context(closing(StayAwake(QGuiApplication.platformName())))
        yield


def ring(parent: QWidget, profile: Profile) -> str | None:
    """Until the carer has come. Gives what kept the bell from sounding, if anything did."""
    settings = settings_of(profile)[0]
    language = language_of(settings)
    banner = label(language.say("calling"))
    banner.setObjectName("call")
    question = Question(parent, "{name} is calling", "Stop the bell", banner, name=profile.name)
    question.cancel.hide()
    if settings.switch.is_button:
        question.column.insertWidget(2, label(language.say("end_call")))
    with (
        listening(settings.switch, lambda: None),
        closing(DesktopOutputs(settings)) as outputs,
        closing(Bell(outputs, settings, profile.name)) as bell,
    ):
        bell.sound(Call(time.monotonic(), "person", ""))
        question.ask()
        return next(iter([*outputs.problems(), *bell.take_warnings()]), None)
