"""Epochs that another program has cut, as arrays or from MNE."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.utils import check_array

from acquisition.channels import match_channels
from acquisition.errors import UserError


class EpochsError(UserError, ValueError):
    """scikit-learn's callers expect a ValueError of bad input."""


@contextmanager
def as_value_errors() -> Iterator[None]:
    try:
        yield
    except UserError as error:
        raise EpochsError(str(error)) from error


@dataclass(frozen=True, eq=False)
class CutEpochs:
    """`data` is (epochs, channels, times) in any unit, and `times` seconds from the flash. Arrays have no `names`."""

    data: np.ndarray
    times: np.ndarray
    names: tuple[str, ...] | None


def read_epochs(
    given: Any, sfreq: float | None, tmin: float, names: tuple[str, ...] | None = None
) -> CutEpochs:
    """Of MNE Epochs, the channels `names`, or else the good EEG ones."""
    # scikit-learn splits Epochs into a list of them, each of one epoch.
    parts = given if isinstance(given, list | tuple) else [given]
    if parts and all(hasattr(part, "get_channel_types") for part in parts):
        epochs = _from_mne(parts, sfreq, names)
    elif sfreq is None or not 0 < sfreq < math.inf:
        raise EpochsError("An array doesn't state its rate. Give the samples a second, as in sfreq=250.")
    else:
        data = _numbers(given)
        epochs = CutEpochs(data, tmin + np.arange(data.shape[-1] if data.ndim else 0) / sfreq, None)
    if epochs.data.ndim != 3 or not epochs.data.size:
        raise EpochsError(f"X must be (epochs, channels, times), but it is {epochs.data.shape}.")
    return epochs


def _numbers(given: Any) -> np.ndarray:
    try:
        return check_array(
            given, dtype=float, ensure_all_finite=False, ensure_2d=False, allow_nd=True, ensure_min_samples=0
        )
    except (TypeError, ValueError) as error:
        raise EpochsError(f"X must be numbers in the shape (epochs, channels, times). {error}") from error


def _from_mne(parts: Any, sfreq: float | None, names: tuple[str, ...] | None) -> CutEpochs:
    first = parts[0]
    if sfreq is not None and not math.isclose(sfreq, first.info["sfreq"], rel_tol=1e-3):
        raise EpochsError(f"The Epochs are at {first.info['sfreq']:g} Hz, not {sfreq:g}. Leave out sfreq.")
    kinds = zip(first.ch_names, first.get_channel_types(), strict=True)
    names = names or tuple(name for name, kind in kinds if kind == "eeg" and name not in first.info["bads"])
    if not names:
        raise EpochsError("The Epochs have no good EEG channel.")
    arrays = []
    for part in parts:
        rows = match_channels(names, part.ch_names)
        data = np.array(part.get_data(rows, verbose="error"), float)
        data[:, [part.ch_names[row] in part.info["bads"] for row in rows]] = np.nan
        arrays.append(data)
    return CutEpochs(np.concatenate(arrays), first.times, names)
