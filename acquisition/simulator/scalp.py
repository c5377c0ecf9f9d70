"""Electrodes of the 10-10 system on a unit sphere: x to the right, y to the nose, z up."""

import numpy as np

# Ordered so that the first 8, 16 and 32 each make a usual cap.
_CAP = """
    Fz Cz P3 Pz P4 PO7 Oz PO8
    Fp1 Fp2 C3 C4 F3 F4 T7 T8
    F7 F8 P7 P8 O1 O2 FC1 FC2 CP1 CP2 FC5 FC6 CP5 CP6 PO3 PO4
    FCz CPz POz AFz Fpz Iz AF3 AF4 AF7 AF8 F1 F2 F5 F6 FC3 FC4
    FT7 FT8 C1 C2 C5 C6 CP3 CP4 TP7 TP8 P1 P2 P5 P6 P9 P10
"""
CHANNELS = tuple(_CAP.split())

# A step is a tenth of the way from nasion to inion. Rows count the steps from Cz towards the nose.
_STEP = np.pi / 10
_ROWS = dict(N=5, Fp=4, AF=3, F=2, FC=1, FT=1, C=0, T=0, CP=-1, TP=-1, P=-2, PO=-3, O=-4, I=-5)  # noqa: C408


def position(site: str) -> np.ndarray:
    """The unit vector of a 10-10 site, worked out from its name."""
    letters = site.rstrip("z0123456789")
    row, column = _ROWS[letters], site[len(letters) :]
    middle = np.array([0.0, np.sin(row * _STEP), np.cos(row * _STEP)])
    if column == "z":
        return middle
    # Each row is an arc from the midline to the ring through Fpz, T7 and Oz, four columns away.
    side, ring = -1 if int(column) % 2 else 1, 4 * _STEP
    edge = np.array([side * np.cos(row * _STEP), np.sin(row * _STEP), 1 / np.tan(ring)]) * np.sin(ring)
    share = 1.0 if letters in ("Fp", "O") else (int(column) + 1) // 2 / 4
    arc = np.arccos(middle @ edge)
    return (np.sin((1 - share) * arc) * middle + np.sin(share * arc) * edge) / np.sin(arc)


def distances(sites: tuple[str, ...], others: tuple[str, ...]) -> np.ndarray:
    """Straight-line distances in head radii, (sites, others). Cz to Pz is about 0.6."""
    here, there = (np.array([position(name) for name in names]) for names in (sites, others))
    return np.linalg.norm(here[:, None] - there[None], axis=2)


def pattern(channels: tuple[str, ...], sites: tuple[str, ...], spread: float) -> np.ndarray:
    """What each channel sees of generators beneath `sites`: 1 at the first site, fading over `spread`."""
    field = np.exp(-0.5 * (distances((sites[0], *channels), sites) / spread) ** 2).sum(axis=1)
    return field[1:] / field[0]
