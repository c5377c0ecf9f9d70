import struct

import numpy as np
import pytest
from scipy.io import savemat

from acquisition.errors import UserError
from acquisition.files.read import read_recording
from tests.acquisition.files.foreign import speller_states, write_epochs


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.mat"


@pytest.mark.parametrize("compress", [True, False])
@pytest.mark.parametrize("labels", [("StimulusType", "TargetChar"), ("TargetChar",), ()])
def test_epochs_are_joined_and_each_is_a_selection(path, labels, compress):
    eeg = write_epochs(path, labels, compress)
    recording = read_recording(path)
    assert np.array_equal(recording.data, eeg) and recording.info.rate == 240
    assert [flash.selection for flash in recording.flashes] == [0] * 24 + [1] * 24
    assert (recording.flashes[0].time, recording.flashes[0].items) == (0, tuple("AGMSY5"))
    assert recording.cues == ({0: "H", 1: "_"} if labels else {})
    assert [flash.target for flash in recording.flashes[:2]] == ([False, True] if labels else [None, None])


def test_a_continuous_test_run_has_selections_but_no_labels(path):
    states = speller_states(6, 6, [0, 1, 2])
    del states["StimulusType"]
    counts = np.random.default_rng(0).integers(-900, 900, (len(states["StimulusCode"]), 64))
    savemat(path, states | {"signal": counts.astype(np.int16)}, oned_as="column")
    recording = read_recording(path)
    assert {(flash.selection, flash.target) for flash in recording.flashes} == {(n, None) for n in range(3)}
    assert "no gain" in recording.warnings[0]
    assert read_recording(path, rate=256).info.rate == 256


@pytest.mark.parametrize(
    ("honest", "false", "message"),
    [
        (struct.pack("<3i", 2, 120, 3), struct.pack("<3i", 2**30, 120, 3), "limit"),
        (struct.pack("<2I", 7, 2880), struct.pack("<2I", 7, 2**32 - 1), "does not hold"),
        (struct.pack("<2I", 7, 2880), struct.pack("<2I", 200, 2880), "unknown type"),
        (b"StimulusCode", b"StimulusMode", "not in a BCI Competition layout"),
        (b"MATLAB 5.0", b"MATLAB 7.3", "save -v7"),
    ],
)
def test_a_false_or_foreign_file_is_refused(path, honest, false, message):
    write_epochs(path, compress=False)
    path.write_bytes(path.read_bytes().replace(honest, false))
    with pytest.raises(UserError, match=message):
        read_recording(path)


def test_damage_within_packed_samples_is_noticed(path):
    write_epochs(path)
    content = bytearray(path.read_bytes())
    content[2000] ^= 1
    path.write_bytes(content)
    with pytest.raises(UserError, match="damaged"):
        read_recording(path)
