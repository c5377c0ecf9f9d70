import time
from contextlib import closing

import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.events import Flash, encode
from acquisition.shell import quoted
from acquisition.sources.channel_choice import ChannelChoice
from acquisition.sources.lsl.source import LslSource
from bci_app.config.devices import load_preset
from tests.support.listener import Listener, wait_until
from tests.support.lsl_sender import Sender, marker_outlet, unique_name


def noise(index, channels):
    return np.random.default_rng(index).normal(0, 20, channels)


def first_second(sender, **options):
    with sender, Listener(LslSource(sender.name, **options)) as heard:
        heard.wait_for_samples(200)
    return heard


def clean(channels=4):
    return np.array([noise(index, channels) for index in range(200)]).T


@pytest.mark.parametrize(("unit", "warned"), [("volts", False), ("", True)])
def test_volts_become_microvolts(unit, warned):
    heard = first_second(Sender(unit=unit, values="double64", signal=lambda *at: (noise(*at) + 6e4) * 1e-6))
    np.testing.assert_allclose(heard.data[:, :200], clean() + 6e4, atol=0.02)
    assert bool(heard.warnings("look like volts")) == warned


def test_integers_without_labels():
    heard = first_second(Sender(labels=[""] * 4, values="int16", signal=lambda *at: noise(*at).round()))
    assert heard.source.info.channels == ("EEG1", "EEG2", "EEG3", "EEG4")
    np.testing.assert_array_equal(heard.data[:, :200], clean().round())
    assert heard.warnings("no electrode names")
    assert heard.warnings("whole numbers")


def test_channels_that_are_not_eeg_are_left_out_or_named():
    def signal(index, channels):
        values = noise(index, channels)
        values[1], values[5], values[6] = index % 256, np.nan, index % 50 == 0
        return values

    labels = ("Cz", "X1", "AccX", "Pz", "TRIG", "Oz", "X2", "M1")
    heard = first_second(Sender(labels=labels, kinds=["EEG"] * 7 + ["misc"], signal=signal))
    assert heard.source.info.channels == ("Cz", "X1", "Pz", "Oz", "X2")
    np.testing.assert_allclose(heard.data[[0, 2], :200], clean(8)[[0, 3]], rtol=1e-6)
    for words in ("left out: AccX, TRIG, M1", "packet number: X1", "(NaN) on Oz", "trigger: X2"):
        assert len(heard.warnings(words)) == 1


def test_the_users_names_and_choice():
    choice = ChannelChoice(names=("O1", "O2", "P3", "P4"), use=("p4", "O1"))
    heard = first_second(Sender(labels=[""] * 4, signal=noise), selection=choice)
    assert heard.source.info.channels == ("P4", "O1")
    np.testing.assert_allclose(heard.data[:, :200], clean()[[3, 0]], rtol=1e-6)
    assert heard.notices("warning") == []


def test_a_missing_stream_lists_those_there_are():
    with Sender(unique_name() + " x") as sender, pytest.raises(UserError, match="No LSL stream") as error:
        LslSource("absent", wait=2)
    assert "--source " + quoted(f"lsl:{sender.name}") in str(error.value)


def test_two_eeg_streams_are_both_offered():
    with Sender() as one, Sender() as other, pytest.raises(UserError, match="more than one") as error:
        LslSource(None)
    assert all(f"--source lsl:{sender.name}" in str(error.value) for sender in (one, other))


def test_two_streams_of_one_name_are_told_apart_by_source_id():
    name = unique_name()
    with Sender(name, source_id=name + "a"), Sender(name, source_id=name + "b", rate=500):
        with pytest.raises(UserError, match=f"--source lsl:{name}b"):
            LslSource(name)
        with closing(LslSource(name + "b")) as source:
            assert source.info.rate == 500


def test_missing_markers_leave_no_subscription():
    with Sender() as sender:
        with pytest.raises(UserError, match="No LSL marker stream called 'absent'"):
            LslSource(sender.name, markers="absent", wait=2)
        assert not sender.has_listener


def test_a_stream_without_a_rate():
    with Sender(rate=0) as sender, pytest.raises(UserError, match="no sampling rate"):
        LslSource(sender.name)


def test_a_stall_pauses_and_what_follows_is_aligned():
    with Sender() as sender:
        with Listener(LslSource(sender.name)) as heard:
            heard.wait_for_samples(1)
            sender.muted = True
            heard.wait_until(lambda: heard.notices("lost"))
            sender.muted = False
            heard.wait_until(lambda: heard.notices("restored"))
        wait_until(lambda: not sender.has_listener)
    assert "sends no EEG" in heard.notices("lost")[0]
    assert len(heard.gaps) == 1
    assert np.abs(heard.errors(sender.taken)).max() < 0.001
    assert heard.source.stats.lost == heard.indices[-1] + 1 - heard.samples


def test_an_app_that_restarts_is_refused_until_it_has_its_old_settings():
    name = unique_name()
    markers = marker_outlet(name + "-markers")
    with Sender(name) as first, Listener(LslSource(name, markers=name)) as heard:
        heard.wait_for_samples(1)
        first.close()
        del markers
        heard.wait_until(lambda: heard.notices("lost"))
        assert "has closed" in heard.notices("lost")[0]
        before = heard.samples
        for change, named in (
            ({"rate": 500}, "500 Hz instead of 250 Hz"),
            ({"labels": ("Fz", "Cz", "Pz")}, "3 channels instead of 4"),
            ({"labels": ("Fz", "Cz", "Pz", "O1")}, "channel 4 as O1"),
        ):
            with Sender(name, **change):
                heard.wait_until(lambda named=named: named in heard.notices("lost")[-1])
        assert heard.samples == before
        markers = marker_outlet(name + "-markers")
        with Sender(name) as again:
            heard.wait_until(lambda: heard.notices("restored") and markers.have_consumers())
            markers.push_sample([encode(Flash(0))], time.perf_counter())
            heard.wait_until(lambda: heard.of(Flash))
    np.testing.assert_allclose(heard.times[before:], np.array(again.taken)[heard.indices[before:]], atol=1e-3)


def test_unicorn_lsl_is_found_and_only_its_electrodes_are_used():
    names = load_preset("unicorn-lsl").names
    with Sender(kind="Data", labels=[""] * 17, signal=noise) as sender:
        with Listener(LslSource(None, selection=ChannelChoice(names))) as heard:
            heard.wait_for_samples(200)
        # Settings that name all 17 go on working.
        with closing(LslSource(sender.name, selection=ChannelChoice((*names, *"abcdefghi")))) as source:
            assert source.info.channels == heard.source.info.channels == names
    np.testing.assert_allclose(heard.data[:, :200], clean(17)[:8], rtol=1e-6)
    assert heard.warnings("left out: AccX, AccY, AccZ, GyroX")
