"""Opens the sound device, and puts its failures into plain words."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from typing import TYPE_CHECKING

from acquisition.errors import UserError
from bci_app.config.settings import Settings
from bci_app.output.chimes import Chimes
from stimulus.stream import Sounds

if TYPE_CHECKING:
    from stimulus.qt.speaker import Speaker


class SoundOutputs:
    """The outputs that need no window. The device is left alone until a sound is wanted."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._volume = settings, settings.output.volume
        self._chimes: Chimes | None = None

    def speaker(self, sounds: Sounds) -> AbstractContextManager["Speaker"]:
        return open_speaker(sounds)

    def prepare_sound(self) -> str | None:
        return self._open_chimes().problem()

    def click(self) -> None:
        self._open_chimes().click()

    def ring(self, on: bool) -> None:
        if on or self._chimes:
            self._open_chimes().ring(on)

    def set_volume(self, volume: float) -> None:
        self._volume = volume
        if self._chimes:
            self._chimes.set_volume(volume)

    def close(self) -> None:
        if self._chimes:
            self._chimes.close()
            self._chimes = None

    def _open_chimes(self) -> Chimes:
        self._chimes = self._chimes or Chimes(self._volume, self._settings.call.volume)
        return self._chimes


@contextmanager
def open_speaker(sounds: Sounds) -> Iterator["Speaker"]:
    try:
        from stimulus.qt.speaker import SoundError, Speaker
    except ImportError:
        raise UserError(
            "There is no sound, because Qt lacks a library. `bci doctor` says how to install it."
        ) from None
    try:
        with closing(Speaker(sounds)) as speaker:
            yield speaker
    except SoundError as error:
        raise UserError(str(error)) from None
