"""From the switch's contact to a press or a hold."""

from hypothesis import given, settings
from hypothesis import strategies as st

from bci_app.config.settings import SwitchSettings
from bci_app.tasks.sitting.switch import Gesture, Switch

PRESS = Gesture.PRESS
HOLD = Gesture.HOLD


def gestures(*milliseconds):
    """The contact is closed for the first time, open for the second, and so on. Each comes with its second."""
    switch = Switch(SwitchSettings())
    states = [place % 2 == 0 for place, length in enumerate(milliseconds) for _ in range(length // 10)]
    found = (
        (switch.note(down, step / 100), step / 100) for step, down in enumerate([*states, *[False] * 50])
    )
    return [(gesture, second) for gesture, second in found if gesture]


def kinds(*milliseconds):
    return [gesture for gesture, _ in gestures(*milliseconds)]


def test_a_press_and_a_hold_are_told_apart_and_a_hold_calls_before_it_is_let_go():
    assert kinds(150) == kinds(1900) == [PRESS]
    assert gestures(60_000) == [(HOLD, 2.0)]


def test_a_knock_is_nothing():
    assert kinds(20, 500, 30) == []


def test_tremor_after_a_press_takes_nothing_more_back_but_a_later_press_does():
    assert kinds(*[100, 300] * 8) == [PRESS]
    assert kinds(100, 1200, 100) == [PRESS, PRESS]


def test_a_hold_counts_straight_after_a_press_and_its_release_is_no_press():
    assert kinds(100, 300, 2500, 300, 100) == [PRESS, HOLD]


@settings(derandomize=True)
@given(st.lists(st.integers(10, 180), min_size=1, max_size=80))
def test_however_it_bounces_one_closing_gives_one_gesture(lengths):
    closing = [100, *lengths[: len(lengths) // 2 * 2]]
    assert kinds(*closing) == [HOLD if sum(length // 10 for length in closing) > 200 else PRESS]
