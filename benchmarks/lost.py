"""How soon the bell rings for a person who tries in vain, and how near idle EEG comes to a sign of that."""

import contextlib
import io
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random

import numpy as np

from acquisition.events import Flash
from acquisition.recording import Recording
from bci_app.config.settings import load_recipe
from bci_app.decoding.model import Model
from bci_app.decoding.online.decoder import Decoder, Scored
from bci_app.decoding.online.diagnosis import SPANS, diagnose
from bci_app.decoding.online.evidence import StoppingRule
from bci_app.decoding.training.train import train
from bci_app.tasks.sitting.lights import TIMING
from bci_app.tasks.sitting.lost import LOOK_EVERY, SIGN
from benchmarks.common import both_ways, cases, print_table, sized, spellers
from benchmarks.people.runs import train_for_each_paradigm
from benchmarks.people.world import World, calibrated
from stimulus.layout import Layout
from stimulus.schedule import Schedule, flash_order, row_column, shuffled

SCREENS: dict[str, tuple[Layout, Schedule, float]] = {
    "rest": (Layout(("wake", "", "call"), 3), shuffled, TIMING.interval),
    "speller": (Layout(tuple(map(str, range(42))), 6), row_column, 0.15),
}
SEEDS = sized(4, tiny=1)
# Where the person is: the settings, the cell that leads there, and what they are after.
PLACES = {
    "Talking": ({}, None, "<backspace>"),
    "At rest, for Wake": ({}, "<pause>", "<backspace>"),
    "At rest, for Call": ({}, "<pause>", "<call>"),
    "One cell at a time": ({"serial": {"enabled": True}}, None, "<backspace>"),
    "The ring": ({}, "<mouse>", "<call>"),
}
MISFITS = sized(("late", "faint", "upside down"), tiny=("late",))
GIVE_UP = sized(900, tiny=20)  # seconds


def idle_strengths(model: Model, run: Recording, screen: str, seed: int) -> Iterator[float]:
    """The run's EEG under flashes that nobody saw, looked at as often as it is live."""
    layout, schedule, interval = SCREENS[screen]
    decoder = Decoder(run.info, model, StoppingRule())
    groups = flash_order(schedule, layout, 10**6, Random(seed))
    times = np.arange(run.times[0] + 3, run.times[-1] - 2, interval)
    flashes = [Flash(time, group) for time, group in zip(times, groups, strict=False)]
    news = [each for message in (*flashes, *run.chunks()) for each in decoder.feed(message)]
    scored = [each for each in news if isinstance(each, Scored) and each.epoch is not None]
    for end in range(SPANS[0], len(scored), round(LOOK_EVERY / interval)):
        seen = scored[max(end - SPANS[-1], 0) : end]
        yield diagnose(model, [each.epoch for each in seen], [each.flash.items for each in seen]).strength


def false_signs() -> None:
    people = [*cases(), *map(str, spellers())]
    people = sized(people, tiny=people[:1])
    strengths: dict[str, list[float]] = {screen: [] for screen in SCREENS}
    seed = 0
    for person in people:
        for training, test in both_ways(person):
            model = train(training, load_recipe("matched"))
            for run in test:
                for screen, found in strengths.items():
                    seed += 1
                    found += idle_strengths(model, run, screen, seed)
    rows = [
        [screen, len(found) * LOOK_EVERY / 3600, max(found), sum(each >= SIGN for each in found)]
        for screen, found in strengths.items()
    ]
    print_table(["Screen", "Hours", "Strongest", "False signs"], rows)


def wait_for_bell(models: dict[str, Path], place: str, fit: str, seed: int) -> float:
    """Seconds until the bell rings or a selection gets through."""
    tables, way, goal = PLACES[place]
    with tempfile.TemporaryDirectory() as home, contextlib.redirect_stderr(io.StringIO()):
        os.environ["BCI_APP_HOME"] = home
        calibrated(models)
        with contextlib.closing(World(seed, **tables)) as world:
            if way:
                world.pursue(way)
            world.ring_fit = fit
            if way != "<mouse>":
                world.fit = fit
            began = world.now
            world.pursue(goal, GIVE_UP, lambda: world.ringing or (goal != "<call>" and world.made))
            return world.now - began


def time_to_bell() -> None:
    with tempfile.TemporaryDirectory() as folder:
        models = train_for_each_paradigm(Path(folder))
        rows = []
        for place in PLACES:
            waits = [[wait_for_bell(models, place, fit, seed) for seed in range(SEEDS)] for fit in MISFITS]
            rows.append([place, *(f"{min(each):.0f} to {max(each):.0f}" for each in waits)])
    print_table(["Seconds to the bell", *MISFITS], rows)


if __name__ == "__main__":
    if "idle" not in sys.argv:
        time_to_bell()
    if "bell" not in sys.argv:
        false_signs()
