import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.channels import is_eeg, match_channels, microvolts_per_unit, name_channels
from acquisition.errors import UserError


@pytest.mark.parametrize(
    "label", ["Fz", "FCz", "TP10", "A1", "M2", "EEG Fz-REF", "Cz..", "EXG Channel 0", "Ch 3", "Temporal", ""]
)
def test_electrodes_are_eeg(label):
    assert is_eeg(label)


@pytest.mark.parametrize(
    "label",
    [
        *("Status", "TRIGGER", "Trig1", "STI 014", "Marker0", "Packet Counter", "Sample Index", "Timestamp"),
        *("AccX", "ACC_Y", "Accelerometer Z", "GYROX", "Right AUX", "AUX1", "Battery Level", "CQ_AF3"),
        *("EOG", "hEOG", "VEOGb", "LEOG", "ECG II", "EKG", "EMG chin", "SpO2", "Validation Indicator"),
    ],
)
def test_other_signals_are_not_eeg_whatever_their_type(label):
    assert not is_eeg(label, "EEG")


def test_the_type_can_rule_a_channel_out():
    assert not is_eeg("Ch9", "EOG")
    assert not is_eeg("Ch9", "Triggers and Status")
    assert is_eeg("Ch9", "Active Electrode")


@pytest.mark.parametrize(
    ("units", "factor"),
    [
        (["microvolts", "Micro Volt", "uV", "UV", "\u00b5V", "\u03bcV", " [uV] ", "-6"], 1),
        (["mV", "millivolts", "-3"], 1e3),
        (["V", "volts", "0"], 1e6),
        (["nV"], 1e-3),
        (["", " ", "counts", "Boolean", "uV/Hz", "6"], None),
    ],
)
def test_units(units, factor):
    assert [microvolts_per_unit(unit) for unit in units] == [factor] * len(units)


def test_blank_and_repeated_labels_get_names_that_no_real_channel_has():
    assert name_channels([" Fz ", "", "fz", "Fz-2", " "]) == ("Fz", "EEG2", "fz-3", "Fz-2", "EEG5")
    assert name_channels(["", "EEG1"]) == ("EEG1-2", "EEG1")


@given(st.lists(st.sampled_from(["", "Cz", "CZ", "Cz-2", "EEG1", "EEG2", "Cz."])), st.randoms())
def test_named_channels_are_found_again_in_any_order(labels, random):
    names = name_channels(labels)
    assert len({name.casefold() for name in names}) == len(labels)
    shuffled = random.sample(names, len(names))
    assert tuple(shuffled[place] for place in match_channels(names, shuffled)) == names


def test_matching_sees_through_case_and_edf_decorations():
    available = ["EEG PZ-REF", "Cz..", "fz", "EEG 1", "O1-A2"]
    assert match_channels(["Fz", "Cz", "Pz", "EEG1", "EEG O1"], available) == [2, 1, 0, 3, 4]


def test_the_closest_spelling_wins():
    assert match_channels(["Fz"], ["Fz-REF", "FZ"]) == [1]


def test_a_missing_channel_is_named_beside_those_there_are():
    with pytest.raises(UserError, match="lacks channels Fz, Oz; it has Fz-Cz, Pz"):
        match_channels(["Fz", "Pz", "Oz"], ["Fz-Cz", "Pz"])


def test_two_equal_candidates_are_not_guessed_between():
    with pytest.raises(UserError, match="any of Fz-A1, Fz-A2"):
        match_channels(["Fz"], ["Fz-A1", "Fz-A2"])
