import numpy as np
import pytest

from acquisition.montage import position
from acquisition.simulator.scalp import CHANNELS, distances


def test_the_cap_has_64_electrodes_each_with_a_close_neighbour():
    nearest = np.sort(distances(CHANNELS, CHANNELS))[:, 1]
    assert len(CHANNELS) == 64
    assert nearest.min() > 0.15
    assert nearest.max() < 0.35


@pytest.mark.parametrize(
    ("site", "from_vertex", "from_nose"),
    [("Fz", 36, 0), ("Pz", 36, 180), ("C3", 36, -90), ("T8", 72, 90), ("Fp1", 72, -18), ("PO8", 72, 144)],
)
def test_sites_lie_at_their_angles(site, from_vertex, from_nose):
    right, front, up = position(site)
    assert np.degrees([np.arccos(up), np.arctan2(right, front)]) == pytest.approx([from_vertex, from_nose])
