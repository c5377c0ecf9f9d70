"""The figures of the calibration report. Each function draws one, for `drawing.embed`."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from bci_app.report.accuracy import Curve
from bci_app.report.drawing import INK, LINE, MUTED, OTHER, TARGET, WINDOW, label
from bci_app.report.response import VIEW, Averages, ComponentTrials, FoundWave
from bci_app.report.terms import Terms
from bci_app.report.timing import Rhythm

MOST_PANELS = 8
COLUMNS = 4
MOST_ROWS = 250
MOST_NAMES = 22


def draw_averages(figure: Figure, averages: Averages, wave: FoundWave | None, terms: Terms) -> None:
    strength = ((averages.target - averages.other) ** 2).mean(axis=1)
    rows = np.sort(np.argsort(-strength)[:MOST_PANELS])
    columns = min(len(rows), COLUMNS)
    lines = math.ceil(len(rows) / columns)
    panels = figure.subplots(lines, columns, sharex=True, sharey=True, squeeze=False).ravel()
    for axes, row in zip(panels, rows, strict=False):
        _waves(axes, averages.target[row], averages.other[row])
        difference = averages.target[row] - averages.other[row]
        axes.plot(1000 * VIEW.times, difference, "--", color=INK, linewidth=1.1, label="Difference", zorder=4)
        if wave:
            axes.axvspan(*1000 * np.array(wave.window), color=WINDOW, zorder=0, label="P300 window")
        axes.set_title(label(averages.channels[row]), loc="left", pad=3)
    for axes in panels[len(rows) :]:
        axes.remove()
    figure.supxlabel(terms.after, size=9, color=MUTED)
    figure.supylabel("µV", size=9, color=MUTED)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=4)


def draw_r_squared(figure: Figure, averages: Averages, terms: Terms) -> None:
    axes = figure.subplots()
    values = averages.r_squared
    most = np.abs(values).max() or 1.0
    extent = (1000 * VIEW.start, 1000 * VIEW.stop, len(values) - 0.5, -0.5)
    image = axes.imshow(
        values, cmap="RdBu_r", vmin=-most, vmax=most, aspect="auto", extent=extent, interpolation="none"
    )
    named = range(0, len(values), math.ceil(len(values) / MOST_NAMES))
    axes.set_yticks(named, [label(averages.channels[row]) for row in named])
    axes.set_xlabel(terms.after)
    figure.colorbar(image, label="Signed r²", aspect=30, pad=0.02)


def draw_component(figure: Figure, trials: ComponentTrials, terms: Terms) -> None:
    axes = figure.subplots()
    _waves(axes, trials.target.mean(axis=0), trials.other.mean(axis=0))
    for rows, colour in ((trials.target, TARGET), (trials.other, OTHER)):
        mean = rows.mean(axis=0)
        error = rows.std(axis=0) / np.sqrt(len(rows))
        axes.fill_between(1000 * VIEW.times, mean - error, mean + error, color=colour, alpha=0.18, lw=0)
    axes.set(xlabel=terms.after, ylabel="Standard deviations")
    figure.legend(loc="outside upper right", ncols=2)


def draw_trials(figure: Figure, trials: ComponentTrials, wave: FoundWave | None, terms: Terms) -> None:
    """Trials stay in their order: sorted by latency, even noise would show a ridge."""
    left, right = figure.subplots(1, 2)
    picks = np.unique(np.linspace(0, len(trials.other) - 1, len(trials.target)).astype(int))
    # Unblended, each bin is one pixel of the file, which keeps the page small.
    blend = "none" if len(trials.target) <= MOST_ROWS else "antialiased"
    for axes, rows, title in ((left, trials.target, "Targets"), (right, trials.other[picks], "Non-targets")):
        extent = (1000 * VIEW.start, 1000 * VIEW.stop, len(rows) + 0.5, 0.5)
        image = axes.imshow(
            rows, cmap="RdBu_r", vmin=-4, vmax=4, aspect="auto", extent=extent, interpolation=blend
        )
        axes.set_title(title, loc="left")
        axes.set_xlabel(terms.after)
    if wave:
        numbers = np.arange(len(wave.latencies)) + 1
        size = np.clip(600 / len(numbers), 1, 6)
        left.scatter(
            1000 * wave.latencies,
            numbers,
            s=size,
            color=INK,
            linewidths=0,
            rasterized=len(numbers) > MOST_ROWS,
        )
    left.set_ylabel("Trial")
    figure.colorbar(image, label="Standard deviations", aspect=30, pad=0.02)


def draw_roc(figure: Figure, scores: np.ndarray, labels: np.ndarray, terms: Terms) -> None:
    """`scores` and `labels` (bool) are (flashes,)."""
    axes = figure.subplots()
    thresholds = np.append(np.unique(scores), np.inf)
    false_alarms = 1 - np.searchsorted(np.sort(scores[~labels]), thresholds) / (~labels).sum()
    hits = 1 - np.searchsorted(np.sort(scores[labels]), thresholds) / labels.sum()
    axes.plot(false_alarms, hits, color=TARGET, label=f"Held-out {terms.many}", clip_on=False)
    axes.plot([0, 1], [0, 1], ":", color=MUTED, linewidth=1, label="Chance")
    axes.set(xlim=(0, 1), ylim=(0, 1), xlabel="Non-targets taken for targets", ylabel="Targets found")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="lower right")


def draw_accuracy(figure: Figure, curve: Curve, terms: Terms) -> None:
    axes, counts = _against_repetitions(figure, curve)
    if curve.selections:
        measured = [point.accuracy for point in curve.points]
        axes.plot(counts, measured, "o-", color=TARGET, markersize=4, label="Measured", zorder=3)
    if expected := [point.expected for point in curve.points if point.expected is not None]:
        axes.plot(counts, expected, "--", color=OTHER, label="Expected")
    axes.axhline(1 / curve.items, linestyle=":", color=MUTED, linewidth=1, label="Chance")
    axes.set(ylim=(0, 1.04), ylabel=f"{terms.selection.capitalize()}s right")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside upper right", ncols=3, columnspacing=1.2)


def draw_bit_rate(figure: Figure, curve: Curve) -> None:
    axes, counts = _against_repetitions(figure, curve)
    bits = [point.bits for point in curve.points]
    if curve.selections:
        axes.plot(counts, bits, "o-", color=TARGET, markersize=4, label="Measured", clip_on=False)
    else:
        axes.plot(counts, bits, "--", color=OTHER, label="Expected")
    axes.set(ylim=(0, max(1.1 * max(bits), 5)), ylabel="Bits a minute")
    figure.legend(loc="outside upper right")


def draw_intervals(figure: Figure, rhythm: Rhythm, terms: Terms) -> None:
    axes = figure.subplots()
    intervals = 1000 * rhythm.intervals
    axes.hist(intervals, 41, range=(intervals.min() - 10, intervals.max() + 10), color=OTHER)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    axes.set(xlabel=f"ms from {terms.one} to {terms.one}", ylabel=terms.many.capitalize())


def _waves(axes: Axes, target: np.ndarray, other: np.ndarray) -> None:
    axes.axhline(0, color=LINE, linewidth=1)
    axes.plot(1000 * VIEW.times, target, color=TARGET, label="Target", zorder=3)
    axes.plot(1000 * VIEW.times, other, color=OTHER, linewidth=1.1, label="Non-target")
    axes.axvline(0, color=LINE, linewidth=1, zorder=0)
    axes.margins(x=0)


def _against_repetitions(figure: Figure, curve: Curve) -> tuple[Axes, list[int]]:
    axes = figure.subplots()
    axes.set(xlabel="Repetitions", xlim=(0.5, len(curve.points) + 0.5))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(axis="y")
    return axes, [point.repetitions for point in curve.points]
