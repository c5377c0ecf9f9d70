"""The calibration on the ring."""

from dataclasses import replace

from bci_app.tasks.calibration import Calibration
from bci_app.tasks.speller.items import CALL, label_of, replace_cell
from stimulus.layout import Layout
from stimulus.ring import DIRECTIONS
from stimulus.scene import Scene


class RingCalibration(Calibration):
    """Each of its words is a round of all eight directions."""

    INSTRUCTION = "circle"

    def _shorten(self) -> None:
        """Twice the cues at half the length, so that the first minute still holds every direction."""
        self._repetitions = max(self._repetitions // 2, 1)
        self._flashes = self._repetitions * len(DIRECTIONS)
        self._words = [*self._words, *self._words]
        super()._shorten()

    def _with_call(self, cue: str) -> Layout:
        """Across from the cue, where it is least likely to be taken for it."""
        across = DIRECTIONS[DIRECTIONS.index(cue) - len(DIRECTIONS) // 2]
        return replace_cell(self._layout, across, CALL, label_of(CALL, self.language))

    def _scene(self) -> Scene:
        scene = super()._scene()
        hint = self.language.say("circle")
        return replace(
            scene, kind="ring", text=None, hint=hint, tone=self._current.tone if self._current else 0
        )
