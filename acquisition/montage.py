"""Electrodes of the 10-10 system on a unit sphere: x to the right, y to the nose, z up."""

import re

import numpy as np

from acquisition.channels import electrode

# A step is a tenth of the way from nasion to inion. Rows count the steps from Cz towards the nose.
_STEP = np.pi / 10
_ROWS = dict(N=5, Fp=4, AF=3, F=2, FC=1, FT=1, C=0, T=0, CP=-1, TP=-1, P=-2, PO=-3, O=-4, I=-5)  # noqa: C408
_MASTOIDS = {"m1": "tp9", "m2": "tp10"}


def position(site: str) -> np.ndarray:
    """The unit vector of a 10-10 site, worked out from its name. Its shape is (3,)."""
    letters = site.rstrip("z0123456789")
    row = _ROWS[letters]
    column = site[len(letters) :]
    middle = np.array([0.0, np.sin(row * _STEP), np.cos(row * _STEP)])
    if column == "z":
        return middle
    # Each row is an arc from the midline to the ring through Fpz, T7 and Oz, four columns away.
    side = -1 if int(column) % 2 else 1
    ring = 4 * _STEP
    edge = np.array([side * np.cos(row * _STEP), np.sin(row * _STEP), 1 / np.tan(ring)]) * np.sin(ring)
    share = 1.0 if letters in ("Fp", "O") else (int(column) + 1) // 2 / 4
    arc = np.arccos(middle @ edge)
    return (np.sin((1 - share) * arc) * middle + np.sin(share * arc) * edge) / np.sin(arc)


def flat_position(label: str) -> tuple[float, float] | None:
    """Where a channel lies on a map of the head of radius 1, or None if its name doesn't say."""
    name = electrode(label)
    match = re.fullmatch(r"([a-z]+?)(z|10|[1-9])", _MASTOIDS.get(name, name))
    if not match:
        return None
    row = next((row for row in _ROWS if row.lower() == match[1]), None)
    if not row:
        return None
    right, front, up = position(row + match[2])
    scale = np.arccos(np.clip(up, -1, 1)) / (np.pi / 2) / (np.hypot(right, front) or 1)
    return float(right * scale), float(front * scale)
