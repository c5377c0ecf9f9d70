import random
from string import ascii_uppercase

import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.files.flashed_grid import FlashedGrid, find_layout

CLASSIC = tuple(ascii_uppercase + "123456789_")


def rows_and_columns(items, columns):
    rows = [items[at : at + columns] for at in range(0, len(items), columns)]
    return rows + [items[at::columns] for at in range(columns)]


@given(st.integers(2, 9), st.integers(11, 36), st.booleans(), st.randoms())
def test_an_alphabetical_grid_is_found_however_its_groups_are_listed(columns, size, mixed, chance):
    groups = rows_and_columns(CLASSIC[:size], columns)
    flashed = [tuple(chance.sample(group, len(group))) if mixed else group for group in groups * 2]
    chance.shuffle(flashed)
    assert find_layout(flashed) == FlashedGrid(CLASSIC[:size], len(groups), columns)


def test_another_grid_keeps_the_order_in_which_its_groups_list_it():
    items = tuple("EATOINSHRDLU")
    layout = find_layout(rows_and_columns(items, 4))
    assert set(rows_and_columns(layout.items, layout.columns)) == set(rows_and_columns(items, 4))


@pytest.mark.parametrize("repetitions", [1, 5])
def test_single_items_form_no_grid(repetitions):
    flashed = [("up",), ("left",), ("down",)] * repetitions
    assert find_layout(flashed) == FlashedGrid(("down", "left", "up"), 3, 0)


def test_groups_drawn_afresh_still_give_the_length_of_a_repetition():
    chance = random.Random(0)
    flashed = [group for _ in range(5) for group in rows_and_columns(tuple(chance.sample(CLASSIC, 36)), 6)]
    assert find_layout(flashed) == FlashedGrid(tuple(sorted(CLASSIC)), 12, 0)


@given(
    st.lists(st.lists(st.sampled_from("ABCDE"), min_size=1, max_size=3, unique=True).map(tuple), min_size=1)
)
def test_any_groups_give_each_item_once(flashed):
    layout = find_layout(flashed)
    assert sorted(layout.items) == sorted(set().union(*flashed))
    assert 1 <= layout.cycle <= len(flashed)
