import numpy as np
import pytest

from acquisition.events import Flash, Trial
from bci_app.decoding.online.evidence import Evidence, Response, StoppingRule

ITEMS = tuple("ABCDEFGH")
RESPONSE = Response(4.0, (1.0,), 0.025)
CONFIDENT = StoppingRule(0.95)


def gathered(scores, rule=CONFIDENT, **trial):
    """The evidence after each item in turn has flashed, with these scores."""
    evidence = Evidence(Trial(0, 0, ITEMS, len(ITEMS), **trial), rule, RESPONSE)
    for number, score in enumerate(scores):
        evidence.add(Flash(0.2 * number, (ITEMS[number % len(ITEMS)],), 0), score)
    return evidence


def attending(repetitions, size=2.0):
    return [size if item == "A" else -2.0 for item in ITEMS] * repetitions


def test_responses_to_one_item_select_it():
    decision = gathered(attending(5)).decision(9)
    assert (decision.item, decision.flashes, decision.accepted) == ("A", 40, True)


@pytest.mark.parametrize(("strict", "accepted"), [("A", False), ("B", True)])
def test_an_item_with_a_confidence_of_its_own_needs_that(strict, accepted):
    decision = gathered(attending(3), confidence=0.6, confidences={strict: 0.9999}).decision(9)
    assert (decision.item, decision.accepted) == ("A", accepted)


def test_large_responses_to_all_sorts_of_flashes_select_nothing():
    """As from twitches, or a wandering gaze. By chance one item gets a few more than the others."""
    scores = np.full((8, len(ITEMS)), -2.0)
    scores[range(8), [0, 3, 0, 5, 1, 0, 6, 2]] = 12
    evidence = gathered(scores.ravel())
    assert not evidence.decision(9).accepted
    assert evidence.posterior.sum() < 0.01


def test_no_responses_select_nothing_however_likely_an_item_was_beforehand():
    evidence = gathered([-2.0] * 40, prior=(1, *[1e-9] * 7))
    assert not evidence.decision(9).accepted


def test_noise_and_stray_responses_each_start_with_a_third():
    assert gathered([]).posterior.sum() == pytest.approx(1 / 3)
    assert gathered([], prior=(5,) * 8).posterior.sum() == pytest.approx(1 / 3)


def test_too_little_evidence_names_an_item_but_does_not_accept_it():
    decision = gathered(attending(1)).decision(9)
    assert (decision.item, decision.accepted) == ("A", False)


def test_nothing_is_accepted_before_every_item_could_be_judged():
    rule, prior = StoppingRule(0.5), (1, *[1e-9] * 7)
    early = gathered([6.0, -2.0, *[None] * 6], rule, prior=prior)
    assert early.posterior[0] > 0.5
    assert not early.enough
    assert gathered(attending(1, 6.0), rule, prior=prior).enough


@pytest.mark.parametrize("rule", [CONFIDENT, StoppingRule(repetitions=5)])
def test_an_aborted_selection_is_not_accepted_however_sure(rule):
    assert not gathered(attending(5), rule).decision(9, aborted=True).accepted


@pytest.mark.parametrize("rule", [StoppingRule(0.1), StoppingRule(repetitions=1)])
def test_a_trials_own_confidence_outranks_a_laxer_rule(rule):
    assert gathered(attending(1), rule).decision(9).accepted
    assert not gathered(attending(1), rule, confidence=0.96).decision(9).accepted


@pytest.mark.parametrize(("lost", "accepted"), [(7, True), (8, False)])
def test_fixed_repetitions_select_unless_half_of_the_flashes_were_lost(lost, accepted):
    evidence = gathered(attending(2)[: 16 - lost] + [None] * lost, StoppingRule(repetitions=2))
    assert evidence.enough
    assert evidence.decision(9).accepted == accepted


@pytest.mark.parametrize("lit", [(), ("?",), ITEMS])
def test_flashes_of_no_item_or_of_all_say_nothing(lit):
    evidence = gathered([], StoppingRule(repetitions=1))
    for number in range(8):
        evidence.add(Flash(number, lit, 0), 9.0)
    np.testing.assert_array_equal(evidence.posterior, gathered([]).posterior)
    assert not evidence.decision(9).accepted
