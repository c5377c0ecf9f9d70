"""Other people's files, with the answers that are known for them."""

import json

import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.files.read import read_recording
from bci_app.cli.commands.info import info
from bci_app.cli.option_groups import Reading

# Channels, rate, samples, flashes, targets, the cued text, and markers.
ANSWERS = {
    "eeg3_1.dat": (8, 256, 56840, 720, 120, "T3OF", 720),
    "eeg1_1.dat": (64, 160, 19696, 0, 0, "", 15),
    "AAS010R01.mat": (64, 240, 26328, 540, 90, "CAT", 540),
    "muse.csv": (4, 256, 30732, 196, 53, "", 196),
    "openbci_gui_v4.txt": (8, 250, 2500, 0, 0, "", 0),
    "openbci_gui_v5.txt": (8, 250, 2500, 0, 0, "", 0),
    "openbci_gui_v6.txt": (8, 250, 2500, 0, 0, "", 0),
    "brainflow_cyton.csv": (8, 250, 2500, 0, 0, "", 0),
    "unity_markers.xdf": (16, 256, 19072, 0, 0, "", 40 + 34),
    "minimal.xdf": (3, 10, 9, 0, 0, "", 9),
    "clock_resets.xdf": (8, 100, 27815, 0, 0, "", 175),
    "test.edf": (136, 512, 3072, 0, 0, "", 5 + 14),
    "test.bdf": (69, 2048, 2048, 0, 0, "", 1),
    "test.vhdr": (26, 1000, 7900, 0, 0, "", 13),
}


@pytest.mark.parametrize("name", ANSWERS)
def test_info_gives_the_known_answers(shared, capsys, name):
    info(shared / "formats" / name, Reading(), as_json=True)
    said = json.loads(capsys.readouterr().out)
    figures = (said[key] for key in ("rate", "samples", "flashes", "targets", "cued"))
    assert (len(said["channels"]), *figures, sum(said["markers"].values())) == ANSWERS[name]


def test_info_lists_markers_and_takes_a_choice_of_them(shared, capsys):
    path = shared / "formats/test.vhdr"
    info(path, Reading())
    assert "5      'Stimulus/S255'" in capsys.readouterr().out
    info(path, Reading(target_marker=["S253"], nontarget_marker=["S255", "254"]), as_json=True)
    said = json.loads(capsys.readouterr().out)
    assert (said["flashes"], said["targets"]) == (10, 2)


def test_info_lists_the_streams_of_a_file_without_eeg(shared):
    with pytest.raises(UserError, match="'ctrl'"):
        info(shared / "formats/empty_streams.xdf", Reading())


@pytest.mark.parametrize(
    ("name", "twin"), [("eeg3_1.dat", "bci2000/a/run1.bdf"), ("AAS010R01.mat", "wadsworth/a/010R01.bdf")]
)
def test_a_speller_run_equals_its_bdf_twin(shared, name, twin):
    ours, theirs = read_recording(shared / "formats" / name), read_recording(shared / "recordings" / twin)
    np.testing.assert_allclose(ours.data, theirs.data[:, : len(ours.times)], atol=1e-3)
    assert [name.lower() for name in ours.info.channels] == [name.lower() for name in theirs.info.channels]
    for one, other in zip(ours.flashes, theirs.flashes, strict=True):
        assert (one.items, one.target, one.selection) == (other.items, other.target, other.selection)
        assert one.time == pytest.approx(other.time, abs=1e-5)


def test_the_three_openbci_layouts_hold_the_same_samples(shared):
    first, *others = (read_recording(shared / f"formats/openbci_gui_v{n}.txt") for n in (4, 5, 6))
    assert first.data[0, 0] == np.float32(61379.36)
    for other in others:
        assert np.array_equal(other.data, first.data) and np.array_equal(other.times, first.times)


def test_samples_that_brainflow_lost_leave_a_gap(shared):
    steps = np.diff(read_recording(shared / "formats/brainflow_cyton.csv").times * 250).round()
    assert steps[steps != 1].tolist() == [35]


def test_the_muse_convention_is_announced_and_can_be_overruled(shared):
    assumed = read_recording(shared / "formats/muse.csv")
    assert assumed.info.channels == ("TP9", "AF7", "AF8", "TP10")
    assert "marker 2 was taken for the target" in assumed.warnings[0]
    told = read_recording(shared / "formats/muse.csv", targets=["1"], nontargets=["2"])
    assert (sum(flash.target for flash in told.flashes), told.warnings) == (143, ())
