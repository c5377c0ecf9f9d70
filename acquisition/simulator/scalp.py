"""The simulator's cap, and how sources spread over it."""

import numpy as np

from acquisition.montage import position

# Ordered so that the first 8, 16 and 32 each make a usual cap.
_CAP = """
    Fz Cz P3 Pz P4 PO7 Oz PO8
    Fp1 Fp2 C3 C4 F3 F4 T7 T8
    F7 F8 P7 P8 O1 O2 FC1 FC2 CP1 CP2 FC5 FC6 CP5 CP6 PO3 PO4
    FCz CPz POz AFz Fpz Iz AF3 AF4 AF7 AF8 F1 F2 F5 F6 FC3 FC4
    FT7 FT8 C1 C2 C5 C6 CP3 CP4 TP7 TP8 P1 P2 P5 P6 P9 P10
"""
CHANNELS = tuple(_CAP.split())


def distances(sites: tuple[str, ...], others: tuple[str, ...]) -> np.ndarray:
    """Straight-line distances in head radii, (sites, others). Cz to Pz is about 0.6."""
    here, there = (np.array([position(name) for name in names]) for names in (sites, others))
    return np.linalg.norm(here[:, None] - there[None], axis=2)


def pattern(channels: tuple[str, ...], sites: tuple[str, ...], spread: float) -> np.ndarray:
    """What each channel sees of generators beneath `sites`: 1 at the first site, fading over `spread`.

    Gives (channels,).
    """
    field = np.exp(-0.5 * (distances((sites[0], *channels), sites) / spread) ** 2).sum(axis=1)
    return field[1:] / field[0]
