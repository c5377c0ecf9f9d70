"""Cues known letters in the middle of the screen, each to be counted among a few other cells."""

from collections.abc import Iterator
from dataclasses import replace

from bci_app.tasks.calibration import Calibration
from bci_app.tasks.serial.briefing import STILL
from bci_app.tasks.serial.cells import around_cue
from stimulus.layout import Layout
from stimulus.scene import Centre, Scene
from stimulus.schedule import Group
from stimulus.serial import FEWEST_CELLS


class SerialCalibration(Calibration):
    INSTRUCTION = "serial_intro"

    def _cycle(self, layout: Layout) -> int:
        return FEWEST_CELLS

    def _flashes_around(self, cue: str) -> tuple[Layout, Iterator[Group]]:
        return around_cue(self._shown, cue, self._repetitions, self.timing.interval, self._random)

    def _cue_hint(self, label: str) -> str:
        return f"{self.language.say('serial_cue')}: {label}"

    def _advance(self, now: float) -> Scene:
        scene = super()._advance(now)
        current = self._current
        if not current or not current.target or current.started or now >= current.due - STILL:
            return replace(scene, centre=Centre())
        label = self._layout.labels[self._layout.items.index(current.target)]
        return replace(scene, centre=Centre(label, self.language.say("serial_cue"), "cue"))
