import math
from dataclasses import asdict, replace

import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.events import Flash, Kind, Start, Steer, Trial, Watched
from bci_app.decoding import epochs
from bci_app.decoding.online.answer_evidence import AnswerEvidence, WordScores
from bci_app.decoding.online.decoder import Decoder, Scored
from bci_app.decoding.online.evidence import Response, StoppingRule
from bci_app.decoding.online.steering import Steering
from bci_app.decoding.online.tuning import CURRENT, FIRST, SECOND, TUNINGS, tuning_of
from bci_app.decoding.stages import guard, matched

# Recordings replay by these. Never edit a value: derive a new tuning, and add it here.
SECOND_VALUES = {
    "name": "0.2",
    "neighbour": 0.15,
    "recovery": {"rested": 1.1, "spent": 0.65, "seconds": 0.35},
    "weighing": {
        "gains": (0.5, 0.75, 1.0, 1.25),
        "gain_quantiles": 7,
        "trust": 0.86,
        "serial_trust": 0.75,
        "resting_clip": 1.0,
        "adaptive_clip": 2.5,
        "change": 0.001,
        "way_out": 0.99,
    },
    "attention": {
        "at_first": 0.9,
        "going_on": 0.95,
        "beginning": 0.04,
        "idle_below": 0.08,
        "idle_share": 0.25,
        "head_start": 0.4,
    },
    "waiting": None,
    "answers": {
        "least_confidence": 0.99,
        "chances": (0.25, 0.25, 0.5),
        "bias_change": (0.2, 0.2, 0.5),
        "bias_drift": 0.1,
        "fewest": 4,
        "clip": 2.5,
        "variance_worth": 10,
    },
    "amplitude": {"first_flashes": 3, "most_flashes": 100, "clip": 0.7, "largest_ratio": 3.0, "usual": 0.25},
    "drift": {
        "gain_between_days": 0.2,
        "gain_between_selections": 0.2,
        "gain_step": 0.06,
        "gain_range": (0.35, 3.0),
        "most_calibration_variance": 0.25,
        "most_gain_variance": 4.0,
        "gain_grid": (-4, 4, 17),
        "surely_attended": 0.9,
        "least_energy": 0.25,
        "lag_grid": (-0.075, 0.12, 14),
        "new_lag_each_run": 0.2,
        "new_lag_each_selection": 0.02,
        "new_lag_spread": 0.04,
        "lag_jitter": 0.0125,
        "look_again": (48, 96),
        "first_offset": 0.6,
        "offset_step": 0.08,
        "first_flashes": 60,
        "most_flashes": 400,
        "clip": 3.5,
        "lower_when_idle": False,
    },
    "learning": {
        "fewest_flashes": 3,
        "most_flashes": 600,
        "sure": 0.95,
        "least_sure": 0.0,
        "confirmed": 0.5,
        "retractable": 32,
        "memory": 8000,
        "least_memory": 1000,
        "isolates": True,
        "keeps_scale": True,
        "scales_by_earlier": False,
        "fewest_for_scale": 5,
        "added_variance": 0.004,
        "adaptive_added_variance": 0.012,
        "fully_in_use": 0.5,
        "lesson_weight": 2.0,
        "lesson_keeps": 0.7,
        "asked_response": 1.0,
        "offered_response": 3.0,
    },
    "moves": {
        "kept": 900,
        "fewest": 4,
        "response": 2.0,
        "known_noise": 300,
        "known_response": 100,
        "known_target_worth": 0.5,
        "believed": 0.88,
    },
    "aiming": {
        "starting": 0.0003,
        "new_goal": 0.0003,
        "leaving": 0.0001,
        "nearby_share": 0.15,
        "nearby": 90.0,
        "after_back": (0.05, 0.05, 0.3),
        "furthest_miss": 150.0,
        "size_learning": 0.3,
        "clear": 0.25,
        "gain": 0.8,
        "trust": 1.25,
        "clip": 1.5,
        "noise_flashes": (20, 100),
        "odds_to_move": 2.5,
        "approach": 0.2,
        "settled": 0.65,
    },
}
FIRST_VALUES = SECOND_VALUES | {
    "name": "0.1",
    "neighbour": 0.0,
    "recovery": {"rested": 1.0, "spent": 0.0, "seconds": 0.35},
    "amplitude": None,
    "drift": None,
    "learning": SECOND_VALUES["learning"]
    | {
        "fewest_flashes": 1,
        "most_flashes": math.inf,
        "least_sure": 0.95,
        "memory": math.inf,
        "isolates": False,
        "keeps_scale": False,
        "added_variance": 0.0,
    },
}
THIRD_VALUES = SECOND_VALUES | {
    "name": "0.3",
    "neighbour": 0.17,
    "waiting": {
        "looking": (0.45, 0.8),
        "on_a_cell": 0.5,
        "reading": 0.6,
        "dwelling": 0.8,
        "thought": 7.0,
        "ending": 0.04,
        "caution": 3.0,
        "fading": 0.25,
        "weak": 2.0,
        "overdue": 3.0,
        "lead": 2.0,
        "clip": 1.5,
        "trust": 0.95,
        "offset": 0.15,
        "least_overlap": 0.4,
    },
    "drift": SECOND_VALUES["drift"] | {"lower_when_idle": True},
    "learning": SECOND_VALUES["learning"] | {"scales_by_earlier": True, "asked_response": 1.5},
}
RESPONSE = Response(2.0, (1.0,), 0.025)


@pytest.mark.parametrize("released", [FIRST_VALUES, SECOND_VALUES, THIRD_VALUES], ids=["0.1", "0.2", "0.3"])
def test_a_released_tuning_keeps_its_values(released):
    assert asdict(TUNINGS[released["name"]]) == released


def test_what_a_saved_model_is_applied_with_keeps_its_values():
    """These belong to the model's format. To change one, save it in the model, with this as its default."""
    assert (guard.OUTLIER, guard.NOISY, matched.KRONECKER, matched.RIDGE) == (1.5, 5.0, 0.4, 0.05)
    assert (epochs.LONGEST_BRIDGE, epochs.MOST_LOST, epochs.DEAD_AFTER) == (1.0, 0.05, 0.1)


def test_a_recording_gets_the_tuning_that_it_ran_with():
    assert tuning_of(Start(0, "spell", format=1)) is FIRST
    assert tuning_of(Start(0, "spell", format=2)) is SECOND
    assert tuning_of(Start(0, "spell", tuning="0.1")) is FIRST
    assert tuning_of(Start(0, "spell", tuning=CURRENT.name)) is CURRENT
    assert tuning_of(None) is CURRENT


def test_a_tuning_from_a_newer_version_is_refused():
    with pytest.raises(UserError, match="newer"):
        tuning_of(Start(0, "spell", tuning="99"))


def retuned(topic, **values):
    if topic is None:
        return replace(SECOND, name="test", **values)
    return replace(SECOND, name="test", **{topic: replace(getattr(SECOND, topic), **values)})


def decoded(calibration, model, events, tuning):
    decoder = Decoder(calibration.info, model, StoppingRule(), learn=True, tuning=tuning)
    chunks = [chunk for chunk in calibration.chunks() if chunk.times[0] < events[-1].time + 2]
    results = [result for message in (*events, *chunks) for result in decoder.feed(message)]
    return decoder, [result for result in results if isinstance(result, Scored)]


@pytest.mark.parametrize(
    ("kind", "topic", "values"),
    [
        (Kind.SCHEDULED, None, {"neighbour": 0.3}),
        (Kind.SCHEDULED, "recovery", {"seconds": 0.7}),
        (Kind.SCHEDULED, "weighing", {"trust": 0.5}),
        (Kind.ADAPTIVE, "weighing", {"change": 0.1}),
        (Kind.RESTING, "weighing", {"resting_clip": 0.1}),
        (Kind.SCHEDULED, "attention", {"going_on": 0.5}),
        (Kind.SCHEDULED, "amplitude", {"usual": 0.001}),
        (Kind.SCHEDULED, "drift", {"gain_step": 0.3}),
        (Kind.SCHEDULED, "learning", {"added_variance": 0.1}),
    ],
)
def test_a_tunings_value_reaches_the_posterior(calibration, model, kind, topic, values):
    events = [
        replace(event, kind=kind) if isinstance(event, Trial) else event
        for event in calibration.events
        if isinstance(event, Trial | Flash) and event.selection < 2
    ]

    def posteriors(tuning):
        return np.array(
            [
                each.posterior
                for each in decoded(calibration, model, events, tuning)[1]
                if each.posterior is not None
            ]
        )

    usual = posteriors(SECOND)
    assert np.array_equal(posteriors(retuned(topic)), usual)
    assert not np.array_equal(posteriors(retuned(topic, **values)), usual)


def test_a_tunings_value_reaches_what_a_move_teaches(calibration, model):
    flashes = [replace(flash, selection=None) for flash in calibration.flashes[:96]]
    click = flashes[-1].time + 1
    targets = tuple(click - flash.time for flash in flashes if flash.target)
    others = tuple(click - flash.time for flash in flashes if not flash.target)
    events = [*flashes, Watched(click, targets, others)]
    usual, _ = decoded(calibration, model, events, SECOND)
    wary, _ = decoded(calibration, model, events, retuned("moves", believed=0.5))
    assert wary.model.header.response.separation < usual.model.header.response.separation


def test_a_tunings_value_reaches_an_answer():
    def answer(tuning):
        words = WordScores({"Y": 0.0, "N": 0.0}, 0.01, 2.0, 2.0)
        evidence = AnswerEvidence(Trial(0, 0, ("Y", "N"), 2), StoppingRule(), RESPONSE, words, tuning)
        for word, score in [("Y", 2.0), ("N", 0.0)] * 20:
            evidence.add(Flash(0, (word,)), score)
        return evidence.decision(0).item

    assert answer(SECOND) == "Y"
    assert answer(retuned("answers", fewest=21)) == "?"


@pytest.mark.parametrize(("topic", "values"), [(None, {"neighbour": 0.5}), ("aiming", {"starting": 0.1})])
def test_a_tunings_value_reaches_the_ring(topic, values):
    def directions(tuning):
        steering = Steering(Steer(0, tuple("ABCDEFGH"), (100, 100), ((0, 0, 800, 600),), 900, 0.5), tuning)
        return steering.add(Flash(3, ("A",)), 3.0, RESPONSE, 3.6)[1]

    assert directions(retuned(topic, **values)) != pytest.approx(directions(SECOND))
