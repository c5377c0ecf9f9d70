"""Where the person is likely to click: on the controls that the desktop shows, and where they have clicked before.

Each such *spot* is a box with a weight. The rest of the weight lies evenly over the screens, so that any pixel stays
within reach. All the weights are guesses.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from stimulus.ring import Area, Point

REMEMBERED = 300  # clicks
CLICK_WEIGHT = 0.5  # that each adds to its control, which has 1 to begin with
CLICK_SIZE = 24.0  # pixels across the spot of a click that hit no control
ANYWHERE = 4.0  # the even weight, before each control and each such click adds to it
ANYWHERE_BY_CONTROL = 0.1
ROOMY = 120.0  # pixels. In a control that is wider and higher, such as a text, the very place matters.
LEAST_SPREAD = 12.0  # pixels by which the ring may be off
FURTHEST_SETTLING = 80.0  # pixels
INSIDE = 10.0  # pixels from its edge, at which the ring comes to rest on a control


class Places:
    """Boxes are rows of left, top, right and bottom."""

    def __init__(self, screens: Sequence[Area], controls: Sequence[Area], clicks: Sequence[Point]) -> None:
        boxes = np.array(controls, float).reshape(-1, 4)
        boxes = boxes[(_sides(boxes) > 0).all(axis=1)]
        roomy = (_sides(boxes) > ROOMY).all(axis=1)
        points = np.array(clicks, float).reshape(-1, 1, 2)
        within = (boxes[:, :2] <= points) & (points <= boxes[:, 2:])
        hits = np.asarray(within.all(axis=2)) & ~roomy  # (clicks, controls)
        others = points[:, 0][~hits.any(axis=1)]
        self._boxes = np.vstack([boxes, np.hstack([others - CLICK_SIZE / 2, others + CLICK_SIZE / 2])])
        self._weights = np.append(1 + CLICK_WEIGHT * hits.sum(axis=0), np.full(len(others), CLICK_WEIGHT))
        self._density = self._weights / _area(self._boxes)
        # A wish for one place in a roomy control, or for an earlier click's very place, is too unsure to move for.
        self._settles = np.append(~roomy, np.zeros(len(others), bool))
        anywhere = ANYWHERE + ANYWHERE_BY_CONTROL * len(boxes) + CLICK_WEIGHT * len(others)
        self._even_density = anywhere / _area(np.array(screens, float)).sum()

    def weights(self, cells: Sequence[Area], mark: Point | None = None) -> tuple[np.ndarray, float]:
        """The weight in each cell, (cells,), but for that of the controls under the `mark`, which is given apart."""
        boxes = np.array(cells, float)
        by_spot = _area(_overlap(boxes[:, None], self._boxes)) * self._density  # (cells, spots)
        marked = self._under(mark) if mark else np.zeros(len(self._boxes), bool)
        by_cell = by_spot[:, ~marked].sum(axis=1) + self._even_density * _area(boxes)
        return by_cell, float(by_spot[:, marked].sum())

    def likeliest_in(self, cell: Area) -> Point | None:
        """The middle of what the cell holds of its likeliest control. None if no control beats the rest of it."""
        box = np.array(cell, float)
        parts = _overlap(box, self._boxes)
        weights = _area(parts) * self._density * self._settles
        if weights.max(initial=0) <= self._even_density * _area(box):
            return None
        left, top, right, bottom = parts[weights.argmax()].tolist()
        return (left + right) / 2, (top + bottom) / 2

    def likeliest_near(self, place: Point, spread: float) -> Point | None:
        """The nearest place inside the likeliest control, for a goal that is about `spread` pixels from this one.

        None if the place is on a control already, or no control near it beats the rest of the screen.
        """
        margins = np.minimum(_sides(self._boxes) / 2, INSIDE)
        nearest = np.clip(place, self._boxes[:, :2] + margins, self._boxes[:, 2:] - margins)
        near = np.linalg.norm(nearest - place, axis=1) <= FURTHEST_SETTLING
        below = ndtr((self._boxes - np.tile(place, 2)) / max(spread, LEAST_SPREAD))
        weights = _area(below) * self._density * (self._settles & near)
        if self._under(place).any() or weights.max(initial=0) <= self._even_density:
            return None
        x, y = nearest[weights.argmax()].tolist()
        return x, y

    def _under(self, place: Point) -> np.ndarray:
        inside = (self._boxes[:, :2] <= place) & (place <= self._boxes[:, 2:])
        return inside.all(axis=1) & self._settles


def _sides(boxes: np.ndarray) -> np.ndarray:
    return np.maximum(boxes[..., 2:] - boxes[..., :2], 0)


def _area(boxes: np.ndarray) -> np.ndarray:
    return _sides(boxes).prod(axis=-1)


def _overlap(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    corners = np.maximum(first[..., :2], second[..., :2]), np.minimum(first[..., 2:], second[..., 2:])
    return np.concatenate(corners, axis=-1)
