from itertools import pairwise
from random import Random

from hypothesis import given
from hypothesis import strategies as st

from stimulus.layout import Layout
from stimulus.schedule import flash_order, row_column

layouts = st.builds(
    lambda count, columns: Layout(tuple(map(str, range(count))), columns),
    st.integers(4, 80),
    st.integers(1, 9),
)


@given(layouts, st.integers())
def test_no_group_flashes_twice_running(layout, seed):
    assert all(set(a) != set(b) for a, b in pairwise(flash_order(row_column, layout, 20, Random(seed))))


@given(layouts, st.integers())
def test_one_repetition_tells_every_item_from_every_other(layout, seed):
    groups = row_column(layout, Random(seed))
    codes = {tuple(item in group for group in groups) for item in layout.items}
    assert len(codes) == len(layout.items)
    assert all(any(code) for code in codes)
