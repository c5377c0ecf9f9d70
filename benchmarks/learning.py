"""What learning in use gains on real EEG, and what ten minutes of inattention do to it.

Each selection is scored before it is learnt from, with the decoder's own choice as its label, and only
from the flashes that a live run would have shown.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

import numpy as np

from acquisition.events import Flash, Trial
from acquisition.recording import Recording
from bci_app.config.settings import load_recipe
from bci_app.decoding.dataset import cut_epochs
from bci_app.decoding.metrics import auc
from bci_app.decoding.model import Model
from bci_app.decoding.online.evidence import StoppingRule
from bci_app.decoding.online.learning import Learner
from bci_app.decoding.training.train import train
from benchmarks.common import both_ways, print_table
from benchmarks.held_out import coded_cases, decide
from stimulus.layout import Layout
from stimulus.schedule import flash_order, row_column

Round = tuple[Trial, list[Flash], np.ndarray]


def rounds(runs: Sequence[Recording], model: Model) -> Iterator[Round]:
    for run in runs:
        for trial in (event for event in run.events if isinstance(event, Trial)):
            flashes = [flash for flash in run.flashes if flash.selection == trial.selection]
            yield (
                trial,
                flashes,
                np.array(cut_epochs(run, flashes, model.header.epoch, model.header.channels)),
            )


def taught(model: Model, trial: Trial, flashes: list[Flash], epochs: np.ndarray) -> tuple[Model, float]:
    """The model after the selection, and the seconds that the selection took."""
    header, lessons = model.header, Learner()
    decision = decide(trial, StoppingRule(), header.response, zip(flashes, model.score(epochs), strict=True))
    shown = decision.flashes + int(header.epoch.stop / header.interval)
    for flash, epoch in zip(flashes[:shown], epochs, strict=False):
        lessons.add(flash, epoch)
    lessons.conclude(decision)
    return lessons.teach(model), shown * header.interval + 2.5


def after_inattention(model: Model, test: Sequence[Round]) -> Model:
    """The same EEG under groups that have nothing to do with it."""
    random, elapsed = Random(0), 0.0
    while elapsed < 600:
        trial, flashes, epochs = random.choice(test)
        groups = flash_order(row_column, Layout(trial.items, trial.columns), 15, random)
        unrelated = [replace(flash, items=group) for flash, group in zip(flashes, groups, strict=True)]
        model, seconds = taught(model, trial, unrelated, epochs)
        elapsed += seconds
    return model


def area(model: Model, test: Sequence[Round], learn: bool) -> float:
    scores = []
    for trial, flashes, epochs in test:
        scores.append(model.score(epochs))
        if learn:
            model, _ = taught(model, trial, flashes, epochs)
    return auc(
        np.concatenate(scores), np.array([flash.target for _, flashes, _ in test for flash in flashes])
    )


def main() -> None:
    rows = []
    for name, flashes in (("A whole half", None), ("Its first two letters", 360)):
        found = []
        for training, runs in (fold for case in coded_cases() for fold in both_ways(case)):
            if flashes:
                training = [replace(training[0], events=tuple(training[0].flashes[:flashes]))]
            model = train(training, load_recipe("matched"))
            test = list(rounds(runs, model))
            found.append(
                [
                    area(model, test, False),
                    area(model, test, True),
                    area(after_inattention(model, test), test, True),
                ]
            )
        people = np.reshape(found, (-1, 2, 3)).mean(axis=1)
        rows.append([name, *people.mean(axis=0), f"{np.sum(people[:, 1] > people[:, 0])} of {len(people)}"])
    print_table(["Calibration", "Fixed", "Learning", "After ten idle minutes", "People who gain"], rows)


if __name__ == "__main__":
    main()
