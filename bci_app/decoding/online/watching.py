"""Which circle a person watches, by where their goal lies. Offsets from the pointer are complex numbers of pixels."""

import numpy as np
from scipy.special import expit

DIRECTIONS = 8  # circles on the ring
ANGLES = 64  # steps of a turn in which a goal's bearing is tabulated
BLUR = 0.1  # of a direction: near the border between two, either may be watched
EDGES = np.array([0.7, 0.9, 1.1, 1.4])  # distances from a goal's middle, in its radii
ARRIVED = np.array([0.98, 0.85, 0.5, 0.12, 0.0])  # the chance of watching no circle, between those
LAPSE = 0.04  # the chance of watching no circle, wherever the goal is


def watching_rows(offsets: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """The row of `WATCHING` for each offset from the pointer to a goal. For NaN it is the last."""
    unknown = np.isnan(offsets.real)
    offsets = np.where(unknown, 0, offsets)
    angles = (np.angle(offsets) * (ANGLES / (2 * np.pi)) + (ANGLES + 0.5)).astype(np.int32) % ANGLES
    distances = np.abs(offsets) / radii
    for edge in EDGES.tolist():
        angles += (distances > edge) * np.int32(ANGLES)
    return np.where(unknown, len(WATCHING) - 1, angles)


def _watching() -> np.ndarray:
    """For each distance and angle to the goal, the chance of watching each direction, and then none.

    A last row, for a person who has yet to react to the ring, is no evidence either way.
    """
    bearings = np.arange(ANGLES)[:, None] * DIRECTIONS / ANGLES
    apart = (bearings - np.arange(DIRECTIONS) + DIRECTIONS / 2) % DIRECTIONS - DIRECTIONS / 2
    chosen = expit((0.5 - np.abs(apart)) / BLUR)
    chosen /= chosen.sum(axis=1, keepdims=True)
    watched = (1 - LAPSE) * np.concatenate([*((1 - arrived) * chosen for arrived in ARRIVED), 0 * chosen[:1]])
    return np.column_stack([watched, 1 - watched.sum(axis=1)])


WATCHING = _watching()
