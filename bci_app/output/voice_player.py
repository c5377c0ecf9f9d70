"""The process behind `Speech`. Its argument chooses the voice, and each order is a sentence or a recording.

It ends when the voice fails, and when the system has another sound device: a voice stays with its first.
"""

import json
import os
import sys
import time
from typing import TYPE_CHECKING, Any

from PyQt6.QtCore import QCoreApplication

from acquisition.errors import UserError
from bci_app.output.player_link import Link
from bci_app.output.voice import MISSING, Voice

if TYPE_CHECKING:
    from bci_app.output.sample_player import Rendering

SPEAKING_TICK = 0.02  # seconds between two looks at the voice, while it speaks
SILENT_TICK = 0.5  # seconds between two looks, while it doesn't
# A sentence that takes longer than the slowest voice would need has stuck.
PATIENCE = 10.0  # seconds for any sentence
PATIENCE_A_CHARACTER = 0.5  # seconds more for each of its characters


class Speaker:
    """A natural voice that fails just ends the process. `Speech` then starts one with the system's voice."""

    def __init__(self, link: Link, choice: dict[str, Any]) -> None:
        self._link = link
        self._natural: Rendering | None = None
        self._system: Voice | None = None
        self.remark: str | None = None
        if choice["model"] or choice["has_recordings"]:
            from bci_app.output import sample_player

            self._samples = sample_player
        if choice["model"]:
            self._natural = self._samples.Rendering(choice["model"], choice["system"]["rate"])
            return
        try:
            self._system = Voice(**choice["system"])
            self.remark = self._system.problem
        except UserError as error:
            self.remark = str(error)
            if not choice["has_recordings"]:
                link.end(self.remark)

    @property
    def tick(self) -> float:
        return SPEAKING_TICK if self._natural and self._natural.preparing else SILENT_TICK

    def watch(self) -> None:
        self._link.alive()
        QCoreApplication.processEvents()
        if self._system and self._system.lost():
            self._link.fail()

    def prepare(self, phrases: list[str]) -> None:
        """Renders one more of them, if it is free to."""
        if self._natural:
            self._natural.prepare(phrases)

    def say(self, text: str, recording: str | None, volume: float) -> None:
        """Returns once it has been said."""
        deadline = time.monotonic() + PATIENCE + PATIENCE_A_CHARACTER * len(text)

        def wait() -> None:
            time.sleep(SPEAKING_TICK / 4)
            self.watch()
            if time.monotonic() > deadline:
                self._link.fail()

        if recording and (sound := self._samples.read_recording(recording)):
            deadline += sound.seconds
            self._samples.play([sound], volume, wait)
        elif self._natural:
            self._samples.play(self._natural.sounds(text, wait), volume, wait)
        elif self._system:
            self._system.set_volume(volume)
            self._system.say(text)
            while self._system.busy:
                wait()
        else:
            self._link.end(self.remark)


def main() -> None:
    link = Link()
    # macOS's voices report through its own event loop, which Qt otherwise runs only with windows.
    os.environ["QT_EVENT_DISPATCHER_CORE_FOUNDATION"] = "1"
    _application = QCoreApplication([])
    try:
        from PyQt6.QtMultimedia import QMediaDevices

        from stimulus.qt.sink import NO_DEVICE, SoundError, is_stand_in
    except ImportError:
        link.end(MISSING)
    device = QMediaDevices.defaultAudioOutput()
    # With no device at all it is still worth trying, since a voice may know ways to one that Qt doesn't.
    if is_stand_in(device):
        link.end(f"Nothing can be spoken. {NO_DEVICE}")
    speaker = Speaker(link, json.loads(sys.argv[1]))
    link.listen()
    link.tell(ready=True, problem=None, remark=speaker.remark)
    while True:
        order = link.order(speaker.tick)
        speaker.watch()
        if device != QMediaDevices.defaultAudioOutput():
            link.end(None)
        if "say" not in order:
            speaker.prepare(order.get("phrases", []))
            continue
        try:
            speaker.say(order["say"], order["recording"], order["volume"])
        except SoundError as error:
            link.end(f"Nothing can be spoken. {error}")
        link.tell(said=True)


if __name__ == "__main__":
    try:
        main()
    finally:
        os._exit(1)  # Or a thread that has stuck in a voice would keep it alive.
