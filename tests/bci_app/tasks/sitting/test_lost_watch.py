from concurrent.futures import Future
from unittest.mock import Mock

import numpy as np
import pytest

from acquisition.events import Decision, Flash, Kind, Lesson, Trial
from bci_app.config.languages import english
from bci_app.decoding.online.decoder import Scored
from bci_app.decoding.online.diagnosis import Finding
from bci_app.tasks.sitting import lost
from bci_app.tasks.sitting.lost import SIGN, LostWatch

LIGHTS = ("<wake>", "<blank:0>", "<call>")


@pytest.fixture
def diagnose(monkeypatch):
    monkeypatch.setattr(lost, "diagnose", found := Mock(return_value=Finding()))
    return found


@pytest.fixture
def watch(model):
    return LostWatch(lambda: model, None)


def show(watch, flashes=120, number=0, **details):
    watch.see(Trial(0, number, LIGHTS, 3, **details), 0)
    for count in range(flashes):
        watch.see(Scored(Flash(count, (LIGHTS[count % 3],), number), np.zeros(1), 0.0), 0)


def test_it_looks_only_with_enough_flashes_and_not_too_often(watch, diagnose):
    show(watch, 119)
    watch.finds_trying(0)
    show(watch, 1, number=1)
    for second in range(15):
        watch.finds_trying(second)
    assert diagnose.call_count == 2


@pytest.mark.parametrize(("strength", "signs"), [(SIGN - 0.1, 0), (SIGN, 1)])
def test_a_clear_response_is_a_sign_once_and_names_its_cause(watch, diagnose, strength, signs):
    diagnose.return_value = Finding(strength, lag=0.2)
    show(watch)
    assert sum(watch.finds_trying(second) for second in (0, 20, 40)) == signs
    assert ("200 ms late" in watch.cause(english())) == bool(signs)
    watch.selected("A", 50)
    assert watch.cause(english()) == ""


@pytest.mark.parametrize(("confidence", "in_vain"), [(0.3, True), (0.7, False)])
def test_a_selection_that_is_nearly_made_is_not_cut_off(watch, diagnose, confidence, in_vain):
    diagnose.return_value = Finding(SIGN)
    show(watch)
    watch.see(Scored(Flash(120, LIGHTS[:1], 0), np.zeros(1), 0.0, np.array([confidence, 0, 0])), 0)
    assert watch.finds_trying(0) == in_vain


def test_the_flashes_of_practice_letters_are_not_looked_at(watch, diagnose):
    show(watch, kind=Kind.LESSON, lesson=Lesson("<wake>"))
    assert not watch.finds_trying(0) and not diagnose.called


def test_a_light_that_was_chosen_drops_out_and_blanks_are_no_candidates(watch, diagnose):
    show(watch, 180, kind=Kind.RESTING, onset=0.01)
    watch.see(Decision(0, 0, "<call>", 180, 0.9), 0)
    watch.finds_trying(0)
    assert diagnose.call_args.args[2] == [["<wake>"], []] * 60


def test_the_looking_is_left_to_the_executor_and_a_selection_meanwhile_voids_it(model, diagnose):
    looks = [Future(), Future()]
    watch = LostWatch(lambda: model, Mock(submit=Mock(side_effect=looks)))
    for number, look in enumerate(looks):
        show(watch, number=number)
        assert not watch.finds_trying(20 * number)
        if not number:
            watch.selected("A", 0)
        look.set_result(Finding(9.0))
        assert watch.finds_trying(20 * number) == bool(number)
    assert not diagnose.called


@pytest.mark.parametrize(
    ("response", "apart", "sign"), [(0.8, 100, True), (0.0, 100, False), (0.8, 400, False)]
)
def test_following_a_light_to_the_middle_twice_is_a_sign_however_little_the_decoder_believes_it(
    watch, diagnose, response, apart, sign
):
    cells = ("<blank:0>", "<call>", "<blank:1>")
    random = np.random.default_rng(0)
    signs = []
    for number in range(2):
        now = apart * number
        watch.see(Trial(now, number, cells, 3, kind=Kind.RESTING), now)
        for cell in cells * 40:
            score = random.normal(-3) + response * (cell == "<call>")
            watch.see(Scored(Flash(now, (cell,), number), np.zeros(1), score), now)
        watch.see(Decision(now, number, "<call>", 120, 0.001, accepted=False), now)
        signs.append(watch.finds_trying(now))
    assert signs == [False, sign]


@pytest.mark.parametrize(
    ("items", "offers"), [(["A", "<backspace>"] * 8, 1), (["A", *["<backspace>"] * 9], 0)]
)
def test_separate_corrections_bring_one_offer_and_a_run_of_them_none(watch, items, offers):
    assert sum(watch.selected(item, second) for second, item in enumerate(items)) == offers


def test_failed_electrodes_are_told_of_once_and_only_if_they_are_many(watch, diagnose):
    show(watch)
    told = []
    for second, failed in enumerate([("Pz",), ("Pz", "P4", "Oz"), ("Pz", "P4", "Oz")]):
        diagnose.return_value = Finding(failed=failed)
        watch.finds_trying(20 * second)
        told.append(watch.finds_electrodes_failed())
    assert told == [False, True, False]
