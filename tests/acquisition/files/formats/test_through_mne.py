import re
import struct

import mne
import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.events import Flash
from acquisition.files.read import read_recording
from tests.acquisition.files.foreign import EEG, NAMES, write_brainvision, write_fif, write_gdf

WRITERS = {"vhdr": write_brainvision, "gdf": write_gdf, "fif": write_fif}


def written(folder, kind):
    path = folder / f"séance 1.{kind}"
    WRITERS[kind](path)
    return path


@pytest.mark.parametrize("kind", WRITERS)
def test_eeg_and_markers_come_through_in_silence(tmp_path, capfd, kind):
    recording = read_recording(written(tmp_path, kind), targets=["2"], nontargets=["1"])
    assert (recording.info.channels, recording.info.rate) == (NAMES, 250)
    np.testing.assert_allclose(recording.data, EEG, atol=1e-3)
    assert recording.flashes == [Flash(pytest.approx(0.4), target=False), Flash(0.8, target=True)]
    assert ["beyond the end" in warning for warning in recording.warnings] == [True] * (kind == "vhdr")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_brainvision_text_may_be_saved_in_any_way(tmp_path, encoding):
    path = written(tmp_path, "vhdr")
    for file in (path, path.with_suffix(".vmrk")):
        file.write_text(file.read_text("utf-8"), encoding, newline="\r\n")
    recording = read_recording(path)
    np.testing.assert_allclose(recording.data, EEG, atol=1e-3)
    assert len(recording.markers) == 3


def test_renamed_brainvision_files_are_found_and_a_missing_one_named(tmp_path):
    written(tmp_path, "vhdr")
    for file in list(tmp_path.glob("séance*")):
        file.rename(file.with_stem("new"))
    assert "new.eeg was read in its place" in read_recording(tmp_path / "new.vhdr").warnings[0]
    with pytest.raises(UserError, match=r"Name the \.vhdr"):
        read_recording(tmp_path / "new.eeg")
    (tmp_path / "new.eeg").unlink()
    with pytest.raises(UserError, match=r"1\.eeg does not exist"):
        read_recording(tmp_path / "new.vhdr")


@pytest.mark.parametrize(
    ("kind", "honest", "false"),
    [
        ("vhdr", b"Channels=3", b"Channels=2000000000"),
        ("vhdr", b"Channels=3", b"Channels=3\nDataPoints=2000000000"),
        ("gdf", struct.pack("<qII", 2, 1, 1), struct.pack("<qII", 2**40, 1, 1)),
        ("gdf", struct.pack("<IIH", 1, 1, 3), struct.pack("<IIH", 1, 1, 65535)),
        ("gdf", b"\1\2\0\0", b"\1\xff\xff\xff"),
        ("fif", struct.pack(">5i", 200, 3, 4, 0, 5), struct.pack(">5i", 200, 3, 4, 0, 2**30)),
        ("fif", struct.pack(">3i", 200, 3, 4), struct.pack(">3i", 200, 3, 2**31 - 1)),
    ],
)
def test_huge_claims_are_refused(tmp_path, kind, honest, false):
    path = written(tmp_path, kind)
    path.write_bytes(path.read_bytes().replace(honest, false))
    with pytest.raises(UserError, match="claims"):
        read_recording(path)


@pytest.mark.parametrize(("marker_file", "markers"), [("as written", 3), ("missing", 0), ("not named", 3)])
def test_brainvision_with_an_mne_that_needs_a_marker_file(tmp_path, monkeypatch, marker_file, markers):
    def up_to_1_12(header, read=mne.io.read_raw_brainvision):
        assert (header.parent / re.findall("(?m)^MarkerFile=(.+)", header.read_text("utf-8"))[0]).is_file()
        return read(header)

    monkeypatch.setattr(mne.io, "read_raw_brainvision", up_to_1_12)
    path = written(tmp_path, "vhdr")
    if marker_file == "missing":
        path.with_suffix(".vmrk").unlink()
    elif marker_file == "not named":
        path.write_text(re.sub("MarkerFile=.*\n", "", path.read_text("utf-8")), "utf-8")
    recording = read_recording(path)
    np.testing.assert_allclose(recording.data, EEG, atol=1e-3)
    assert len(recording.markers) == markers


@pytest.mark.parametrize("kind", WRITERS)
def test_a_file_that_is_cut_off_gives_what_came_before(tmp_path, kind):
    path = written(tmp_path, kind)
    file = path.with_suffix(".eeg") if kind == "vhdr" else path
    file.write_bytes(file.read_bytes()[:-1001])
    recording = read_recording(path)
    assert len(recording.times) >= 250 and "cut" in recording.warnings[0]
    np.testing.assert_allclose(recording.data, EEG[:, : len(recording.times)], atol=1e-3)


def test_a_bad_brainvision_marker_costs_only_itself(tmp_path):
    markers = written(tmp_path, "vhdr").with_suffix(".vmrk")
    markers.write_text(markers.read_text().replace("9000", "x"))
    recording = read_recording(markers.with_suffix(".vhdr"))
    assert len(recording.markers) == 2 and "1 damaged markers" in recording.warnings[0]


def test_fif_tags_that_run_in_a_circle_are_refused(tmp_path):
    path = written(tmp_path, "fif")
    content = bytearray(path.read_bytes())
    struct.pack_into(">i", content, len(content) - 4, 36)
    path.write_bytes(content)
    with pytest.raises(UserError, match="circle"):
        read_recording(path)
