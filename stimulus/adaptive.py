"""Chooses each flash from the evidence so far, within limits that a person can live with."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random

import numpy as np

from stimulus.layout import Layout
from stimulus.schedule import Group

# Seconds before a cell may flash again. Any sooner, its response falls into the trough after the last one.
SOONEST = 0.38
LONGEST_WAIT = 2  # in rounds of all cells
FEWEST_CELLS = 9  # that a page needs for adaptive flashes
LARGE = 80  # cells, above which a page is large
LARGE_CYCLE = 7  # flashes in which a large page's cells are all lit once
PENDING = 0.3  # how far a flash whose score is still under way counts as having told two cells apart


@dataclass(frozen=True)
class Weights:
    """With a `sharpness` below 1 the unlikely cells count for more: they too must be ruled out before a selection
    is sure. Any flash of a likely cell tells against `nobody` attending, so that needs less weight of its own.
    `recovery` is the response's time constant in seconds. Two cells may share `most_shared` flashes before one must
    flash without the other."""

    sharpness: float
    nobody: float
    recovery: float
    most_shared: int


# A large page is the mouse's grid, where a wrong cell costs less than a wrong letter.
CAREFUL = Weights(0.75, 0.3, 0.35, 1)
BOLD = Weights(0.9, 0.6, 0.18, 3)


def group_size(layout: Layout) -> int:
    """As many cells as in a row of a square grid. In a large one, each still flashes about as often as in a speller.

    The ring's circles flash one at a time.
    """
    count = len(layout.items)
    if layout.circular:
        return 1
    return count // LARGE_CYCLE if count > LARGE else round(math.sqrt(count) - 0.25)


def cycle(layout: Layout) -> int:
    """The flashes that it takes to light every cell once."""
    return math.ceil(len(layout.items) / group_size(layout))


def soonest_again(layout: Layout, interval: float) -> int:
    """After how many flashes a cell may flash again.

    A third of the cells is always free, and enough for two groups. Otherwise quick flashes on a small page would
    leave no choice but the group that has just become free, again and again.
    """
    rested = math.ceil(SOONEST / interval)
    groups = len(layout.items) // group_size(layout)
    return min(max(rested, 2), max(2 * groups // 3, 1))


def _beside(layout: Layout) -> np.ndarray:
    """(items, items): whether the two are neighbours."""
    places = np.arange(len(layout.items))
    if layout.circular:
        return np.isin(np.abs(places[:, None] - places), (1, len(places) - 1))
    rows, columns = np.divmod(places, layout.columns)
    return np.abs(rows[:, None] - rows) + np.abs(columns[:, None] - columns) == 1


class AdaptiveFlashes:
    """A flash tells two cells apart by as much as it would make their responses differ. Cells are added one by
    one, each time the one that adds most to that, summed over the pairs that are still in doubt.

    No two cells that share a side are lit together, none again too soon, and none is left waiting for long.
    No two keep flashing together: while the evidence is against both, nothing else would part them.

    `prior` (items,) weighs the cells at first, and `interval` is the seconds from flash to flash. A cell beside the
    watched one is taken to evoke the share `neighbour` of a response. Choosing by the posterior is after Mainsah
    et al. 2018.
    """

    def __init__(
        self,
        layout: Layout,
        prior: Sequence[float] | None,
        interval: float,
        random: Random,
        neighbour: float,
    ) -> None:
        self._neighbour = neighbour
        self._items = layout.items
        self._circular = layout.circular
        self._interval = interval
        count = len(layout.items)
        self._size = group_size(layout)
        self._cycle = cycle(layout)
        self._soonest = soonest_again(layout, interval)
        self._weights = BOLD if count > LARGE else CAREFUL
        self._beside = _beside(layout)
        self._neighbours = self._beside.astype(np.float32)  # a product of booleans is many times slower
        self._random = np.random.default_rng(random.getrandbits(32))
        # Flashes since each cell was lit. They begin unequal, so that not all fall due at once.
        half_cycle = self._cycle // 2 + 1
        self._waited = half_cycle + self._random.integers(half_cycle, size=count)
        self._flashed = np.zeros(count, bool)
        self._shared = np.zeros((count, count), int)  # flashes of each pair since one was lit alone
        self._pending: deque[np.ndarray] = deque()
        chances = np.array(prior or np.ones(count))
        self._chances = np.append(chances / chances.sum() / 3, 2 / 3)

    def note(self, posterior: np.ndarray) -> None:
        """The oldest flash has been scored. `posterior` (items,) leaves over the chance that nobody attends."""
        self._chances = np.append(posterior, max(1 - posterior.sum(), 0))
        if self._pending:
            self._pending.popleft()

    def flashes(self, count: int) -> Iterator[Group]:
        """So many groups of cells. Each is chosen only when it is asked for, from the evidence noted by then."""
        return (self._next() for _ in range(count))

    def _next(self) -> Group:
        since = np.where(self._flashed, self._waited * self._interval, np.inf)
        sizes = 1 - np.exp(-since / self._weights.recovery)
        doubt = self._doubt()
        allowed = (self._waited >= self._soonest) | ~self._flashed
        if self._circular:
            # Or one would always follow the other, and a late response to Back would pass for Click's.
            rivals = np.argsort(self._chances[:-1])[-2:]
            allowed[rivals] &= self._waited[rivals].min() > 1
        overdue = self._waited - LONGEST_WAIT * self._cycle + 1
        lit = np.zeros(len(self._items), bool)
        while lit.sum() < self._size and allowed.any():
            options = np.flatnonzero(allowed)
            if overdue[options].max() > 0:
                best = options[overdue[options].argmax()]
            else:
                with_each_option = lit | np.eye(len(lit), dtype=bool)[options]
                responses = self._responses(with_each_option, sizes)
                told_apart = np.einsum("oi,oi->o", responses @ doubt, responses)
                best = options[told_apart.argmax()]
            lit[best] = True
            allowed &= ~lit & ~self._beside[best] & (self._shared[best] < self._weights.most_shared)
        self._shared[np.ix_(lit, lit)] += 1
        self._shared[lit[:, None] != lit] = 0
        self._pending.append(self._responses(lit[None], sizes)[0])
        self._waited = np.where(lit, 1, self._waited + 1)
        self._flashed = self._flashed | lit
        return tuple(self._items[place] for place in np.flatnonzero(lit))

    def _responses(self, groups: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """(groups, items + 1): the response if that item is watched, and last, what is expected if none is."""
        beside_lit = groups @ self._neighbours > 0
        responses = np.where(groups, sizes, np.where(beside_lit, self._neighbour, 0.0))
        return np.column_stack([responses, np.full(len(groups), self._size / len(sizes))])

    def _doubt(self) -> np.ndarray:
        """The matrix D for which r'Dr sums (r[i] - r[j])² over all pairs, each weighted by the doubt between them."""
        # The jitter keeps the same cells from always flashing together.
        jitter = self._random.uniform(0.9, 1.1, len(self._chances))
        weights = (self._chances + 1e-6) ** self._weights.sharpness * jitter
        weights[-1] *= self._weights.nobody
        pairs = np.outer(weights, weights)
        if self._pending:
            pending = np.array(self._pending)
            products = pending.T @ pending
            squared_distances = products.diagonal()[:, None] + products.diagonal() - 2 * products
            pairs *= np.exp(-PENDING * squared_distances)
        return np.diag(pairs.sum(axis=1)) - pairs
