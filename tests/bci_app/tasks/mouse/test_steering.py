"""The mouse and the simulated person in closed loop, with noisy scores in place of EEG."""

import math
from dataclasses import replace

import numpy as np
import pytest

from acquisition.event_checks import checked
from acquisition.events import Click, Flash, Notice, Steer
from bci_app.config.profiles import Profile
from bci_app.config.reactions import load_reaction, save_reaction
from bci_app.decoding.online.reaction import ANYBODY, MOVES, Reaction
from bci_app.decoding.online.steering import Steering
from bci_app.decoding.online.tuning import CURRENT
from bci_app.simulator.ring_gaze import RingGaze
from bci_app.tasks.mouse.pointer import BACK, CLICK
from bci_app.tasks.mouse.practice import Course, Watchers, random_goals
from bci_app.tasks.ring.pages import MENU
from bci_app.tasks.ring.task import NEXT_GOAL
from stimulus.ring import DIRECTIONS
from tests.support.mice import RESPONSE, Ring

STEER = Steer(0.0, DIRECTIONS, (960, 540), ((0, 0, 1920, 1080),), 900)


def aim(reaction, size, goals):
    """The course, and what was found of the reaction time."""
    course, known, gaze = Course(goals, size), Reaction(), RingGaze(reaction, size)
    run = Ring(course, noise=2, watchers=Watchers(gaze), reaction=known, speed=900)
    while not run.task.done:
        run.step()
        if run.in_menu and not run.scene.intent and run.now > run.trial.time + 2.5:
            run.select(CLICK if course.hits(run.pointer.position) else BACK, then=0.1)
    return course, known


def path(scores, steer=STEER):
    """For the circles in turn."""
    steering = Steering(steer, CURRENT)
    flashes = (Flash(3 + 0.1 * number, (DIRECTIONS[number % 8],)) for number in range(len(scores)))
    return [
        steering.add(flash, score, RESPONSE, flash.time + 0.6)[0].pointer
        for flash, score in zip(flashes, scores, strict=True)
    ]


@pytest.mark.parametrize(("offset", "spread"), [(0, 2), (1.5, 2), (0, 3)])
def test_noise_moves_nothing_even_if_it_is_higher_or_louder_than_in_calibration(offset, spread):
    scores = np.random.default_rng(0).normal(offset - 2, spread, 3000)
    assert set(path(scores)) == {STEER.pointer}


def test_one_large_score_straight_after_a_click_moves_nothing():
    assert set(path([30.0, *[-2.0] * 20], replace(STEER, attention=NEXT_GOAL))) == {STEER.pointer}


def test_a_flash_without_eeg_stops_the_pointer():
    places = path([2.0, *[-2.0] * 7] * 8 + [None] * 8)
    assert places[63] != places[62]
    assert set(places[63:]) == {places[63]}


@pytest.mark.parametrize(("began", "counts"), [(2.9, False), (0.0, True)])
def test_eyes_that_linger_on_the_menus_item_are_not_taken_for_a_direction(began, counts):
    steering = Steering(replace(STEER, time=began, attention=0.25), CURRENT)
    _, directions = steering.add(Flash(3.0, ("N",)), 8.0, RESPONSE, 3.6)
    assert (directions[DIRECTIONS.index("N")] > 0.25) == counts


@pytest.mark.parametrize(
    "fault",
    [
        {"items": ("E",)},
        {"screens": ()},
        {"screens": ((0, 0, 0, 10),)},
        {"pointer": (math.nan, 0)},
        {"speed": -1},
        {"attention": 1},
    ],
)
def test_another_programs_move_that_makes_no_sense_is_left_out(fault):
    assert checked(STEER) == [STEER]
    assert [type(each) for each in checked(replace(STEER, **fault))] == [Notice]
    assert not checked(Click(0, (math.inf, 0)))


@pytest.mark.parametrize("reaction", [0.3, 1.2])
def test_it_reaches_small_targets_and_finds_out_the_reaction_time(reaction):
    course, known = aim(reaction, 24, random_goals(4, 0))
    assert (course.reached, sum(attempt.wrong_clicks for attempt in course.attempts)) == (4, 0)
    assert known.seconds == pytest.approx(reaction, rel=0.35)


def test_a_target_that_is_under_the_pointer_already_is_reached_by_going_and_coming_back():
    assert aim(0.5, 60, [STEER.pointer])[0].reached == 1


def test_the_simulated_person_takes_another_time_to_react_to_each_goal():
    gaze, now, delays = RingGaze(0.7), 0.0, []
    for number in range(60):
        began, (goal, wanted) = now, (((900, 0), "E"), ((-900, 0), "W"))[number % 2]
        while gaze.watched(now := now + 0.01, DIRECTIONS, (0, 0), goal) != wanted:
            assert now < began + 20
        delays.append(now - began)
    assert np.median(delays) == pytest.approx(0.7, rel=0.15)
    assert np.percentile(delays, 90) > 1.5 * np.percentile(delays, 10)


@pytest.mark.parametrize(("off", "wanted"), [(11, CLICK), (13, BACK)])
def test_the_simulated_person_clicks_only_on_the_target(off, wanted):
    gaze = RingGaze(0.0, 24)
    assert {gaze.watched(now, MENU, (off, 0), (0, 0)) for now in range(50)} == {wanted}


def test_the_reaction_time_is_kept_apart_from_the_simulators_and_survives_damage():
    profile, slow = Profile("slow"), Reaction(MOVES[8])
    save_reaction(profile, False, slow)
    assert load_reaction(profile, False).seconds == pytest.approx(slow.seconds)
    assert load_reaction(profile, True).typical is ANYBODY
    for damage in ("", "[]", '{"chances": [1]}', '{"chances": [0,0,0,0,0,0,0,0,0,0,NaN]}'):
        (profile.folder / "models" / "reaction.json").write_text(damage)
        assert load_reaction(profile, False).typical is ANYBODY
