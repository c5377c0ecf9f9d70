"""What guards the person in the ring and in the grid alike."""

import pytest

from acquisition.events import End, Notice
from bci_app.tasks.mouse.pointer import CLICK, DOUBLE, DOWN, DRAG, DROP, MORE
from stimulus.scene import Intent
from tests.support.mice import Grid, Ring

CAUSES = ("hand", "signal", "screens")


@pytest.fixture(params=[Ring, Grid])
def run(request):
    """With Click on offer."""
    made = request.param()
    made.open_menu()
    return made


def disturb(run, cause):
    if cause == "hand":
        run.pointer.hand = (500, 500)
        run.step()
    elif cause == "signal":
        run.task.handle(Notice(run.now, "lost", "Unplugged."), run.now)
    else:
        run.pointer.screens = [(0, 0, 1279, 719)]
        run.pointer.position = (600, 300)


@pytest.mark.parametrize(
    ("item", "label"), [(CLICK, "Click"), (DOUBLE, "Double click"), (DOWN, "Scroll down")]
)
def test_it_shows_what_will_happen_and_where_before_it_does(run, item, label):
    run.select(item, then=0.2)
    shown = run.scene
    assert not (run.pointer.actions or shown.lit)
    run.wait(0.5)
    assert (run.pointer.actions, run.scene.intent) == ([item], None)
    assert shown.intent == Intent(label, run.pointer.places[0])


def test_a_decision_clicks_once_and_only_for_the_page_that_is_open(run):
    decision = run.decision(CLICK)
    for _ in range(2):
        run.task.handle(decision, run.now)
        run.wait(1)
    run.task.handle(decision, run.now)
    run.wait(1)
    assert run.pointer.actions == [CLICK]


@pytest.mark.parametrize("cause", CAUSES)
def test_the_open_selection_is_given_up_and_its_late_decision_clicks_nothing(run, cause):
    late = run.decision(CLICK)
    disturb(run, cause)
    run.task.handle(late, run.now)
    run.wait(1)
    assert not run.pointer.actions
    assert any(
        isinstance(each, End) and each.selection == late.selection and each.aborted for each in run.events
    )


@pytest.mark.parametrize("cause", CAUSES)
def test_a_click_that_is_being_shown_is_called_off(run, cause):
    run.select(CLICK, then=0.1)
    disturb(run, cause)
    run.wait(15)
    assert not run.pointer.actions


@pytest.mark.parametrize("cause", CAUSES)
def test_a_drag_is_let_go(run, cause):
    if DRAG not in run.trial.items:
        run.select(MORE)
    run.select(DRAG)
    disturb(run, cause)
    run.wait(0.2)
    assert (run.pointer.actions, run.task.held) == ([DRAG, DROP], False)


def test_the_real_mouse_pauses_it_and_a_corner_stops_it(run):
    disturb(run, "hand")
    run.wait(7)
    assert run.scene.alert and not run.scene.lit
    run.wait(2)
    assert not (run.scene.alert or run.task.done)
    run.pointer.hand = (0, 0)
    run.step()
    assert run.task.done


@pytest.mark.parametrize(("item", "kept"), [(CLICK, True), (DOWN, False)])
def test_the_place_of_a_click_is_remembered(run, item, kept):
    run.select(item)
    assert list(run.desk.clicks) == run.pointer.places * kept
