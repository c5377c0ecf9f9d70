"""The grid on twenty real controls of Mousepad and Chromium, with and without knowing where those are.

    python -m benchmarks.controls [PERSON ...]

The applications and their controls are real, and are read once for each screen. The person is simulated, as in
`benchmarks.grid`, straight after a short calibration. They aim at some point of the control, and know of no prior.
"""

import sys
from collections.abc import Sequence
from random import Random

from bci_app.decoding.model import Model
from bci_app.simulator.gaze import REACTION
from bci_app.simulator.grid_gaze import GridGaze
from bci_app.tasks.grid.paradigm import PARADIGM
from bci_app.tasks.mouse.pointer import DrawnPointer
from bci_app.tasks.mouse.practice import Attempt, Course, Watchers
from bci_app.tasks.mouse.task import Desk
from bci_app.tasks.paradigm import PointingRun
from benchmarks.common import print_table, sized
from benchmarks.grid import calibrated
from benchmarks.mouse import SETTINGS, TIMES, run, times
from benchmarks.people.desktop import Screen, real_screens
from stimulus.ring import Area, Point, clamp
from stimulus.zoom import Zoom

SEEDS = sized(range(800, 805), tiny=range(1))  # one for each sitting
SMALL = 4.0  # pixels across a goal, by which the person judges whether it lies in the magnified square


class Errands(Course):
    """Each goal is a control, and brings its screen with it. The `pointer` knows that screen only if it is `told`."""

    def __init__(self, screens: Sequence[Screen], pointer: DrawnPointer, told: bool, seed: int) -> None:
        random = Random(seed)
        errands = [(target, screen) for screen in screens for target in screen.targets]
        random.shuffle(errands)
        self._errands = {
            _aimed_at(target, random): (target, screen) for target, screen in errands[: sized(None, tiny=1)]
        }
        self._drawn = pointer
        self._told = told
        super().__init__(list(self._errands), SMALL)

    def follow(self, now: float, pointer: Point) -> None:
        super().follow(now, pointer)
        if self.goal and self._told:
            self._drawn.controls = self._errands[self.goal][1].controls

    def hits(self, place: Point) -> bool:
        return self.goal is not None and clamp(place, self._errands[self.goal][0]) == place


class ControlGaze(GridGaze):
    def __init__(self, errands: Errands, seed: int) -> None:
        super().__init__(REACTION, seed)
        self._errands = errands

    def _on_goal(self, zoom: Zoom) -> bool:
        return self._errands.hits(zoom.mark)


def _aimed_at(control: Area, random: Random) -> Point:
    left, top, right, bottom = control
    return random.triangular(left, right), random.triangular(top, bottom)


def aim(
    person: str, model: Model, screens: Sequence[Screen], seed: int, told: bool
) -> tuple[list[Attempt], int]:
    """With the selections that were made."""
    pointer = DrawnPointer()
    errands = Errands(screens, pointer, told, seed)
    watchers = Watchers(grid=ControlGaze(errands, seed))
    task = PARADIGM.mouse(SETTINGS, PointingRun(Desk(pointer, errands), seed, watchers))
    decisions = run(person, task, model, seed)
    return errands.attempts, sum(decision.accepted for decision in decisions)


def main() -> None:
    screens = real_screens()
    rows = []
    for person in sys.argv[1:] or ["average"]:
        models = {seed: calibrated(person, seed + 1000, short=True) for seed in SEEDS}
        for told in (True, False):
            sittings = [aim(person, model, screens, seed, told) for seed, model in models.items()]
            attempts = [attempt for each, _ in sittings for attempt in each]
            made = sum(count for _, count in sittings)
            rows.append(
                [person, "known" if told else "unknown", *times(attempts), f"{made / len(attempts):.1f}"]
            )
    print_table(["Person", "Controls", *TIMES, "Selections a target"], rows)


if __name__ == "__main__":
    main()
