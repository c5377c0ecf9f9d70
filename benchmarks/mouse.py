"""The mouse in closed loop, with a simulated person who takes 0.5 s to react. Every figure is simulated.

    python -m benchmarks.mouse [PERSON ...]

A person is a simulated participant, or a case of the real recordings: then half a gives the responses and
background for calibration, and half b those for use.
"""

import math
import sys
import tempfile
from pathlib import Path
from random import Random

import numpy as np

from acquisition.clock import VirtualClock
from acquisition.events import Decision, Event, Start
from acquisition.files.read import read_recording
from acquisition.files.xdf_writer import XdfWriter
from acquisition.simulator.participants import PARTICIPANTS
from acquisition.simulator.source import SimulatedSource
from bci_app.config.settings import load_settings
from bci_app.decoding.model import Model
from bci_app.decoding.online.decoder import Decoder, Scored
from bci_app.decoding.training.train import train
from bci_app.runtime.session import Session
from bci_app.tasks.base import FlashingTask, Task
from bci_app.tasks.mouse.pointer import BACK, CLICK, DrawnPointer, ring_layout
from bci_app.tasks.mouse.practice import REACTION, Attempt, Course, random_goals
from bci_app.tasks.presentation import Timing
from bci_app.workflows.live.task_builders import mouse_task, ring_calibration_task
from benchmarks.common import RECORDINGS, cases, print_table
from stimulus.ring import DIRECTIONS, GOAL_RADIUS, RADIUS, circle_centre, place_towards
from stimulus.scene import Scene
from stimulus.schedule import in_turn

SETTINGS = load_settings()
GOALS = 100
STEP = 40  # pixels: about the longest step that can't stride over a goal from every side


def run(
    person: str,
    task: Task,
    model: Model | None,
    seed: int,
    seconds: float | None = None,
    path: Path | None = None,
) -> list[Decision]:
    clock = VirtualClock()
    source = SimulatedSource(
        clock, person if person in PARTICIPANTS else str(RECORDINGS / person / ("b" if model else "a")), seed
    )
    decoder = Decoder(source.info, model, SETTINGS.stopping.rule) if model else None
    session = Session(
        source,
        clock,
        task,
        decoder,
        [XdfWriter(path, source.info)] if path else [],
        Start(0.0, "benchmark", "mouse"),
    )
    session.listeners.append(source.watch)
    session.time_limit = seconds
    return session.run().decisions


def calibrated(person: str) -> Model:
    with tempfile.TemporaryDirectory() as folder:
        run(person, ring_calibration_task(SETTINGS, 0), None, 0, path=Path(folder) / "run.xdf")
        return train([read_recording(Path(folder) / "run.xdf")], SETTINGS.decoder)


def aim(person: str, model: Model, goals: int = GOALS, seed: int = 100) -> list[Attempt]:
    course = Course(random_goals(goals, seed))
    run(person, mouse_task(SETTINGS, model, DrawnPointer(), course, seed), model, seed)
    return course.attempts


class Odometer(DrawnPointer):
    travelled = 0.0

    def move_to(self, point: tuple[float, float]) -> None:
        self.travelled += math.dist(point, self.position)
        super().move_to(point)


def look_away(person: str, model: Model, seed: int = 101) -> tuple[int, float]:
    """Actions, and pixels travelled, in ten minutes."""
    pointer = Odometer()
    decisions = run(person, mouse_task(SETTINGS, model, pointer, None, seed), model, seed, 600)
    return sum(decision.accepted and decision.item != BACK for decision in decisions), pointer.travelled


def strays(person: str, model: Model) -> float:
    """The share of clicks after which, with the person looking away for 20 s, the pointer moves over 50 px."""

    class Resting(Course):
        until, strayed = 0.0, 0

        def acted(self, now: float, item: str) -> None:
            super().acted(now, item)
            if item == CLICK and not self.goal:
                self.until, pointer.travelled = now + 20, 0

        def follow(self, now: float, position: tuple[float, float]) -> None:
            if now >= self.until:
                self.strayed += bool(self.until) and pointer.travelled > 50
                self.until = 0.0
                super().follow(now, position)

    pointer, course = Odometer(), Resting(random_goals(31, 103))
    run(person, mouse_task(SETTINGS, model, pointer, course, 103), model, 103)
    return course.strayed / max(course.reached - 1, 1)


class Discrete(FlashingTask):
    """Selects one direction after another, and notes each one's seconds and error in eighths of a turn."""

    def __init__(self) -> None:
        super().__init__(Timing(0.1, 0.1), in_turn, 0)
        self.steps: list[tuple[float, int | None]] = []
        self._began = 0.0

    def handle(self, news: Event | Scored, now: float) -> None:
        if isinstance(news, Decision) and self._current and self._current.target:
            error = DIRECTIONS.index(news.item) - DIRECTIONS.index(self._current.target)
            self.steps.append((now - self._began, error if news.accepted else None))
            self._current, self._began = None, now

    def _advance(self, now: float) -> Scene:
        if not self._current:
            self._present(now, ring_layout(), 25, REACTION, self._random.choice(DIRECTIONS))
        assert self._current
        self._current.advance(now)
        return Scene()


def baseline(person: str, model: Model) -> float:
    """The median seconds a goal with one fixed step for each selection, and one more selection to click.

    The selections are drawn from ten minutes of them in closed loop.
    """
    run(person, task := Discrete(), model, 102, 600)
    random, (x, y), times = Random(0), DrawnPointer().position, []
    for goal in random_goals(GOALS, 100):
        seconds = random.choice(task.steps)[0]
        while math.dist((x, y), goal) > GOAL_RADIUS and seconds < 1000:
            taken, error = random.choice(task.steps)
            seconds += taken
            if error is not None:
                across, down = circle_centre(place_towards((x, y), goal) + error)
                x, y = x + across * STEP / RADIUS, y + down * STEP / RADIUS
        times.append(seconds)
    return float(np.median(times))


def figures(attempts: list[Attempt]) -> list[str]:
    reached = [attempt for attempt in attempts if attempt.seconds]
    distances = np.array([math.dist(attempt.start, attempt.goal) for attempt in reached])
    bits, wrong = np.log2(distances / (2 * GOAL_RADIUS) + 1), sum(each.wrong_clicks for each in attempts)
    return [
        f"{len(reached) / len(attempts):.0%}",
        f"{np.median([attempt.seconds or np.inf for attempt in attempts]):.1f}",
        f"{wrong / max(wrong + len(reached), 1):.1%}",
        f"{distances.sum() / (sum(attempt.path for attempt in reached) or 1):.2f}",
        f"{bits.sum() / (sum(attempt.seconds or 0 for attempt in reached) or 1):.3f}",
    ]


def main() -> None:
    rows = []
    for person in sys.argv[1:] or (*PARTICIPANTS, *cases()):
        model = calibrated(person)
        clicks, drift = look_away(person, model)
        rows.append(
            [
                person,
                *figures(aim(person, model)),
                f"{baseline(person, model):.0f}",
                clicks,
                f"{drift:.0f}",
                f"{strays(person, model):.0%}",
            ]
        )
    header = ["Person", "Clicked", "Median s", "Wrong clicks", "Path efficiency", "Bits/s"]
    print_table([*header, "Baseline s", "Idle clicks", "Idle drift, px", "Strays after a click"], rows)


if __name__ == "__main__":
    main()
