"""Teaching the switch, and answering a call that it makes while the home window is up."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager

from PyQt6.QtCore import QEvent, QObject, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QGuiApplication, QKeyEvent, QMouseEvent, QWindow
from PyQt6.QtWidgets import QPushButton, QWidget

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
    "This one works, except for taking back what was typed into other programs. "
    "A switch that sends F8 can do that too."
)
BOUNCE = 300  # milliseconds


class SwitchWindow(Question):
    """While it is `learning`, the next key or button is taken for the switch, but for Esc and a click on a button.

    It is then `deaf` until that has been let go, and afterwards says what each try was.
    """

    _held = pyqtSignal(arguments=[])

    def __init__(self, parent: QWidget | None, switch: SwitchSettings) -> None:
        self.switch = switch
        self.learning = not switch.input
        self.deaf = False
        self._listener: SwitchListener | None = None
        self.state = Status()
        self.trial = label(wrap=True)
        self._note = paragraph("", "note")
        self.state.words.setObjectName("lead")
        self.trial.setObjectName("lead")
        self.teach = button("Set up another switch", self._learn, "circle-dot")
        self.remove = button("Use no switch", lambda: self._take("", ""), "x")
        what = paragraph(WHAT_IT_DOES, seconds=f"{switch.hold_s:g}")
        super().__init__(
            parent, "The switch", "Save", what, self.state, self.trial, self._note, self.teach, self.remove
        )
        self._held.connect(lambda: self.trial.setText(tr("That was a hold, which will ring the bell.")))
        self.resize(theme.px(680), theme.px(480))
        self._show()

    def ask(self) -> bool:
        QObject.installEventFilter(application(), self)
        self._listen(True)
        try:
            return super().ask()
        finally:
            self._listen(False)
            QObject.removeEventFilter(application(), self)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if not event or not isinstance(watched, QWindow) or not (name := input_of(event)):
            return False
        if self.deaf:
            if event.type() not in DOWN and not (isinstance(event, QKeyEvent) and event.isAutoRepeat()):
                QTimer.singleShot(BOUNCE, self._hear_again)
            return True
        if not self.learning or event.type() not in DOWN or self._is_on_a_button(event):
            return False
        self.deaf = True
        if name == "key Escape":
            self._take(self.switch.input, self.switch.native)
        else:
            self._take(name, native_of(event))
        return True

    def _is_on_a_button(self, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent) or event.button() != Qt.MouseButton.LeftButton:
            return False
        return isinstance(self.childAt(event.position().toPoint()), QPushButton)

    def _hear_again(self) -> None:
        self.deaf = False
        self._listen(self.isVisible())

    def _listen(self, on: bool) -> None:
        if self._listener:
            self._listener.close()
            self._listener = None
        if on and not self.learning:
            self._listener = SwitchListener(self.switch, self._held.emit, lets_clicks_by=True)
            self._listener.pressed.connect(lambda: self.trial.setText(tr("That was a short press.")))

    def _learn(self) -> None:
        self.learning = True
        self._listen(False)
        self._show()

    def _take(self, name: str, native: str) -> None:
        self.learning = False
        self.switch = self.switch.model_copy(update={"input": name, "native": native})
        self._listen(False)
        self._show()

    def _show(self) -> None:
        switch = self.switch
        note = SHARED if switch.reaches_applications else ""
        if self.learning:
            self.state.put(tr("Press the switch now."), "note")
            note = "If it acts as a mouse button, point at an empty part of this window first."
        elif not switch.input:
            self.state.put(tr("There is no switch."), "note")
        elif switch.is_button:
            self.state.put(tr("Switch found: a mouse button."), "good")
        else:
            self.state.put(tr("Switch found: the {name} key.", name=switch.input.partition(" ")[2]), "good")
        self.trial.setText(tr("Try it now.") if switch.input and not self.learning else "")
        self._note.setText(tr(note))
        self.teach.setEnabled(not self.learning)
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
