"""What decoding gives, live or from a recording."""

from dataclasses import dataclass

import numpy as np

from acquisition.events import Decision
from bci_app.config.settings import StoppingSettings
from bci_app.config.toml import validate
from bci_app.decoding.online.evidence import StoppingRule


@dataclass(frozen=True, kw_only=True)
class SelectionResult:
    """The best `item` of the selection with this `number`, after so many `flashes`.

    `confidence` is its probability. Unless `accepted`, it is too doubtful to act on. `target` is the item
    that the person was asked for, or None.
    """

    number: int
    item: str
    flashes: int
    confidence: float
    accepted: bool
    target: str | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Decoded:
    """`onsets` (seconds) and `scores` are (flashes,).

    A score is the log-likelihood ratio of target to non-target, and 0 for a flash that can't be judged.
    """

    onsets: np.ndarray
    scores: np.ndarray
    selections: tuple[SelectionResult, ...]
    warnings: tuple[str, ...]


def selection_result(decision: Decision, target: str | None = None) -> SelectionResult:
    return SelectionResult(
        number=decision.selection,
        item=decision.item,
        flashes=decision.flashes,
        confidence=decision.confidence,
        accepted=decision.accepted,
        target=target,
    )


def stopping_rule(confidence: float, repetitions: int | None) -> StoppingRule:
    return validate(
        StoppingSettings, {"confidence": confidence, "repetitions": repetitions}, "The arguments"
    ).rule
