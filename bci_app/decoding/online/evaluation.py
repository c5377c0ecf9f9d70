"""Scores a whole recording with the decoder that runs live."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from acquisition.events import Decision, Flash, Notice, Trial
from acquisition.recording import Recording
from bci_app.decoding.dataset import require_flashes
from bci_app.decoding.metrics import auc
from bci_app.decoding.model import Model
from bci_app.decoding.online.decoder import Decoder, Result, Scored
from bci_app.decoding.online.evidence import StoppingRule
from bci_app.decoding.online.sign_watch import SignWatch
from bci_app.decoding.online.tuning import tuning_of


@dataclass(frozen=True, eq=False)
class Evaluation:
    """A score for each flash, in order, and a decision for each selection, from a flat prior.

    `scores` is (flashes,) of log-likelihood ratios.
    """

    recording: Recording
    scores: np.ndarray
    decisions: list[Decision]
    warnings: list[str]


def evaluate(recording: Recording, model: Model, rule: StoppingRule) -> Evaluation:
    """Decodes the recording under its own tuning, without its trials' priors and without learning in use."""
    require_flashes(recording)
    info = replace(recording.info, name=str(recording.path))
    decoder = Decoder(info, model, rule, tuning=tuning_of(recording.start))
    scores = []
    decisions = []
    warnings = []
    sign = SignWatch()
    for news in _news(decoder, recording):
        if isinstance(news, Scored):
            scores.append(news.score)
        elif isinstance(news, Decision):
            decisions.append(news)
        elif isinstance(news, Notice) and news.kind != "restored":
            warnings.append(news.message)
        if warning := sign.note(news):
            warnings.append(warning)
    return Evaluation(recording, np.array(scores), decisions, list(dict.fromkeys(warnings)))


def overall_auc(evaluations: Sequence[Evaluation]) -> float | None:
    """Over all labelled flashes; None unless there are both targets and non-targets."""
    labels = np.array([flash.target for each in evaluations for flash in each.recording.flashes], float)
    scores = np.concatenate([each.scores for each in evaluations])
    known = ~np.isnan(labels)
    return auc(scores[known], labels[known] == 1) if len(set(labels[known])) == 2 else None


def _news(decoder: Decoder, recording: Recording) -> Iterator[Trial | Flash | Result]:
    for event in recording.events:
        if isinstance(event, Trial | Flash):
            yield event
        yield from decoder.feed(
            replace(event, prior=None, attention=None) if isinstance(event, Trial) else event
        )
    for chunk in recording.chunks():
        yield from decoder.feed(chunk)
    yield from decoder.finish()
