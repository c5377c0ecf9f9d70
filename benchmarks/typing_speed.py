"""Correct characters a minute, typing everyday sentences with real people's held-out flash scores.

For each selection a recorded one is drawn, starting at a random repetition, and the grid is relabelled so
that its target stands for the wanted cell. Every error is corrected, and every pause and wait for the last
epoch counts. Nothing is learnt from the sentences, which were written for this benchmark by a model.

Needs: pip install --no-deps toeplitzlda blockmatrix
"""

import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from itertools import islice
from random import Random

import numpy as np
from toeplitzlda.classification import ToeplitzLDA

from acquisition.events import Decision
from bci_app.config.settings import load_recipe, load_settings
from bci_app.decoding.dataset import collect
from bci_app.decoding.epochs import EpochSpec
from bci_app.decoding.online.evidence import StoppingRule
from bci_app.tasks.speller.copying import Copyist
from bci_app.tasks.speller.items import BACKSPACE, MAIN, labelled
from bci_app.tasks.speller.keyboard import Keyboard
from bci_app.tasks.speller.language.predictor import Predictor
from bci_app.tasks.speller.layouts import Pages, load_pages
from benchmarks.common import both_ways, print_table
from benchmarks.held_out import Selection, coded_cases, decide, selections

SENTENCES = """
    please open the window a little | what time is the doctor coming | my left shoulder hurts again
    i would like some tea with milk | can we watch the football tonight | tell anna that i miss her
    the pillow is too high | did you sleep well last night | i want to go outside after lunch
    turn the radio down please | how was your trip to glasgow | my glasses are on the kitchen table
    thank you for the lovely flowers | could you read me the letter | it looks like rain this afternoon
    i need my tablets before dinner | when are the children visiting | that soup was far too salty
    remember to feed the cat | i feel much better today
"""
GOALS = [part.strip() for line in SENTENCES.strip().splitlines() for part in line.split("|")]
PAUSE = load_settings().speller.pause_s
GIVE_UP = 8  # selections for each character, after which the sentence's time counts and its characters don't
PEER_EPOCH = EpochSpec((0.1, 16), 0, 0.8, 26)
PLAIN: Pages = {MAIN: labelled((*"ABCDEFGHIJKLMNOPQRSTUVWXYZ12345678_", BACKSPACE), 6)}

Chooser = Callable[[Selection, int, tuple[float, ...] | None], Decision]


def toeplitz_selections(case: str) -> list[Selection]:
    """The same selections with ToeplitzLDA's scores, in the pass band that suits it best."""
    scores = []
    for training, test in both_ways(case):
        known, unknown = (collect(runs, PEER_EPOCH) for runs in (training, test))
        features = [data.epochs.swapaxes(1, 2).reshape(len(data.labels), -1) for data in (known, unknown)]
        peer = ToeplitzLDA(n_channels=len(known.channels))
        peer.fit(features[0], known.labels.astype(int))
        scores += np.split(
            features[1] @ peer.coef_.T @ [-1, 1], np.flatnonzero(np.diff(unknown.selections)) + 1
        )
    return [replace(selection, scores=own) for selection, own in zip(selections(case), scores, strict=True)]


def fixed(repetitions: int) -> Chooser:
    @cache
    def choose(selection: Selection, start: int, prior: tuple[float, ...] | None) -> Decision:
        totals, flashes = dict.fromkeys(selection.trial.items, 0.0), repetitions * selection.trial.cycle
        for flash, score in islice(selection.starting_at(start), flashes):
            for item in flash.items:
                totals[item] += score
        return Decision(0, 0, max(totals, key=totals.__getitem__), flashes, 1.0)

    return choose


def dynamic(selection: Selection, start: int, prior: tuple[float, ...] | None) -> Decision:
    return decide(
        replace(selection.trial, prior=prior),
        StoppingRule(),
        selection.response,
        selection.starting_at(start),
    )


def rate(
    recorded: Sequence[Selection], choose: Chooser, pages: Pages, predict: bool, wait: float, rounds: int = 2
) -> float:
    random, seconds, characters = Random(0), 0.0, 0
    for goal in GOALS * rounds:
        keyboard = Keyboard(pages, Predictor("en") if predict else None)
        copyist = Copyist(goal, keyboard)
        for _ in range(GIVE_UP * len(goal)):
            selection, cells, prior = (
                random.choice(recorded),
                keyboard.layout.items,
                predict and keyboard.prior(),
            )
            # Turning the grid on a torus keeps rows as rows and neighbours as neighbours.
            turn = np.subtract(
                divmod(cells.index(copyist.wanted()), 6),
                divmod(selection.trial.items.index(selection.target), 6),
            )
            places = np.roll(np.arange(36).reshape(6, 6), -turn, (0, 1)).ravel()
            chances = tuple(prior[place] if place < len(cells) else 0 for place in places) if prior else None
            decision = choose(selection, random.randrange(selection.repetitions), chances)
            place = places[selection.trial.items.index(decision.item)]
            keyboard.select(
                cells[place] if decision.accepted and place < len(cells) else None, decision.confidence
            )
            seconds += decision.flashes * selection.interval + wait + PAUSE
            if copyist.finished:
                characters += len(goal)
                break
    return 60 * characters / seconds


def best_fixed(recorded: Sequence[Selection], wait: float) -> tuple[float, int]:
    return max((rate(recorded, fixed(n), PLAIN, False, wait), n) for n in range(1, 16))


def prediction_time() -> float:
    """The longest time for a selection's completions and prior, in ms."""
    keyboard, longest = Keyboard(load_pages("words"), Predictor("en")), 0.0
    for character in " ".join(GOALS):
        began = time.perf_counter()
        keyboard.select(keyboard.layout.item_for(character))
        keyboard.prior()
        longest = max(longest, time.perf_counter() - began)
    return 1000 * longest


def main() -> None:
    warnings.simplefilter("ignore")
    wait, rows = load_recipe("matched").spec.stop, []
    for case in coded_cases():
        ours = selections(case)
        baseline, repetitions = best_fixed(toeplitz_selections(case), PEER_EPOCH.stop)
        steps = [
            best_fixed(ours, wait)[0],
            rate(ours, dynamic, PLAIN, False, wait),
            rate(ours, dynamic, PLAIN, True, wait),
            rate(ours, dynamic, load_pages("words"), True, wait),
        ]
        rows.append(
            [
                case,
                f"{baseline:.2f} ({repetitions})",
                *(f"{step:.2f}" for step in steps),
                steps[-1] / baseline if baseline else np.inf,
            ]
        )
    print_table(
        [
            "Person",
            "Baseline (repetitions)",
            "Our decoder",
            "+ stopping",
            "+ prior",
            "+ completions",
            "Ratio",
        ],
        rows,
    )
    print(f"Median ratio: {np.median([row[-1] for row in rows]):.2f}")
    print(f"Completions and prior, at most: {prediction_time():.1f} ms")


if __name__ == "__main__":
    main()
