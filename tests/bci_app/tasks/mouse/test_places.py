import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bci_app.config.clicks import load_clicks, save_clicks
from bci_app.config.profiles import Profile
from bci_app.tasks.mouse.places import Places
from stimulus.ring import clamp
from stimulus.zoom import Zoom

SCREEN = (0, 0, 1920, 1080)
OK, CANCEL, TEXT = (100, 100, 140, 124), (150, 100, 190, 124), (300, 300, 1500, 900)
CELL = (90, 90, 200, 200)
pixels = st.integers(-50, 2000)
boxes = st.tuples(pixels, pixels, pixels, pixels)


@given(st.lists(boxes, max_size=8), st.lists(st.tuples(pixels, pixels), max_size=8))
def test_whatever_the_system_says_every_cell_has_a_chance_and_the_mark_stays_in_its_cell(controls, clicks):
    places, zoom = Places([SCREEN], controls, clicks), Zoom(SCREEN, (0, 0))
    cells = [zoom.box(cell) for cell in zoom.cells]
    weights, _ = places.weights(cells)
    assert (weights / weights.sum()).min() > 1e-3
    for cell in cells[::9]:
        mark = places.likeliest_in(cell)
        assert mark is None or clamp(mark, cell) == mark


def test_with_nothing_known_all_cells_are_alike_and_nothing_settles():
    places = Places([SCREEN], [], [])
    assert np.ptp(places.weights([CELL, (0, 0, 110, 110)])[0]) == 0
    assert (places.likeliest_in(CELL), places.likeliest_near((145, 110), 20)) == (None, None)


@pytest.mark.parametrize("control", [OK, CANCEL])
def test_of_two_controls_the_one_that_they_clicked_before_is_the_likelier(control):
    places = Places([SCREEN], [OK, CANCEL], [control[:2]])
    for mark in (places.likeliest_in(CELL), places.likeliest_near((145, 110), 20)):
        assert clamp(mark, control) == mark


@pytest.mark.parametrize("place", [(101, 101), (290, 400), (400, 400), (145, 290)])
def test_the_ring_stays_put_on_a_control_by_a_text_and_far_from_any(place):
    assert Places([SCREEN], [OK, CANCEL, TEXT], []).likeliest_near(place, 20) is None


def test_clicks_are_kept_and_a_damaged_file_gives_way_to_its_copy():
    store = Profile("Ann").store()
    assert load_clicks(store) == []
    save_clicks(store, [(10.4, 20), (-300, 5)])
    (store.folder / "clicks.json").write_text('{"places": [[1, NaN]]}')
    assert load_clicks(store) == [(10, 20), (-300, 5)]
