"""The mouse's grid in closed loop, on targets of 24 px. Every figure is simulated.

    python -m benchmarks.grid [PERSON ...] [--goals N] [--seed N] [--reaction SECONDS] [--idle N]

A person is as in `benchmarks.mouse`. The model is the speller's, from a full calibration.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

from acquisition.events import Decision
from acquisition.files.read import read_recording
from acquisition.simulator.participants import PARTICIPANTS
from bci_app.decoding.model import Model
from bci_app.decoding.training.train import train
from bci_app.tasks.mouse.pointer import DrawnPointer
from bci_app.tasks.mouse.practice import REACTION, Course, random_goals
from bci_app.workflows.live.task_builders import calibration_task, grid_task
from benchmarks.common import cases, print_table
from benchmarks.mouse import SETTINGS, run

SIZE = 24


def calibrated(person: str) -> Model:
    with tempfile.TemporaryDirectory() as folder:
        run(person, calibration_task(SETTINGS, 0), None, 0, path=Path(folder) / "run.xdf", paradigm="speller")
        return train([read_recording(Path(folder) / "run.xdf")], SETTINGS.decoder)


def aim(person: str, model: Model, goals: int, seed: int, reaction: float) -> list[str]:
    course = Course(random_goals(goals, seed), SIZE)
    decisions = run(person, grid_task(SETTINGS, DrawnPointer(), course, seed, reaction), model, seed)
    return [
        f"{course.reached / goals:.0%}",
        f"{np.median([attempt.seconds or np.inf for attempt in course.attempts]):.1f}",
        str(sum(attempt.wrong_clicks for attempt in course.attempts)),
        f"{sum(decision.accepted for decision in decisions) / goals:.1f}",
    ]


class Counter(DrawnPointer):
    actions = 0

    def act(self, item: str) -> None:
        self.actions += 1


def look_away(person: str, model: Model, seed: int) -> int:
    """Clicks and scrolls in ten minutes, without the rest that would begin after two."""
    run(person, grid_task(SETTINGS, pointer := Counter(), None, seed), model, seed, 600)
    return pointer.actions


def walk_off(person: str, model: Model, seed: int, times: int) -> int:
    """Actions, if the person looks away for half a minute just when Click has become the likely choice."""
    pointer = Counter()
    for each in range(seed, seed + times):
        task = grid_task(SETTINGS, pointer, None, each)
        for selection, item in enumerate(("<cell:20>", "<cell:40>")):
            task.advance(0)
            task.handle(Decision(0, selection, item, 0, 1.0), 0)
        task.outbox.clear()
        run(person, task, model, each, 30)
    return pointer.actions


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("people", nargs="*")
    parser.add_argument("--goals", type=int, default=12)
    parser.add_argument("--seed", type=int, default=500)
    parser.add_argument("--reaction", type=float, default=REACTION)
    parser.add_argument("--idle", type=int, default=1, help="how many times ten minutes of looking away")
    parser.add_argument("--walk-off", type=int, default=0, help="how many times to look away before a click")
    given, rows = parser.parse_args(), []
    for person in given.people or (*PARTICIPANTS, *cases()):
        model = calibrated(person)
        idle = sum(look_away(person, model, given.seed + 1 + each) for each in range(given.idle))
        if given.walk_off:
            print(f"{person}: {walk_off(person, model, given.seed, given.walk_off)} actions on looking away")
        rows.append([person, *aim(person, model, given.goals, given.seed, given.reaction), idle])
    print_table(
        ["Person", "Clicked", "Median s", "Wrong clicks", "Selections a target", "Idle actions"], rows
    )


if __name__ == "__main__":
    main()
