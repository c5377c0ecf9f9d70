import pytest

from benchmarks.simulator import TARGET_AUC, flash_auc


@pytest.mark.parametrize(("participant", "target"), TARGET_AUC.items())
def test_each_participant_is_as_hard_to_decode_as_intended(participant, target):
    assert flash_auc(participant, seed=0) == pytest.approx(target, abs=0.035)


def test_walking_costs_accuracy_but_leaves_a_response():
    assert 0.62 < flash_auc("walking", seed=0) < TARGET_AUC["average"] - 0.04


def test_a_model_carries_over_to_another_rate():
    assert flash_auc("average", seed=0, test_rate=500) == pytest.approx(TARGET_AUC["average"], abs=0.035)
