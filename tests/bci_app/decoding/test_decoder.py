from dataclasses import replace

import numpy as np
import pytest

from acquisition.events import Decision, Trial
from acquisition.signal import Chunk
from bci_app.decoding.decoder import Decoder
from bci_app.decoding.evaluation import evaluate
from bci_app.decoding.evidence import StoppingRule


def decisions(results):
    return [result for result in results if isinstance(result, Decision)]


def test_a_fixed_number_of_repetitions(calibration, model):
    made = evaluate(calibration, model, StoppingRule(repetitions=6)).decisions
    assert [(d.item, d.flashes) for d in made] == [(item, 72) for item in "BROWN_FOX"]


def test_a_higher_confidence_takes_more_flashes(calibration, model):
    low, high = (evaluate(calibration, model, StoppingRule(level)).decisions for level in (0.7, 0.99))
    assert all(d.confidence >= 0.99 or d.flashes == 96 for d in high)
    assert sum(d.flashes for d in low) < sum(d.flashes for d in high)


@pytest.mark.parametrize("lag", [-5, 0, 5])
def test_markers_may_come_before_or_after_their_eeg(calibration, model, lag):
    stamped = [(e.time + lag, e) for e in calibration.events if not isinstance(e, Decision)]
    stamped += [(chunk.times[-1], chunk) for chunk in calibration.chunks(100)]
    decoder = Decoder(calibration.info, model, StoppingRule())
    results = [r for _, message in sorted(stamped, key=lambda pair: pair[0]) for r in decoder.feed(message)]
    assert decisions(results) == evaluate(calibration, model, StoppingRule()).decisions


def test_a_prior_shifts_the_decision(calibration, model):
    trial = next(event for event in calibration.events if isinstance(event, Trial))
    prior = tuple(1.0 if item == "Z" else 1e-30 for item in trial.items)
    decoder = Decoder(calibration.info, model, StoppingRule(repetitions=1))
    for event in (replace(trial, prior=prior), *calibration.flashes[:12]):
        decoder.feed(event)
    assert [d.item for d in decisions(decoder.feed(Chunk(calibration.data, calibration.times)))] == ["Z"]


@pytest.mark.parametrize("rule", [StoppingRule(), StoppingRule(repetitions=2)])
def test_a_flat_signal_scores_zero_and_types_nothing(calibration, model, rule):
    result = evaluate(replace(calibration, data=np.zeros_like(calibration.data)), model, rule)
    assert len(result.scores) == len(calibration.flashes)
    assert not result.scores.any()
    assert [d.accepted for d in result.decisions] == [False] * 9
