"""The P300 sets of BNCI Horizon 2020. A file's runs are joined end to end.

- 2014-008 and 2014-009: `data` is one run or several. `y` and `y_stim` have a value for each sample, and
  `trial` the start of each selection.
- 2015-009, 2015-010 and 2015-012: the same names, but `y` and `trial` have a value for each flash.
- 2015-003: `s1.train` and `s1.test`, whose rows are the time, eight channels, the code and the target.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from acquisition.errors import UserError
from acquisition.events import Event, Flash
from acquisition.files.eeg_signals import Signal, check_rate, pick_eeg, scale_to_microvolts
from acquisition.files.flashed_grid import FlashedGrid
from acquisition.files.formats.competition import MATRIX
from acquisition.files.formats.mat_structs import in_small_letters, structs, text_of
from acquisition.files.formats.mne_claims import check_channels
from acquisition.files.formats.selections import common_target, selection_events
from acquisition.files.formats.stimulus_codes import Matrix, selection_starts
from acquisition.files.text.table import keyword
from acquisition.recording import Marker, Recording
from acquisition.signal import StreamInfo

# The sets' descriptions give the rate, the channels and the matrix; the files don't.
RATE = 256.0  # Hz
_GUGER_CHANNELS = ["Fz", "Cz", "P3", "Pz", "P4", "PO7", "Oz", "PO8"]
_TENFOLD_CHANNELS = "Fz Cz Pz Oz P3 P4 PO7 PO8 F3 F4 FCz C3 C4 CP3 CPz CP4"
_GUGER_MATRIX = Matrix(tuple("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"), 6, columns_first=True)


@dataclass(frozen=True)
class _Run:
    """`eeg` is (channels, samples) in microvolts. `starts` (samples), `codes` and `classes` are (flashes,).

    `opens` are the flashes that open a selection, the first aside.
    """

    eeg: np.ndarray
    labels: list[str]
    rate: float | None
    starts: np.ndarray
    classes: list[str]
    codes: np.ndarray
    opens: np.ndarray
    matrix: Matrix | None = None


def read_bnci(path: Path, variables: Mapping[str, Any], rate: float | None) -> Recording | None:
    """None if the variables are in none of the layouts. Raises ValueError or TypeError if they are faulty."""
    stored = map(in_small_letters, structs(variables.get("data")))
    runs = [_data_run(run) for run in stored if {"x", "y", "trial"} <= run.keys()]
    for person in structs(list(variables.values())):
        runs += [_guger_run(person[part]) for part in ("train", "test") if np.ndim(person.get(part, 0)) == 2]
    if not runs:
        return None
    if any((run.labels, run.rate) != (runs[0].labels, runs[0].rate) for run in runs):
        raise UserError(
            f"The runs in {path} differ in their channels or rate. Save each as a file of its own."
        )
    rate = runs[0].rate or rate or RATE
    check_rate(path, rate)
    channels = pick_eeg(path, [Signal(label) for label in runs[0].labels])
    with np.errstate(over="ignore"):
        data = np.ascontiguousarray(np.hstack([run.eeg[list(channels)] for run in runs], dtype=np.float32))
    if not data.size:
        raise UserError(f"{path} holds no samples. Choose another recording.")
    warnings = []
    if " ".join(runs[0].labels) == _TENFOLD_CHANNELS:
        data /= 10
        warnings.append(f"{path} has the channels of BNCI 2014-009, so it was divided by ten, as in MOABB.")
    warnings += scale_to_microvolts(path, data, ["uV"] * len(data))

    markers: list[Marker] = []
    opens = []
    first = 0
    for run in runs:
        opens += [len(markers) + at for at in (0, *run.opens.tolist())]
        markers += map(Marker, ((first + run.starts) / rate).tolist(), run.classes)
        first += run.eeg.shape[1]
    events: tuple[Event, ...] = ()
    if matrix := runs[0].matrix:
        events = _spelled(markers, np.concatenate([run.codes for run in runs]), opens, matrix)
        warnings.append(
            f"{path} does not name its cells, so they were taken for {''.join(matrix.items)}, six to a row."
            if events
            else f"{path}: what lit up is unknown, since its codes fit no matrix of 6 by 6."
        )
    info = StreamInfo(path.stem, tuple(channels.values()), rate)
    return Recording(path, info, data, np.arange(first) / rate, events, tuple(warnings), tuple(markers))


def _spelled(markers: list[Marker], codes: np.ndarray, opens: list[int], matrix: Matrix) -> tuple[Event, ...]:
    """The codes count through the rows and columns, or through the single cells."""
    used = set(codes.tolist())
    cells: list[tuple[str, ...]] = [(item,) for item in matrix.items]
    groups = next((each for each in (matrix.groups, cells) if used == set(range(1, len(each) + 1))), None)
    if not groups:
        return ()
    targets = [keyword(marker.text) == "target" for marker in markers]
    labelled = any(targets)
    flashes = [
        Flash(marker.time, groups[int(code) - 1], target=target if labelled else None)
        for marker, code, target in zip(markers, codes, targets, strict=True)
    ]
    selections = [flashes[start:stop] for start, stop in zip(opens, [*opens[1:], None], strict=True)]
    grid = FlashedGrid(matrix.items, len(groups), matrix.columns)
    return selection_events([(own, common_target(own)) for own in selections if own], grid)


def _data_run(run: Mapping[str, Any]) -> _Run:
    eeg = np.asarray(run["x"], float).T
    if eeg.ndim != 2:
        raise ValueError(f"X has the shape {eeg.T.shape}, and not samples by channels")
    check_channels(len(eeg))
    labels = (_texts(run.get("channels", run.get("channelnames"))) + [""] * len(eeg))[: len(eeg)]
    rate = float(run["fs"]) if "fs" in run else None
    y = np.ravel(run["y"]).astype(float)
    trials = np.ravel(run["trial"]).astype(float) - 1
    names = dict(enumerate(_texts(run.get("classes", ["NonTarget", "Target"])), 1))

    def classes(values: np.ndarray) -> list[str]:
        return [names.get(value) or f"{value:g}" for value in values.tolist()]

    if len(y) == len(trials):
        return _Run(eeg, labels, rate, trials, classes(y), np.zeros(len(y)), np.zeros(0, int))
    code = np.ravel(run.get("y_stim", y)).astype(float)
    if not len(y) == len(code) == eeg.shape[1]:
        raise ValueError(f"y has {len(y)} values and y_stim {len(code)}, for {eeg.shape[1]} samples")
    starts = _onsets(code)
    # A selection's start may be counted from 0 or from 1.
    opens = np.flatnonzero(np.diff(np.searchsorted(np.sort(trials), starts + 1, "right"))) + 1
    groups = _texts(run.get("classes_stim"))
    matrix = replace(MATRIX, columns_first=bool(groups) and groups[0].casefold().startswith("col"))
    return _Run(eeg, labels, rate, starts, classes(y[starts]), code[starts], opens, matrix)


def _guger_run(stored: np.ndarray) -> _Run:
    rows = np.asarray(stored, float)
    if len(rows) != len(_GUGER_CHANNELS) + 3:
        raise ValueError(f"a run has {len(rows)} rows, where BNCI 2015-003 has 11")
    code, target = rows[-2:]
    starts = _onsets(code)
    classes = ["Target" if value > 0 else "NonTarget" for value in target[starts]]
    opens = selection_starts({}, starts)
    return _Run(rows[1:-2], _GUGER_CHANNELS, None, starts, classes, code[starts], opens, _GUGER_MATRIX)


def _onsets(code: np.ndarray) -> np.ndarray:
    return np.flatnonzero((code > 0) & (code != np.r_[0, code[:-1]]))


def _texts(value: Any) -> list[str]:
    return [] if value is None else [text_of(each) for each in np.ravel(value)]
