"""Flash AUC on real EEG with faults injected, as the mean over all people, with and without the guard."""

from collections.abc import Sequence

import numpy as np

from acquisition.recording import Recording
from bci_app.config.settings import load_recipe
from bci_app.decoding.dataset import collect
from bci_app.decoding.metrics import auc
from bci_app.decoding.model import Model
from bci_app.decoding.stages.chain import run_stages
from bci_app.decoding.training.train import train
from benchmarks.common import both_ways, cases, print_table
from benchmarks.faults import ARTEFACTS, FAILURES, inject


def areas(model: Model, test: Sequence[Recording]) -> tuple[float, float]:
    data = collect(test, model.header.epoch)
    epochs = data.epochs[:, [data.channels.index(name) for name in model.header.channels]]
    unguarded = run_stages(model.stages[1:], np.nan_to_num(epochs))
    return auc(model.score(epochs), data.labels), auc(unguarded, data.labels)


def main() -> None:
    folds = [fold for case in cases() for fold in both_ways(case)]
    matched, icar = (
        [train(training, load_recipe(method)) for training, _ in folds] for method in ("matched", "icar")
    )
    rows = []
    for fault in (None, *ARTEFACTS, *FAILURES):
        found = []
        for (training, test), model, other in zip(folds, matched, icar, strict=True):
            training, test = (
                [inject(run, fault) if fault else run for run in runs] for runs in (training, test)
            )
            retrained = train(training, load_recipe("matched")) if fault else model
            found.append([*areas(model, test), areas(retrained, test)[0], *areas(other, test)])
        rows.append([fault or "none", *np.mean(found, axis=0)])
    header = ["Fault", "Fault in use", "The same, no guard", "Fault in training too"]
    print_table([*header, "icar, fault in use", "icar, no guard"], rows)


if __name__ == "__main__":
    main()
