"""The screens change under the mouse's tasks."""

from itertools import product

import pytest

from acquisition.events import Notice
from bci_app.tasks.mouse.pointer import CLICK, SCREEN
from stimulus.ring import REACH, clamp, ring_centre
from tests.support.mice import Grid, Ring

SMALL = (0, 0, 1279, 719)
BESIDE = (1921, 0, 3200, 1080)


def shrink(run):
    run.pointer.screens = [SMALL]
    run.pointer.position = (600, 300)
    run.wait(0.5)


def test_the_grid_starts_from_the_new_screen():
    run = Grid()
    run.open_menu()
    shrink(run)
    assert run.scene.zoom.screen == SMALL
    drawn_at = run.scene.zoom.centre("<cell:20>")
    run.select("<cell:20>", CLICK)
    assert run.pointer.position == drawn_at


def test_the_grid_goes_with_the_pointer_to_a_monitor_that_has_come_back():
    run = Grid()
    run.pointer.screens.append(BESIDE)
    run.pointer.position = (2500, 500)
    run.wait(0.5)
    assert run.scene.zoom.screen == BESIDE


def test_a_paused_grid_moves_too():
    run = Grid()
    run.task.handle(Notice(run.now, "lost", "No EEG."), run.now)
    shrink(run)
    assert run.scene.zoom.screen == SMALL


def test_the_grid_offers_a_new_monitor_and_leaves_one_that_has_gone():
    run = Grid()
    run.pointer.screens.append(BESIDE)
    run.wait(0.5)
    run.select(SCREEN)
    assert run.scene.zoom.screen == BESIDE
    run.pointer.screens.pop()
    run.wait(0.5)
    assert run.scene.zoom.screen == run.pointer.screens[0]
    assert SCREEN not in run.scene.layout.items


@pytest.mark.parametrize(("beside", "direction"), [(BESIDE, "E"), ((1921, -900, 3200, 300), "NE")])
def test_the_ring_steers_onto_a_new_monitor_and_never_leaves_the_screens(beside, direction):
    run = Ring()
    run.pointer.screens.append(beside)
    run.pointer.position = (1700, 540)
    while run.pointer.position[0] < 2100:
        run.watch(0.05, direction)
        assert run.now < 30
        assert any(
            clamp(run.pointer.position, screen) == run.pointer.position for screen in run.pointer.screens
        )


@pytest.mark.parametrize("size", [(960, 540), (1024, 600), (600, 1024), (400, 400)])
def test_the_ring_is_whole_on_a_small_screen(size):
    screen = (0, 0, *size)
    for pointer in product(range(0, size[0], 10), range(0, size[1], 10)):
        centre = ring_centre(pointer, [screen])
        assert centre == clamp(centre, screen, REACH)
