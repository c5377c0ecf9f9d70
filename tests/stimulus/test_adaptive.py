from itertools import combinations
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stimulus.adaptive import AdaptiveFlashes, cycle
from stimulus.layout import Layout


def flashed(layout, interval, posteriors, seed=0):
    schedule, groups = AdaptiveFlashes(layout, None, interval, Random(seed), 0.17), []
    for group, posterior in zip(schedule.flashes(len(posteriors)), posteriors, strict=True):
        groups.append([layout.items.index(item) for item in group])
        schedule.note(posterior)
    return groups


@given(
    st.sampled_from([(36, 6), (42, 6), (54, 6), (25, 5), (12, 3), (9, 3), (14, 4), (10, 10)]),
    st.sampled_from([0.1, 0.124, 0.15, 0.4]),
    st.sampled_from([0.01, 0.3, 10]),
    st.integers(0, 999),
)
def test_the_limits_hold_whatever_the_evidence(shape, interval, evenness, seed):
    count, columns = shape
    layout = Layout(tuple(map(str, range(count))), columns)
    beliefs = np.random.default_rng(seed).dirichlet(np.full(count, evenness), 4).repeat(20, axis=0)
    groups = flashed(layout, interval, beliefs, seed)
    for group in groups:
        assert 1 <= len(group) <= 7
        assert all(
            np.abs(np.subtract(divmod(a, columns), divmod(b, columns))).sum() > 1
            for a, b in combinations(group, 2)
        )
    for cell in range(count):
        times = [number for number, group in enumerate(groups) if cell in group]
        # Where 0.38 s would leave no choice of cells, one rests for two flashes or more.
        assert np.diff(times).min() >= 2
        if count >= 36:
            assert np.diff(times).min() * interval >= 0.38
        assert np.diff([0, *times, len(groups)]).max() <= 3 * cycle(layout)


def test_two_rivals_flash_often_and_apart_and_six_cells_are_lit():
    belief = np.full(36, 0.001)
    belief[[3, 20]] = 0.45
    groups = flashed(Layout(tuple(map(str, range(36))), 6), 0.15, [belief] * 120)
    assert min(sum(cell in group for group in groups) for cell in (3, 20)) > 30
    assert sum({3, 20} <= set(group) for group in groups) <= 2
    assert np.median([len(group) for group in groups]) == max(map(len, groups)) == 6


@pytest.mark.parametrize("interval", [0.02, 0.05])
def test_quick_flashes_on_a_small_page_never_run_out_of_cells(interval):
    flashes = AdaptiveFlashes(Layout(tuple("ABCDEFGHI"), 3), None, interval, Random(0), 0.17)
    assert all(flashes.flashes(60))


def test_the_neighbour_effect_changes_which_cells_flash():
    layout = Layout(tuple(map(str, range(36))), 6)

    def groups(**options):
        return list(AdaptiveFlashes(layout, None, 0.15, Random(0), **options).flashes(20))

    assert groups(neighbour=0.17) == groups(neighbour=0.17) != groups(neighbour=0.6)
