from collections import Counter
from itertools import pairwise
from random import Random

import numpy as np
import pytest

from stimulus.serial import LONGEST_WAIT, SOONEST, SerialFlashes

CELLS = tuple("ABCDEFGHIJKLMNOPQRSTUVWXYZ")
PRIOR = (0.7, 0.2, 0.05, 0.04, *[1e-6] * 22)


def order(interval=0.2, equal=False, posterior=PRIOR):
    schedule, shown = SerialFlashes(CELLS, PRIOR, interval, Random(0), equal), []
    for (cell,) in schedule.flashes(20 * len(CELLS)):
        shown.append(cell)
        schedule.note(np.array(posterior))
    return shown


@pytest.mark.parametrize("equal", [False, True])
@pytest.mark.parametrize("interval", [0.15, 0.2, 0.5])
def test_no_cell_comes_again_too_soon_or_is_starved(interval, equal):
    shown = order(interval, equal)
    for cell in CELLS:
        turns = [place for place, each in enumerate(shown) if each == cell]
        assert min(b - a for a, b in pairwise(turns)) >= max(SOONEST / interval - 1e-6, 3)
        assert max(b - a for a, b in pairwise([0, *turns, len(shown)])) <= LONGEST_WAIT * len(CELLS) + 2


def test_likely_cells_come_more_often_unless_all_are_to_be_equal():
    by_prior, by_evidence = Counter(order()), Counter(order(posterior=PRIOR[::-1]))
    assert by_prior["A"] > 10 * by_prior["Z"]
    assert by_evidence["Z"] > 10 * by_evidence["A"]
    assert set(Counter(order(equal=True)).values()) == {20}
