"""A MATLAB file of three plain variables, as g.tec saves them: the rate `fs`, the EEG `y`, and the codes `trig`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from acquisition.files.assembly import assemble
from acquisition.files.eeg_signals import Signal, check_rate
from acquisition.files.formats.mne_claims import check_channels
from acquisition.recording import Recording

NAMES = {"fs", "y", "trig"}


def read_variables(path: Path, variables: Mapping[str, Any]) -> Recording:
    """Their names are in small letters. Raises ValueError or TypeError if they don't fit together."""
    rate = float(variables["fs"])
    check_rate(path, rate)
    codes = np.ravel(variables["trig"]).astype(float)
    eeg = np.atleast_2d(np.asarray(variables["y"], float))
    if len(eeg) == len(codes):
        eeg = eeg.T
    if eeg.ndim != 2 or eeg.shape[1] != len(codes) or not len(codes):
        raise ValueError(f"y has the shape {eeg.shape}, and trig {len(codes)} values")
    check_channels(len(eeg))
    signals = [*(Signal("", unit="uV") for _ in eeg), Signal("trig")]
    return assemble(path, signals, [*eeg, codes].__getitem__, rate)
