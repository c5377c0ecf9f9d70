"""Draws a value for each channel: on a head where the names give places, else as bars."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from scipy.interpolate import RBFInterpolator
from scipy.spatial.distance import cdist

from acquisition.montage import flat_position
from bci_app.report.drawing import INK, MUTED, OTHER, TARGET, label

FEWEST_PLACES = 4
MOST_NAMED = 21
REACH = 0.7  # head radii from an electrode, beyond which the map would be a guess


def places(channels: Sequence[str]) -> dict[int, tuple[float, float]]:
    """The place of each channel that has one; nothing if they are too few for a map."""
    rows = {place: row for row, name in enumerate(channels) if (place := flat_position(name))}
    enough = len(rows) >= max(FEWEST_PLACES, 0.75 * len(channels))
    return {row: place for place, row in rows.items()} if enough else {}


def draw_scalp(figure: Figure, channels: Sequence[str], microvolts: np.ndarray) -> None:
    """`microvolts` is (channels,)."""
    axes = figure.subplots()
    if placed := places(channels):
        names = [channels[row] for row in placed]
        _head(figure, axes, names, np.array(list(placed.values())), microvolts[list(placed)])
        return
    rows = np.sort(np.argsort(-np.abs(microvolts))[:16])
    values = microvolts[rows]
    axes.barh(range(len(rows)), values, 0.65, color=[TARGET if value > 0 else OTHER for value in values])
    axes.set_yticks(range(len(rows)), [label(channels[row]) for row in rows])
    axes.axvline(0, color=MUTED, linewidth=0.8)
    axes.invert_yaxis()
    axes.set_xlabel("µV")


def _head(figure: Figure, axes: Axes, names: Sequence[str], points: np.ndarray, values: np.ndarray) -> None:
    side = np.linspace(-1.05, 1.05, 120)
    grid = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    field = RBFInterpolator(points, values, kernel="linear")(grid).reshape(len(side), -1)
    fade = np.clip(3 * (1 - cdist(grid, points).min(axis=1) / REACH), 0, 1).reshape(field.shape)
    limit = np.abs(values).max() or 1.0
    extent = (side[0], side[-1], side[0], side[-1])
    scale = ScalarMappable(Normalize(-1.25 * limit, 1.25 * limit), "RdBu_r")
    colours = scale.to_rgba(field)
    colours[..., 3] = fade
    image = axes.imshow(colours, extent=extent, origin="lower", interpolation="none")
    outline = Circle((0, 0), 1, fill=False, color=INK, linewidth=1.2)
    axes.add_patch(outline)
    image.set_clip_path(outline)
    axes.plot([-0.12, 0, 0.12], [0.995, 1.13, 0.995], color=INK, linewidth=1.2)
    axes.scatter(points[:, 0], points[:, 1], s=12, color=INK, edgecolors="white", linewidths=0.6)
    if len(names) <= MOST_NAMED:
        for name, (x, y), value in zip(names, points, values, strict=True):
            colour = "white" if abs(value) > 0.75 * limit else INK
            axes.text(x, y + 0.06, label(name), ha="center", size=8, color=colour)
    axes.set(xlim=(-1.15, 1.15), ylim=(-1.08, 1.16))
    axes.set_axis_off()
    figure.colorbar(scale, ax=axes, shrink=0.75, label="µV")
