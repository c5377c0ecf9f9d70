from itertools import pairwise
from random import Random

from hypothesis import given
from hypothesis import strategies as st

from stimulus.layout import Layout
from stimulus.schedule import SCHEDULES, checkerboard, flash_order

layouts = st.builds(
    lambda count, columns: Layout(tuple(map(str, range(count))), columns),
    st.integers(4, 80),
    st.integers(1, 9),
)


@given(st.sampled_from(list(SCHEDULES.values())), layouts, st.integers())
def test_no_group_flashes_twice_running(schedule, layout, seed):
    assert all(set(a) != set(b) for a, b in pairwise(flash_order(schedule, layout, 20, Random(seed))))


@given(st.sampled_from(list(SCHEDULES.values())), layouts, st.integers())
def test_one_repetition_tells_every_item_from_every_other(schedule, layout, seed):
    groups = schedule(layout, Random(seed))
    codes = {tuple(item in group for group in groups) for item in layout.items}
    assert len(codes) == len(layout.items)
    assert all(any(code) for code in codes)


@given(layouts, st.integers())
def test_the_checkerboard_never_lights_neighbours_together(layout, seed):
    for group in checkerboard(layout, Random(seed)):
        places = {divmod(int(item), layout.columns) for item in group}
        assert not any({(row + 1, column), (row, column + 1)} & places for row, column in places)
