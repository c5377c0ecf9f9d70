"""Flashes a white square for a photodiode."""

from dataclasses import replace

from bci_app.tasks.calibration import Calibration
from bci_app.tasks.presentation import Timing
from stimulus.layout import Layout
from stimulus.scene import Scene

# Under two flashes a second, at an interval that keeps step with neither the mains nor the samples.
TIMING = Timing(flash=0.25, interval=0.6137)
SQUARE = Layout(("square",), 1)


class TimingProbe(Calibration):
    def __init__(self, flashes: int) -> None:
        super().__init__(SQUARE, [SQUARE.items], flashes, 0, TIMING, lambda layout, random: [layout.items])

    def _scene(self) -> Scene:
        return replace(super()._scene(), kind="patch", text=None, hint="Keep the photodiode on the square.")
