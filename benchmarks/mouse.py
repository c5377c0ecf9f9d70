"""The mouse's ring in closed loop. Every figure is simulated.

    python -m benchmarks.mouse [PERSON ...]

A person is a simulated participant, or a case of the real recordings: then half a gives the responses and
background for calibration, and half b those for use. Each sitting begins with a short calibration of its own,
without a speller model, and with nothing known of the reaction time. It learns as it goes.
"""

import math
import sys
import tempfile
from collections.abc import Sequence
from functools import cache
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
from bci_app.decoding.online.reaction import Reaction
from bci_app.decoding.training.train import train
from bci_app.runtime.session import Session
from bci_app.simulator.gaze import REACTION
from bci_app.tasks.base import FlashingTask, Task
from bci_app.tasks.mouse.pointer import BACK, DrawnPointer
from bci_app.tasks.mouse.practice import TIME_LIMIT, Attempt, Course, random_goals
from bci_app.tasks.presentation import Timing
from bci_app.tasks.ring.pages import ring_layout
from bci_app.tasks.ring.paradigm import ring_calibration_task
from bci_app.workflows.advisor import advising
from benchmarks.common import RECORDINGS, cases, print_table, sized
from benchmarks.tasks import mouse_task
from stimulus.ring import DIRECTIONS, GOAL_RADIUS, RADIUS, circle_centre, place_towards
from stimulus.scene import Scene
from stimulus.schedule import in_turn

SETTINGS = load_settings()
# in one sitting: for `average`, and for the others
GOALS = sized(20, tiny=1)
FEWER_GOALS = 8
SEEDS = sized((600, 610, 620, 630, 640), tiny=(600,))  # one for each sitting; the steering was tuned on none
REACTIONS = sized((0.5, 1.0), tiny=(0.5,))
SIZES = sized((60, 24), tiny=(60,))
AWAY = 20  # seconds
WALK_OFFS = sized(20, tiny=1)  # in one sitting
IDLE_SECONDS = sized(600, tiny=10)
TIMES = ("Clicked", "Mean s", "Median s", "Wrong clicks")
STEP = 40  # pixels: about the longest step that can't stride over a goal from every side


def people() -> list[str]:
    return sized([*PARTICIPANTS, *cases()], tiny=["average"])


def goals_for(person: str) -> int:
    return GOALS if person == "average" else FEWER_GOALS


def run(
    person: str,
    task: Task,
    model: Model | None,
    seed: int,
    seconds: float | None = None,
    path: Path | None = None,
    paradigm: str = "mouse",
) -> list[Decision]:
    clock = VirtualClock()
    source = SimulatedSource(
        clock, person if person in PARTICIPANTS else str(RECORDINGS / person / ("b" if model else "a")), seed
    )
    decoder = Decoder(source.info, model, SETTINGS.stopping.rule, learn=True) if model else None
    session = Session(
        source,
        clock,
        task,
        decoder,
        [XdfWriter(path, source.info)] if path else [],
        Start(0.0, "benchmark", paradigm),
    )
    session.listeners.append(source.watch)
    session.time_limit = seconds
    return session.run().decisions


@cache
def calibrated(person: str, seed: int) -> tuple[Model, float]:
    """The model, and the seconds that its calibration took."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "run.xdf"
        with advising(path, SETTINGS, in_place=True) as advisor:
            run(person, ring_calibration_task(SETTINGS, seed, advisor), None, seed, path=path)
        recording = read_recording(path)
        return train([recording], SETTINGS.decoder), float(np.ptp(recording.times))


def aim(person: str, reaction: float, size: float, seeds: Sequence[int]) -> list[object]:
    attempts = []
    found = []
    for seed in seeds:
        model = calibrated(person, seed)[0]
        use = seed + 1 + round(1000 * reaction)
        course = Course(random_goals(goals_for(person), use), size)
        known = Reaction()
        run(person, mouse_task(SETTINGS, DrawnPointer(), course, use, reaction, known), model, use)
        attempts += course.attempts
        found.append(known.seconds)
    return [*figures(attempts, size), f"{np.median(found):.2f}"]


class Odometer(DrawnPointer):
    travelled = 0.0

    def move_to(self, point: tuple[float, float]) -> None:
        self.travelled += math.dist(point, self.position)
        super().move_to(point)


def look_away(person: str, model: Model, seed: int) -> tuple[int, float]:
    """Actions, and pixels travelled, in ten minutes."""
    pointer = Odometer()
    decisions = run(person, mouse_task(SETTINGS, pointer, None, seed), model, seed, IDLE_SECONDS)
    return sum(decision.accepted and decision.item != BACK for decision in decisions), pointer.travelled


def rest_between(person: str, model: Model, seed: int) -> tuple[list[bool], list[float]]:
    """The person looks away for `AWAY` seconds after each goal. Whether the pointer then strayed over 50 px, and
    the seconds from the next goal's appearing until the pointer had moved 20 px."""
    strayed = []
    starts = []

    class Resting(Course):
        until = 0.0
        waiting = False

        def follow(self, now: float, position: tuple[float, float]) -> None:
            if self.waiting and (pointer.travelled > 20 or not self.goal):
                starts.append(now - self.attempts[-1].began)
                self.waiting = False
            if self.attempts and not self.goal and not self.until:
                self.until = now + AWAY
                pointer.travelled = 0
            if now >= self.until:
                if self.until:
                    strayed.append(pointer.travelled > 50)
                    self.until = 0.0
                    self.waiting = True
                    pointer.travelled = 0
                super().follow(now, position)

    pointer = Odometer()
    course = Resting(random_goals(goals_for(person) + 1, seed))
    run(person, mouse_task(SETTINGS, pointer, course, seed, REACTION), model, seed)
    return strayed, starts


def walk_off(person: str, model: Model, seed: int) -> tuple[int, int]:
    """The person gives a goal up 100 px short of it, and looks away for `AWAY` seconds. Clicks, and tries."""

    class Leaving(Course):
        until = 0.0
        clicks = 0

        def follow(self, now: float, position: tuple[float, float]) -> None:
            if self.goal and math.dist(position, self.goal) < 100:
                self.goal = None
                self.until = now + AWAY
            if now >= self.until:
                super().follow(now, position)

        def acted(self, now: float, item: str) -> None:
            self.clicks += item != BACK and now < self.until

    course = Leaving(random_goals(WALK_OFFS + 1, seed))
    run(person, mouse_task(SETTINGS, DrawnPointer(), course, seed, REACTION), model, seed)
    return course.clicks, WALK_OFFS


def idle(person: str, seeds: Sequence[int]) -> list[object]:
    models = {seed: calibrated(person, seed)[0] for seed in seeds}
    clicks, drift = zip(*(look_away(person, models[seed], seed + 2) for seed in seeds), strict=True)
    strayed, starts = zip(*(rest_between(person, models[seed], seed + 3) for seed in seeds), strict=True)
    if not any(starts):
        return [10 * len(seeds), sum(clicks), f"{np.mean(drift):.0f}", "no click", "no click"]
    start = np.median(np.concatenate(starts))
    return [
        10 * len(seeds),
        sum(clicks),
        f"{np.mean(drift):.0f}",
        f"{np.concatenate(strayed).sum()} of {len(np.concatenate(strayed))}",
        f"{start:.1f}",
    ]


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
            self._current = None
            self._began = now

    def _advance(self, now: float) -> Scene:
        if not self._current:
            layout = ring_layout()
            target = self._random.choice(DIRECTIONS)
            self._present(self._new_trial(now, layout), self._scheduled(layout, 25), REACTION, target)
        assert self._current
        self._current.advance(now)
        return Scene()


def baseline(person: str, model: Model) -> float:
    """The median seconds a goal with one fixed step for each selection, and one more selection to click.

    The selections are drawn from five minutes of them in closed loop.
    """
    run(person, task := Discrete(), model, 102, sized(300, tiny=30))
    random = Random(0)
    (x, y) = DrawnPointer().position
    times = []
    for goal in random_goals(100, 100):
        seconds = random.choice(task.steps)[0]
        while math.dist((x, y), goal) > GOAL_RADIUS and seconds < 1000:
            taken, error = random.choice(task.steps)
            seconds += taken
            if error is not None:
                across, down = circle_centre(place_towards((x, y), goal) + error)
                x = x + across * STEP / RADIUS
                y = y + down * STEP / RADIUS
        times.append(seconds)
    return float(np.median(times))


def times(attempts: Sequence[Attempt]) -> list[str]:
    """For the columns `TIMES`. A target that was given up counts for the whole time limit."""
    seconds = [attempt.seconds or TIME_LIMIT for attempt in attempts]
    reached = sum(bool(attempt.seconds) for attempt in attempts)
    wrong = sum(attempt.wrong_clicks for attempt in attempts)
    return [
        f"{reached} of {len(attempts)}",
        f"{np.mean(seconds):.1f}",
        f"{np.median(seconds):.1f}",
        str(wrong),
    ]


def figures(attempts: list[Attempt], size: float) -> list[str]:
    reached = [attempt for attempt in attempts if attempt.seconds]
    distances = np.array([math.dist(attempt.start, attempt.goal) for attempt in reached])
    bits = np.log2(distances / size + 1)
    return [
        *times(attempts),
        f"{distances.sum() / (sum(attempt.path for attempt in reached) or 1):.2f}",
        f"{bits.sum() / (sum(attempt.seconds or 0 for attempt in reached) or 1):.3f}",
    ]


def main() -> None:
    aiming = []
    resting = []
    for person in sys.argv[1:] or people():
        seeds, reactions, sizes = (
            each if person == "average" else each[:1] for each in (SEEDS, REACTIONS, SIZES)
        )
        models, seconds = zip(*(calibrated(person, seed) for seed in seeds), strict=True)
        if not models[0].header.figures.response:
            print(f"{person}: the calibration found no response.", flush=True)
            continue
        aiming += [
            [person, str(reaction), size, *aim(person, reaction, size, seeds)]
            for size in sizes
            for reaction in reactions
        ]
        if person == "average":
            left = np.sum([walk_off(person, *each) for each in zip(models, seeds, strict=True)], axis=0)
            print(f"{person}: {left[0]} actions after {left[1]} abandoned moves", flush=True)
        resting.append(
            [person, f"{np.mean(seconds):.0f}", f"{baseline(person, models[0]):.0f}", *idle(person, seeds)]
        )
    header = [*TIMES, "Path efficiency", "Bits/s", "Reaction found, s"]
    print_table(["Person", "Reaction, s", "Target, px", *header], aiming)
    header = ["Idle minutes", "Idle clicks", "Idle drift, px", "Strays", "Start, s"]
    print_table(["Person", "Calibration, s", "Baseline, s", *header], resting)


if __name__ == "__main__":
    main()
