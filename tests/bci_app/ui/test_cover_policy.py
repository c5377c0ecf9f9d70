from bci_app.output.system import Box, Stacking
from bci_app.ui.presenting.cover_policy import NOTICEABLE, CoverPolicy, covered_share


def share(*above):
    return covered_share(Stacking(Box(100, 100, 1000, 800), list(above)))


def test_overlapping_windows_count_once_and_a_task_bar_not_at_all():
    left = Box(0, 0, 600, 1000)
    assert share(left) == share(left, left) == 0.5
    assert share(Box(0, 860, 2000, 40), Box(500, 500, 80, 30)) < NOTICEABLE


def test_a_passing_window_does_not_pause():
    policy = CoverPolicy()
    for now, hidden in enumerate([1, 1, 0, 1, 0]):
        policy.note(hidden, False, now / 10)
        assert not policy.paused


def test_it_comes_forward_only_once_the_carer_lets_go_of_the_mouse():
    policy = CoverPolicy()
    assert [now for now in range(20) if policy.note(1.0, now <= 10, now)] == [14, 18]
    assert policy.paused


def test_a_menu_that_nobody_closes_does_not_silence_the_person():
    policy, paused = CoverPolicy(), []
    for now, hidden in [(0, 0.2), (10, 0.2), (16, 0.2), (17, 0.9)]:
        policy.note(hidden, False, now)
        paused.append(policy.paused)
    assert paused == [False, True, False, True]
