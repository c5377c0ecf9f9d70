"""The mouse's grid in closed loop, on targets of 24 px. Every figure is simulated.

    python -m benchmarks.grid [PERSON ...] [--goals N] [--seed N] [--reaction SECONDS] [--idle N]
                              [--walk-off N] [--sittings N] [--short]

A person is as in `benchmarks.mouse`. Each sitting has its own speller model, from a full calibration or a short one.
"""

import argparse
import tempfile
from pathlib import Path

from acquisition.files.read import read_recording
from bci_app.decoding.model import Model
from bci_app.decoding.training.train import train
from bci_app.simulator.gaze import REACTION
from bci_app.simulator.grid_gaze import GridGaze
from bci_app.tasks.grid.paradigm import PARADIGM
from bci_app.tasks.mouse.pointer import CLICK, DrawnPointer
from bci_app.tasks.mouse.practice import Course, Watchers, random_goals
from bci_app.tasks.mouse.task import Desk
from bci_app.tasks.paradigm import PointingRun
from bci_app.tasks.speller.paradigm import calibration_task
from bci_app.workflows.advisor import advising
from benchmarks.common import print_table, sized
from benchmarks.mouse import IDLE_SECONDS, SETTINGS, TIMES, people, run, times
from benchmarks.tasks import grid_task

SIZE = 24
AWAY = 30  # seconds


def calibrated(person: str, seed: int, short: bool) -> Model:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "run.xdf"
        with advising(path, SETTINGS, in_place=True) as advisor:
            task = calibration_task(SETTINGS, seed, advisor if short else None)
            run(person, task, None, seed, path=path, paradigm="speller")
        return train([read_recording(path)], SETTINGS.decoder)


def aim(person: str, models: dict[int, Model], goals: int, reaction: float) -> list[str]:
    attempts = []
    made = 0
    for seed, model in models.items():
        course = Course(random_goals(goals, seed), SIZE)
        decisions = run(person, grid_task(SETTINGS, DrawnPointer(), course, seed, reaction), model, seed)
        attempts += course.attempts
        made += sum(decision.accepted for decision in decisions)
    return [*times(attempts), f"{made / len(attempts):.1f}"]


class Counter(DrawnPointer):
    actions = 0

    def act(self, item: str) -> None:
        self.actions += 1


def look_away(person: str, model: Model, seed: int) -> int:
    """Clicks and scrolls in ten minutes, without the rest that would begin after two."""
    run(person, grid_task(SETTINGS, pointer := Counter(), None, seed), model, seed, IDLE_SECONDS)
    return pointer.actions


class Leaving(GridGaze):
    """Looks away for `AWAY` seconds once the cross is on the goal, and then gives that goal up."""

    def __init__(self, course: Course, seed: int) -> None:
        super().__init__(REACTION, seed)
        self._course = course
        self._until: float | None = None

    def watched(self, now: float) -> str | None:
        if self._until is None and self._wanted == CLICK:
            self._until = now + AWAY
        if self._until is None:
            return super().watched(now)
        if now >= self._until:
            self._course.goal = None
            self._wanted = None
            self._until = None
        return None


def walk_off(person: str, model: Model, seed: int, times: int) -> int:
    """Actions, if the person looks away just when Click has become the likely choice."""
    pointer = Counter()
    course = Course(random_goals(times, seed), SIZE)
    pointing = PointingRun(Desk(pointer, course), seed, Watchers(grid=Leaving(course, seed)))
    run(person, PARADIGM.mouse(SETTINGS, pointing), model, seed)
    return pointer.actions


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("people", nargs="*")
    parser.add_argument("--goals", type=int, default=sized(12, tiny=1))
    parser.add_argument("--seed", type=int, default=500)
    parser.add_argument("--reaction", type=float, default=REACTION)
    parser.add_argument("--idle", type=int, default=1, help="how many times ten minutes of looking away")
    parser.add_argument(
        "--walk-off", type=int, default=sized(0, tiny=1), help="how many times to look away before a click"
    )
    parser.add_argument("--sittings", type=int, default=1)
    parser.add_argument("--short", action="store_true", help="straight after the first day's minute")
    given = parser.parse_args()
    rows = []
    for person in given.people or people():
        seeds = range(given.seed, given.seed + given.sittings)
        models = {seed: calibrated(person, seed + 1000, given.short) for seed in seeds}
        model = models[given.seed]
        idle = sum(look_away(person, model, given.seed + 1 + each) for each in range(given.idle))
        if given.walk_off:
            print(f"{person}: {walk_off(person, model, given.seed, given.walk_off)} actions on looking away")
        rows.append([person, *aim(person, models, given.goals, given.reaction), idle])
    print_table(["Person", *TIMES, "Selections a target", "Idle actions"], rows)


if __name__ == "__main__":
    main()
