"""The outputs of a computer with a desktop."""

from contextlib import AbstractContextManager, closing
from functools import partial

from PyQt6.QtGui import QGuiApplication

from acquisition.errors import UserError
from bci_app.config.settings import Settings
from bci_app.output import permission
from bci_app.output.pointer import SystemPointer
from bci_app.output.sound import SoundOutputs
from bci_app.output.speech import Speech
from bci_app.tasks.mouse.pointer import Pointer
from stimulus.ring import Point


class DesktopOutputs(SoundOutputs):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._speech: Speech | None = None
        self.clicked: Point | None = None

    def pointer(self) -> AbstractContextManager[Pointer]:
        note = partial(setattr, self, "clicked")
        if permission.under_wayland():
            from bci_app.output.wayland_pointer import WaylandPointer

            return closing(WaylandPointer(note))
        return closing(SystemPointer(note))

    def limits(self) -> list[str]:
        return permission.limits()

    def obstruction(self) -> permission.Obstruction | None:
        return permission.obstruction()

    def prepare_speech(self) -> str | None:
        try:
            speech = self._open_speech()
        except UserError as error:
            return str(error)
        return speech.check() or speech.remark

    def speak(self, text: str) -> None:
        """Raises `UserError` while the voice is out. The text is still said if that comes back soon."""
        speech = self._open_speech()
        speech.say(text)
        if problem := speech.problem():
            raise UserError(problem)

    def problems(self) -> list[str]:
        problems = super().problems()
        if self._speech and (problem := self._speech.problem() or self._speech.loss()):
            problems.append(problem)
        if self._speech and self._speech.fallback:
            problems.append(self._speech.fallback)
        return problems

    def copy(self, text: str) -> None:
        if clipboard := QGuiApplication.clipboard():
            clipboard.setText(text)

    def set_volume(self, volume: float) -> None:
        super().set_volume(volume)
        if self._speech:
            self._speech.set_volume(volume)

    def close(self) -> None:
        super().close()
        if self._speech:
            self._speech.close()
            self._speech = None

    def _open_speech(self) -> Speech:
        with self._lock:
            self._speech = self._speech or Speech(self._settings, self._volume)
            return self._speech
