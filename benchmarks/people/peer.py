"""ToeplitzLDA as one of our models, so that it can run in our speller."""

from functools import cache
from pathlib import Path

import numpy as np

from bci_app.decoding.dataset import collect
from bci_app.decoding.epochs import EpochSpec
from bci_app.decoding.metrics import auc
from bci_app.decoding.model import Model
from bci_app.decoding.online.evidence import Response
from bci_app.decoding.stages.chain import Linear
from bci_app.decoding.stages.guard import Guard
from benchmarks.people.stand_ins import own_model, recordings

PEER_EPOCH = EpochSpec((0.1, 16), 0, 0.8, 26)


class IdleGuard(Guard):
    """Leaves the peer's epochs as they are."""

    def size(self, epoch: np.ndarray, failed: np.ndarray) -> float:
        return 1.0


@cache
def peer_model(person: Path, weak: bool) -> tuple[Model, float]:
    """ToeplitzLDA, and its AUC. It may set its scores' scale, and its repetitions, on the test half."""
    from toeplitzlda.classification import ToeplitzLDA

    known, unknown = (collect(recordings(person, name, weak), PEER_EPOCH) for name in "ab")
    channels, bins = known.epochs.shape[1:]
    peer = ToeplitzLDA(n_channels=channels)
    peer.fit(known.epochs.swapaxes(1, 2).reshape(len(known.labels), -1), known.labels.astype(int))
    linear = Linear((np.array([-1, 1]) @ peer.coef_).reshape(bins, channels).T, np.array(0.0))
    scores = linear.apply(unknown.epochs)
    labels = unknown.labels
    target = scores[labels].mean()
    other = scores[~labels].mean()
    slope = (target - other) / scores[~labels].var()
    header = own_model(person, weak).header.model_copy(
        update={
            "channels": known.channels,
            "epoch": PEER_EPOCH,
            "slope": slope,
            "offset": -slope * (target + other) / 2,
            "response": Response(slope * (target - other), (1.0,), 0.025),
        }
    )
    idle_guard = IdleGuard(np.zeros((channels, bins)), 1e-6 * np.eye(channels), known.epochs.std(axis=(0, 2)))
    return Model(header, (idle_guard, linear)), auc(scores, labels)
