"""Tells the layouts of MATLAB files apart, by the names of their variables."""

import re
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.formats import mat_variables
from acquisition.files.formats.bnci import read_bnci
from acquisition.files.formats.competition import read_competition
from acquisition.files.formats.eeglab import FIELDS, read_eeglab
from acquisition.files.formats.mat_structs import in_small_letters, read_structs, structs, variable_names
from acquisition.files.text.encoding import read_bytes
from acquisition.recording import Recording


def read_matlab(path: Path, rate: float | None = None) -> Recording:
    try:
        recording = None if read_bytes(path, 10) == b"MATLAB 7.3" else _structured(path, rate)
    except (ValueError, TypeError, OverflowError) as error:
        raise UserError(f"{path} is a damaged MATLAB file ({error}). Copy it again.") from error
    return recording or read_competition(path, rate)


def _structured(path: Path, rate: float | None) -> Recording | None:
    content = read_bytes(path)
    names = variable_names(content)
    if "StimulusCode" in names:
        return None
    wanted = {name for name in names if name in ("EEG", *FIELDS) or re.fullmatch(r"s\d+", name)}
    plain = {name for name in names if name.lower() in mat_variables.NAMES}
    found = read_structs(content, wanted | plain)
    del content
    # Since 2021, EEGLAB saves the fields as variables of their own.
    for dataset in (*structs(found.get("EEG")), found):
        if {"data", "srate", "nbchan"} <= dataset.keys():
            return read_eeglab(path, dataset)
    if len(plain) == len(mat_variables.NAMES):
        return mat_variables.read_variables(path, in_small_letters(found))
    return read_bnci(path, found, rate)
