from collections import deque
from dataclasses import replace
from random import Random

import numpy as np
import pytest

from acquisition.event_checks import checked
from acquisition.events import Cue, Decision, Flash, Kind, Notice, Trial, decode, encode
from acquisition.readiness import Onset, Readiness
from acquisition.simulator.viewer import Viewer
from bci_app.decoding.online.evidence import Response, ResponsePrior, StoppingRule
from bci_app.decoding.online.onset_evidence import OnsetEvidence
from stimulus.adaptive import AdaptiveFlashes
from stimulus.layout import Layout

LAYOUT = Layout(tuple(f"c{n}" for n in range(36)), 6)
PRIOR = (0.4, 0.15, 0.1, *[0.35 / 33] * 33)
READINESS = Readiness((2.0,) * 36, 0.4, 0.15, read=(0, 1, 2))
TRIAL = Trial(0, 0, LAYOUT.items, 6, 6, PRIOR, kind=Kind.ADAPTIVE, readiness=READINESS)
SEPARATION = 3.0
LATE = 9  # flashes by which the evidence trails


def evidence_for(trial=TRIAL):
    response = Response(SEPARATION, (1.0,), 0.025)
    return OnsetEvidence(trial, StoppingRule(), response, ResponsePrior(1.0, 0.3, 0.2**2))


def select(wanted, ready, seed, size=1.0, looked_at=lambda time: None, shift=0.0, trial=TRIAL):
    """Flashes begin after a second, and those of `wanted` are counted from `ready`. Gives the decision."""
    random = np.random.default_rng(seed)
    evidence = evidence_for(trial)
    schedule = AdaptiveFlashes(LAYOUT, PRIOR, 0.1, Random(seed), 0.17)
    viewer = Viewer()
    viewer.size(trial)
    viewer.size(Cue(0, 0, wanted))
    posteriors = deque()
    for number, group in enumerate(schedule.flashes(240)):
        flash = Flash(1 + 0.1 * number, group, 0, wanted in group)
        response = (
            size * viewer.size(flash) if flash.time >= ready else 0.6 * (looked_at(flash.time) in group)
        )
        evidence.add(flash, random.normal(SEPARATION * (response - 0.55 + shift), SEPARATION**0.5))
        posteriors.append(evidence.posterior)
        if len(posteriors) > LATE:
            schedule.note(posteriors.popleft())
        if evidence.enough:
            break
    return evidence.decision(flash.time)


@pytest.mark.parametrize("cell", ["c0", "c6", "c29"])
def test_any_cell_gets_through_even_beside_the_favourite(cell):
    decisions = [select(cell, 2, seed) for seed in range(12)]
    assert sum(each.accepted and each.item == cell for each in decisions) >= 11


@pytest.mark.parametrize("trial", [TRIAL, replace(TRIAL, readiness=None)], ids=["speller", "grid"])
def test_a_larger_response_is_never_slower_and_never_stalls(trial):
    flashes = [
        [select("c29", 0, seed, size, trial=trial).flashes for seed in range(16)] for size in (0.5, 1, 2, 4)
    ]
    medians = np.median(flashes, axis=1)
    assert all(np.diff(medians) <= 0) and medians[-1] < medians[1]
    assert np.max(flashes[2:]) < 60


def test_flashes_before_the_person_is_ready_are_not_held_against_their_cell():
    def counting(ready):
        return np.median([select("c1", ready, seed).time - ready for seed in range(16)])

    assert counting(4) < counting(1.5) + 1


def test_reading_each_suggestion_selects_none():
    def reading(time):
        return f"c{int(time - 1)}"

    decisions = [select("c20", 4.5, seed, looked_at=reading) for seed in range(20)]
    assert sum(each.item == "c20" for each in decisions) >= 19


def test_a_long_thought_with_wandering_eyes_seldom_selects():
    def made(seed):
        cells = Random(seed).choices([*LAYOUT.items, *[None] * 36], k=30)
        return select("c0", 99, seed, looked_at=lambda time: cells[int(time)]).accepted

    assert sum(map(made, range(20))) <= 1


def test_scores_that_are_all_too_high_seldom_select():
    assert sum(select("c0", 99, seed, shift=0.3).accepted for seed in range(12)) <= 1


def test_a_likely_cell_is_not_selected_on_flashes_that_it_shared():
    evidence = evidence_for(replace(TRIAL, prior=(0.9, *[0.1 / 35] * 35)))
    for number, group in enumerate([("c0", "c20"), ("c1",), ("c2",)] * 3):
        evidence.add(Flash(3 + 0.15 * number, group, 0), 5.0 if "c0" in group else -1.5)
    assert evidence.posterior[0] > 0.95 and not evidence.enough
    evidence.add(Flash(4.5, ("c0", "c3"), 0), 5.0)
    assert evidence.enough


@pytest.mark.parametrize("ready", [1.5, 3.0])
def test_the_decision_says_when_counting_began(ready):
    onsets = [select("c0", ready, seed).onset for seed in range(12)]
    # The expected two seconds draw it towards them, and the cell flashes only every 0.4 s.
    assert np.median([each.seconds for each in onsets]) == pytest.approx(ready, rel=0.2)
    assert np.median([each.thought for each in onsets]) < 0.3


def test_a_late_beginning_is_put_down_to_a_thought():
    assert np.median([select("c0", 12, seed).onset.thought for seed in range(6)]) > 0.9


def test_readiness_and_onset_survive_their_markers():
    for event in (TRIAL, Decision(0, 0, "c0", 9, 0.97, onset=Onset(1.2, 0.3, 0.01))):
        assert decode(0, encode(event)) == event


@pytest.mark.parametrize(
    "fault", [{"seconds": (1.0,)}, {"spread": 0.0}, {"thinking": 1.0}, {"read": (36,)}, {"waited": -1.0}]
)
def test_another_programs_senseless_readiness_is_left_out(fault):
    warning, trial = checked(replace(TRIAL, readiness=replace(READINESS, **fault)))
    assert isinstance(warning, Notice) and trial.readiness is None
