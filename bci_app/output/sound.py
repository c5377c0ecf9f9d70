"""Opens the sound device, and puts its failures into plain words."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

from acquisition.errors import UserError

if TYPE_CHECKING:
    from stimulus.qt.speaker import Speaker


@contextmanager
def open_speaker(volume: float) -> Iterator["Speaker"]:
    try:
        from stimulus.qt.speaker import SoundError, Speaker
    except ImportError:
        raise UserError(
            "There is no sound, because Qt lacks a library. `bci doctor` says how to install it."
        ) from None
    try:
        with closing(Speaker(volume)) as speaker:
            yield speaker
    except SoundError as error:
        raise UserError(str(error)) from None
