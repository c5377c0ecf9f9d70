"""The ring."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.events import Arrival, Flash, Notice, Steer
from bci_app.config.settings import load_settings
from bci_app.decoding.online.decoder import Scored
from bci_app.decoding.online.reaction import ANYBODY
from bci_app.decoding.online.steering import Aim
from bci_app.tasks.mouse.pointer import (
    BACK,
    CLICK,
    DOUBLE,
    DOWN,
    DRAG,
    DROP,
    GRID,
    MORE,
    PLACED,
    RIGHT,
    SPELLER,
    UP,
    DrawnPointer,
)
from bci_app.tasks.mouse.practice import Course
from bci_app.tasks.mouse.task import PATIENCE, Desk
from bci_app.tasks.paradigm import PointingRun
from bci_app.tasks.ring.pages import MENU, SECOND_MENU
from bci_app.tasks.ring.paradigm import PARADIGM, ring_calibration_task
from stimulus.ring import CIRCLE, CLEARANCE, DIRECTIONS, REACH, circle_centre, clamp, ring_centre
from tests.support.mice import Ring

SCREENS = [(0, 0, 1919, 1079), (1920, -200, 3199, 519)]


@pytest.mark.parametrize("order", ["fixed", "shuffled"])
def test_it_goes_the_watched_way_and_rests_when_the_person_looks_away(order):
    run = Ring(order=order)
    assert not run.watch(30).any()
    across, down = run.watch(10, "N")
    assert down < -100 < 100 > abs(across)
    rest = run.watch(8)
    assert (run.watch(5) == rest).all()
    assert run.trial.confidence == 0.96
    assert not run.pointer.actions


def test_evidence_shared_by_two_neighbours_steers_between_them():
    run = Ring()
    while np.hypot(*run.watch(0.8, "E")) < 300 and run.now < 60:
        run.watch(0.8, "SE")
    across, down = run.watch(0.05)
    assert 10 < math.degrees(math.atan2(down, across)) < 35


def test_a_menu_keeps_to_no_order_in_which_a_late_response_would_pass_for_the_next_circles():
    run = Ring()
    run.open_menu()
    run.wait(10)
    flashes = [event for event in run.events if isinstance(event, Flash) and event.selection is not None]
    assert {len(flash.items) for flash in flashes} == {1}
    for item in (CLICK, BACK):
        following = {after.items[0] for flash, after in pairwise(flashes) if flash.items == (item,)}
        assert len(following) > 2 and not following & {CLICK, BACK}


@pytest.mark.parametrize(("given", "seconds"), [({}, 0.1), ({"flash_ms": 80}, 0.08)])
def test_the_ring_keeps_the_pace_of_its_calibration_unless_another_is_set(given, seconds):
    run = PointingRun(Desk(DrawnPointer()), calibrated_at=0.1)
    assert PARADIGM.mouse(load_settings(flags={"mouse": given}), run).timing.interval == seconds


def test_what_people_use_most_is_on_the_first_page_and_both_pages_call():
    assert {CLICK, DOUBLE, UP, DOWN, SPELLER} <= set(MENU)
    for menu in (MENU, SECOND_MENU):
        assert {"<call>", BACK} <= set(menu)
        assert not any(menu[place] in PLACED and menu[place - 1] in PLACED for place in range(8))


def test_only_back_and_more_need_less_confidence_than_a_click():
    run = Ring()
    run.open_menu()
    assert run.trial.confidences.keys() == {BACK, MORE}
    assert max(run.trial.confidences.values()) < run.trial.confidence


@pytest.mark.parametrize("item", MENU)
def test_nothing_but_an_accepted_decision_acts(item):
    run = Ring()
    run.open_menu()
    place = run.pointer.position
    posterior = np.array([0.99 if each == item else 0.001 for each in MENU])
    run.task.handle(Scored(Flash(run.now, (item,), run.trial.selection), np.zeros(1), 2, posterior), run.now)
    run.select(item, accepted=False)
    assert (run.pointer.actions, run.task.take_selected(), run.pointer.position) == ([], None, place)
    assert run.scene.layout.items == MENU


@pytest.mark.parametrize(("confidence", "stays"), [(0.1, False), (0.7, True)])
def test_the_menu_closes_in_the_end_unless_the_person_is_trying(confidence, stays):
    run = Ring()
    run.open_menu()
    run.now += PATIENCE
    run.select(CLICK, accepted=False, confidence=confidence)
    assert run.in_menu == stays


def test_scrolling_keeps_the_menu_open_and_the_speller_is_left_to_the_sitting():
    run = Ring()
    run.choose(DOWN)
    run.select(SPELLER)
    assert (run.pointer.actions, run.task.take_selected()) == ([DOWN], SPELLER)


def test_the_second_page_leads_to_the_grid():
    run = Ring()
    run.choose(GRID)
    assert (run.task.take_selected(), run.pointer.actions) == (GRID, [])


@pytest.mark.parametrize("item", [DROP, RIGHT, DOUBLE, SPELLER])
def test_while_dragging_whatever_would_click_or_leave_lets_go(item):
    run = Ring()
    run.choose(DRAG)
    run.choose(item, "W")
    assert (run.pointer.actions, run.task.held, run.task.done) == ([DRAG, DROP], False, False)


def test_scrolling_and_going_back_keep_hold_of_what_is_dragged():
    run = Ring()
    run.choose(DRAG)
    run.choose(DOWN, "W")
    run.select(BACK)
    assert (run.pointer.actions, run.task.held) == ([DRAG, DOWN], True)


def test_after_back_the_same_move_goes_on_and_the_menu_comes_again():
    run = Ring()
    run.open_menu()
    before = run.watch(0.05)
    run.select(BACK)
    assert run.watch(2, "S")[1] > before[1] + 3
    run.watch(8)
    assert run.in_menu


def test_practice_never_opens_the_speller():
    run = Ring(Course([(100, 100)]))
    run.choose(SPELLER)
    assert not (run.task.take_selected() or run.task.done)


def test_nothing_flashes_until_the_signal_is_back():
    run = Ring()
    run.task.handle(Notice(run.now, "lost", "Unplugged."), run.now)
    for _ in range(100):
        run.watch(0.05)
        assert not run.scene.lit
    run.task.handle(Notice(run.now, "restored", ""), run.now)
    assert run.watch(10, "E")[0] > 100


def test_a_pause_stops_the_pointer_at_once():
    run = Ring()
    while run.watch(0.05, "E")[0] < 50:
        assert run.now < 30
    run.task.handle(Notice(run.now, "lost", "Unplugged."), run.now)
    before = run.watch(0)
    assert (run.watch(3, "E") == before).all()


def test_what_the_decoder_says_of_an_earlier_move_moves_nothing():
    run = Ring()
    earlier = run.last(Steer)
    run.choose(CLICK)
    before = run.pointer.position
    flash = Flash(earlier.time + 1, ("W",))
    run.task.handle(Scored(flash, np.zeros(1), 2, aim=Aim((5, 5), ANYBODY)), run.now)
    run.task.handle(Arrival(run.now, earlier.time, (5, 5), 0.9, 10), run.now)
    run.watch(0.3)
    assert (run.pointer.position, run.in_menu) == (before, False)


@pytest.mark.parametrize(("goes_on", "settles"), [(False, True), (True, False)])
def test_the_pointer_settles_on_a_control_close_by_but_not_after_back(goes_on, settles):
    run, control = Ring(), (520, 490, 600, 515)
    run.pointer.desktop = [control]
    if goes_on:
        run.open_menu()
        run.select(BACK)
    steer = run.last(Steer)
    run.task.handle(Scored(Flash(run.now, ("W",)), np.zeros(1), 2, aim=Aim((700, 500), ANYBODY)), run.now)
    arrival = Arrival(run.now, steer.time, (505, 500), 0.7, 15)
    run.task.handle(replace(arrival, accepted=False), run.now)
    assert run.pointer.position != arrival.pointer
    run.task.handle(arrival, run.now)
    assert (clamp(run.pointer.position, control) == run.pointer.position) == settles


def test_a_menu_never_flashes_in_the_fixed_order():
    run = Ring(order="fixed")
    run.open_menu()
    run.watch(4)
    menu = [event for event in run.events if isinstance(event, Flash) and event.selection is not None]
    assert len(set(np.diff([MENU.index(item) for flash in menu for item in flash.items]) % 8)) > 3


@given(st.sampled_from(SCREENS), st.floats(0, 1), st.floats(0, 1), st.booleans())
def test_the_ring_stays_on_the_pointers_screen_and_clear_of_the_pointer(screen, across, down, aside):
    left, top, right, bottom = screen
    pointer = left + across * (right - left), top + down * (bottom - top)
    x, y = ring_centre(pointer, SCREENS, (-999, -999) if aside else None)
    assert (
        left <= x - REACH + 1e-6
        and x + REACH - 1e-6 <= right
        and top <= y - REACH + 1e-6
        and y + REACH - 1e-6 <= bottom
    )
    nearest = min(math.dist(pointer, np.add((x, y), circle_centre(place))) for place in range(8))
    assert nearest >= CIRCLE + CLEARANCE - 1e-6


@pytest.mark.parametrize("order", ["fixed", "shuffled"])
def test_calibration_cues_each_direction_equally_often_with_no_gap(order):
    task = ring_calibration_task(
        load_settings(flags={"mouse": {"order": order}, "calibration": {"repetitions": 1}}), 0
    )
    now = 0.0
    while not task.done:
        task.advance(now := now + 0.01)
        task.shown(now)
    flashes = [event for event in task.outbox if isinstance(event, Flash)]
    assert sorted(flash.items[0] for flash in flashes if flash.target) == sorted(DIRECTIONS * 6)
    assert np.median(np.diff([flash.time for flash in flashes])) == pytest.approx(0.067, abs=0.011)
    assert (tuple(flash.items[0] for flash in flashes[:8]) == DIRECTIONS) == (order == "fixed")
