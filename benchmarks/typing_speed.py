"""Correct characters a minute, as stand-ins made from real people copy everyday sentences through the real speller.

    python -m benchmarks.typing_speed [VARIANT...]

Half a of each person trains the model, and half b makes the stand-in. Every error is corrected, and every
pause counts. The peer needs: pip install --no-deps toeplitzlda blockmatrix
"""

import math
import sys
import warnings
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from joblib import Parallel, delayed

from acquisition.clock import VirtualClock
from acquisition.simulator.source import SimulatedSource
from bci_app.config.settings import Settings, load_settings
from bci_app.decoding.metrics import expected_accuracy
from bci_app.decoding.online.decoder import Decoder
from bci_app.runtime.session import Session
from bci_app.simulator.typist import Habits, Typist
from bci_app.tasks.paradigms import speller_task
from bci_app.tasks.speller.building import make_keyboard
from benchmarks.common import print_table, sized, spellers
from benchmarks.people.peer import PEER_EPOCH, peer_model
from benchmarks.people.stand_ins import goal_for, own_model, typing_stand_in

SECONDS = sized(300, tiny=8)
PEOPLE = spellers()
PEER_MARGIN = 1.2  # times the person's usual time to be ready for a letter, which is the peer's pause
REPETITION = 1.8  # seconds


@dataclass(frozen=True)
class Who:
    """A `human` reads, thinks and overlooks. A `weak` one has a flash AUC of about 0.8."""

    title: str
    human: bool = False
    weak: bool = False


TYPISTS = (Who("Ideal"), Who("Human", human=True), Who("Human and weak", human=True, weak=True))


@dataclass(frozen=True)
class Variant:
    """A `peer` is ToeplitzLDA with rows and columns, a `fixed` number of times.

    Without `prior` all cells start alike; without `predict` none is a word.
    """

    settings: dict[str, Any] = field(default_factory=dict)
    peer: bool = False
    fixed: bool = False
    prior: bool = True
    predict: bool = True


VARIANTS = {
    "default": Variant(),
    "rows": Variant({"speller": {"schedule": "row-column"}}),
    "peer": Variant(peer=True, fixed=True, prior=False, predict=False),
    "peer-suggestions": Variant(peer=True, fixed=True),
    "peer-in-our-speller": Variant(peer=True),
}


def fixed_settings(area: float, habits: Habits | None, suggestions: int) -> Settings:
    """The pause that suits the person, and the repetitions that are best for that AUC, as a carer might find them."""
    pause = load_settings().speller.pause_s
    if habits:
        reading = min(habits.reads, suggestions) * habits.reading
        pause = PEER_MARGIN * (habits.checking + reading + habits.finding)

    def rate(count: int) -> float:
        return (2 * expected_accuracy(area, count) - 1) / (pause + PEER_EPOCH.stop + REPETITION * count)

    repetitions = max(range(1, 16), key=rate)
    return load_settings(flags={"stopping": {"repetitions": repetitions}, "speller": {"pause_s": pause}})


def type_out(person: Path, variant: Variant, who: Who) -> tuple[float, int, int]:
    """Correct characters a minute, wrong selections, and all selections."""
    number = PEOPLE.index(person)
    habits = Habits.drawn(number) if who.human else None
    model = own_model(person, who.weak)
    settings = load_settings(flags=variant.settings)
    if variant.peer:
        model, area = peer_model(person, who.weak)
        if variant.fixed:
            settings = fixed_settings(area, habits, 6 if variant.predict else 0)
    clock = VirtualClock()
    keyboard = make_keyboard(settings)
    goal = goal_for(number)
    if not variant.predict:
        keyboard.predictor = None
        keyboard.switch_to(False, False)
    source = SimulatedSource(clock, typing_stand_in(person, who.weak), number)
    if habits:
        source.viewer = Typist(habits, number)
    decoder = Decoder(source.info, model, settings.stopping.rule, learn=not variant.peer)
    session = Session(source, clock, speller_task(settings, goal, number, keyboard), decoder)
    session.listeners.append(source.watch)
    session.time_limit = SECONDS
    with ExitStack() as stack:
        if not variant.prior:
            stack.enter_context(patch.object(keyboard, "prior", lambda: None))
        outcome = session.run()
    made = [each for each in outcome.decisions if each.accepted]
    wrong = sum(each.item != outcome.cues[each.selection] for each in made)
    if isinstance(source.viewer, Typist):
        wrong = source.viewer.wrong
    typed = outcome.text.upper()
    right = max(count for count in range(len(typed) + 1) if goal.startswith(typed[:count]))
    return 60 * right / outcome.seconds, wrong, len(made)


def all_runs(person: Path, names: list[str]) -> list[list[tuple[float, int, int]]]:
    warnings.simplefilter("ignore")
    return [[type_out(person, VARIANTS[name], who) for who in TYPISTS] for name in names]


def main(names: list[str]) -> None:
    # (people, variants, typists, figures)
    results = np.array(Parallel(sized(2, tiny=1))(delayed(all_runs)(person, names) for person in PEOPLE))
    rows = []
    for name, by_typist in zip(names, results.transpose(1, 2, 3, 0), strict=True):
        row = [name]
        for rates, wrong, made in by_typist:
            slowest = np.sort(rates)[: math.ceil(len(rates) / 3)]
            row.append(
                f"{rates.mean():.1f} ({slowest.mean():.1f}), {wrong.sum():.0f} of {made.sum():.0f} wrong"
            )
        rows.append(row)
    print_table(["Characters a minute (slowest third)", *(who.title for who in TYPISTS)], rows)
    for weak in (False, True):
        areas = [own_model(person, weak).header.figures.auc for person in PEOPLE]
        print(f"AUC {'when weakened' if weak else 'as recorded'}: {np.mean(areas):.2f}")


if __name__ == "__main__":
    main(sys.argv[1:] or list(VARIANTS))
