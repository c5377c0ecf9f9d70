from dataclasses import replace
from random import Random

import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.events import Flash, Trial
from acquisition.files.read import read_recording
from bci_app.config.settings import load_recipe
from bci_app.decoding.online.decoder import Decoder
from bci_app.decoding.online.evaluation import evaluate, overall_auc
from bci_app.decoding.online.evidence import Evidence, Response, StoppingRule
from bci_app.decoding.training.train import train
from bci_app.tasks.speller.layouts import load_pages
from benchmarks.faults import ARTEFACTS, FAILURES, inject
from stimulus.schedule import flash_order, row_column
from tests.support.runs import bci, picks


@pytest.fixture(scope="module")
def real(shared):
    training, test = (
        read_recording(shared / "recordings/guger-8" / name) for name in ("a/run1.bdf", "b/run2.bdf")
    )
    return train([training], load_recipe("matched")), training, test


def area(recording, model):
    return overall_auc([evaluate(recording, model, StoppingRule())])


def test_the_default_beats_one_component_on_real_eeg(real):
    model, training, test = real
    assert area(test, model) > max(0.9, area(test, train([training], load_recipe("icar"))))


@pytest.mark.parametrize("fault", ARTEFACTS)
def test_artefacts_are_discounted(real, fault):
    model, _, test = real
    assert area(inject(test, fault), model) > area(test, model) - 0.05


@pytest.mark.parametrize("fault", FAILURES)
def test_a_channel_that_fails_in_use_is_named_and_spelling_goes_on(real, fault):
    model, _, test = real
    result = evaluate(inject(test, fault), model, StoppingRule())
    assert ["P4" in warning for warning in result.warnings] == [True]
    assert [decision.item for decision in result.decisions] == list(test.cues.values())


@pytest.mark.parametrize("fault", FAILURES)
def test_a_bad_channel_is_left_out_of_training(real, fault):
    _, training, test = real
    model = train([inject(training, fault)], load_recipe("matched"))
    assert list(model.header.left_out) == ["P4"]
    assert "P4" not in model.header.channels
    assert area(test, model) > 0.88


def test_an_average_reference_and_bridged_channels_train(real):
    _, training, test = real

    def degenerate(recording):
        data = recording.data[[0, 1, 2, 2, 4, 5, 6, 7]]
        return replace(recording, data=data - data.mean(axis=0))

    assert area(degenerate(test), train([degenerate(training)], load_recipe("matched"))) > 0.85


def test_real_eeg_under_unrelated_flashes_types_nothing(real):
    model, _, test = real
    events = tuple(replace(event, time=event.time + 1.37) for event in test.events)
    assert not any(
        d.accepted for d in evaluate(replace(test, events=events), model, StoppingRule()).decisions
    )


@pytest.mark.parametrize("attending", [True, False])
def test_confidence_is_honest_for_scores_that_follow_the_model(attending):
    layout, random, noise = load_pages("classic")["main"], Random(0), np.random.default_rng(0)
    made = []
    for _ in range(100):
        groups = flash_order(row_column, layout, 15, random)
        scored = (
            (Flash(0.2 * n, group), noise.normal(1 if attending and "A" in group else -1, 2**0.5))
            for n, group in enumerate(groups)
        )
        evidence = Evidence(Trial(0, 0, layout.items, 12), StoppingRule(), Response(2.0, (1.0,), 0.025))
        for flash, score in scored:
            if not evidence.enough:
                evidence.add(flash, score)
        made.append(evidence.decision(0.0))
    accepted = [decision.item for decision in made if decision.accepted]
    assert accepted.count("A") >= 93 if attending else len(accepted) <= 2


def learnt(recording, model):
    decoder = Decoder(recording.info, model, StoppingRule(), learn=True)
    for message in (*recording.events, *recording.chunks()):
        decoder.feed(message)
    decoder.finish()
    return decoder.model


def test_learning_improves_a_short_calibration_and_ignores_inattention(real):
    _, training, test = real
    short = train([replace(training, events=tuple(training.flashes[:240]))], load_recipe("matched"))
    assert area(test, learnt(training, short)) > area(test, short) + 0.01
    unrelated = replace(training, events=tuple(replace(e, time=e.time + 1.37) for e in training.events))
    assert learnt(unrelated, short).stages is short.stages


def test_a_method_that_cannot_learn_says_so(calibration):
    with pytest.raises(UserError, match="can't learn"):
        learnt(calibration, train([calibration], load_recipe("ld")))


def test_learning_leaves_the_saved_model_alone_and_replays_exactly(model_file, tmp_path):
    before = model_file.read_bytes()
    run = ("--source", "sim", "--participant", "good", "--speed", "max", "--headless", "--text", "LEARN")
    live = bci("spell", *run, "--model", model_file, "--learn", "--save-model", tmp_path / "new.npz")
    assert model_file.read_bytes() == before != (tmp_path / "new.npz").read_bytes()
    assert bci("replay", live["recording"], "--headless", "--chunk", 999)["selections"] == live["selections"]
    fixed = bci("replay", live["recording"], "--headless", "--no-learn")
    assert fixed["selections"] != live["selections"]
    assert picks(fixed)[0] == picks(live)[0]
