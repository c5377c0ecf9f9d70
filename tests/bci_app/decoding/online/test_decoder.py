from dataclasses import replace

import numpy as np
import pytest

from acquisition.events import Decision, End, Trial
from acquisition.signal import Chunk
from bci_app.decoding.online.decoder import Decoder, Scored
from bci_app.decoding.online.evaluation import evaluate
from bci_app.decoding.online.evidence import StoppingRule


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


@pytest.fixture
def first(calibration):
    """The first selection's trial and flashes, and the EEG that goes with them."""
    trial = next(event for event in calibration.events if isinstance(event, Trial))
    flashes = [flash for flash in calibration.flashes if flash.selection == trial.selection]
    kept = calibration.times < flashes[-1].time + 2
    return trial, flashes, Chunk(calibration.data[:, kept], calibration.times[kept])


def decode(decoder, *messages):
    return [result for message in messages for result in decoder.feed(message)] + decoder.finish()


@pytest.mark.parametrize("ending", ["end", "abort", "next trial", "finish", "eeg stops"])
def test_only_a_selection_that_ran_to_its_end_is_accepted(calibration, model, first, ending):
    trial, flashes, eeg = first
    time = flashes[-1].time
    after = {
        "end": [End(time, trial.selection)],
        "abort": [End(time, trial.selection, aborted=True)],
        "next trial": [replace(trial, time=time, selection=trial.selection + 1)],
    }.get(ending, [])
    if ending == "eeg stops":
        eeg = Chunk(eeg.data[:, eeg.times < time], eeg.times[eeg.times < time])
        after = [End(time, trial.selection)]
    decoder = Decoder(calibration.info, model, StoppingRule(repetitions=99))
    decision = decisions(decode(decoder, trial, *flashes, *after, eeg))[0]
    assert (decision.selection, decision.item, decision.accepted) == (trial.selection, "B", ending == "end")


def test_the_flashes_and_the_end_of_another_selection_count_for_nothing(calibration, model, first):
    trial, flashes, eeg = first
    events = replace(trial, selection=7), *flashes, End(flashes[-1].time, trial.selection)
    decoder = Decoder(calibration.info, model, StoppingRule())
    assert not decisions([result for message in (*events, eeg) for result in decoder.feed(message)])


def test_a_selection_is_decided_once_and_its_answer_never_gets_in(calibration, model, first):
    trial, flashes, eeg = first
    decoder = Decoder(calibration.info, model, StoppingRule())
    results = decode(decoder, trial, *flashes, End(flashes[-1].time, trial.selection), eeg)
    assert [(d.item, d.accepted) for d in decisions(results)] == [("B", True)]
    assert {result.flash.target for result in results if isinstance(result, Scored)} == {None}


@pytest.mark.parametrize(("dead", "judged"), [(3, True), (5, False)])
def test_flashes_are_judged_only_while_half_of_the_channels_work(calibration, model, first, dead, judged):
    trial, flashes, eeg = first
    eeg.data[:dead] = 0
    results = decode(Decoder(calibration.info, model, StoppingRule()), trial, *flashes, eeg)
    assert {bool(result.score) for result in results if isinstance(result, Scored)} == {judged}


@pytest.mark.parametrize("learn", [False, True])
def test_the_model_changes_only_if_asked_to_learn(calibration, model, first, learn):
    trial, flashes, eeg = first
    decoder = Decoder(calibration.info, model, StoppingRule(), learn)
    decode(decoder, trial, *flashes, eeg)
    assert (decoder.model.header.learnt > 0, model.header.learnt) == (learn, 0)
