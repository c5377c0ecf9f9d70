import gc
import os
import select
import time
from contextlib import closing

import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.sources import discovery
from acquisition.sources.boards import serial_port
from acquisition.sources.boards import source as board_module
from acquisition.sources.boards.catalogue import explain, find_board, input_params
from acquisition.sources.boards.source import BoardConnection, BoardSource
from acquisition.sources.channel_choice import ChannelChoice
from tests.support.cyton import Cyton, numbered
from tests.support.listener import Listener, spread, wait_until


@pytest.fixture
def port(tmp_path):
    return str(tmp_path / "ttyUSB0")


def cyton_source(port, board="cyton", **options):
    return BoardSource(board, BoardConnection(port=port), **options)


def assert_released(port):
    with serial_port.claim(port):
        pass


@pytest.mark.parametrize("name", ["cyton-daisy", "CYTON_DAISY_BOARD", "Cyton Daisy", "CytonDaisy", "2"])
def test_a_board_by_any_spelling(name):
    assert find_board(name) == ("cyton-daisy", 2)


@pytest.mark.parametrize(("name", "advice"), [("cytn", "mean cyton"), ("muse", "muse-"), ("999", "ganglion")])
def test_a_wrong_name_suggests_the_nearest(name, advice):
    with pytest.raises(UserError, match=advice):
        BoardSource(name, BoardConnection())


def test_the_synthetic_board_is_silent_and_outlives_a_second_attempt_to_open_it(capfd):
    choice = ChannelChoice(use=("cz", "Pz"))
    with Listener(BoardSource("synthetic", BoardConnection(), choice)) as heard:
        with pytest.raises(UserError, match="already in use"):
            BoardSource("-1", BoardConnection())
        gc.collect()
        heard.wait_for_samples(300)
    assert (heard.source.info.channels, heard.source.info.simulated) == (("Cz", "Pz"), True)
    assert heard.times[-1] == pytest.approx(time.perf_counter(), abs=5)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(("board", "burst"), [("cyton", 0.5), ("cyton-daisy", 0.016)])
def test_bursts_losses_and_doubles(port, board, burst):
    lose, double = [100, *range(250, 262), 400], [30, 300, 301]
    with Cyton(port, daisy=board != "cyton", burst=burst, lose=lose, double=double) as cyton:
        with Listener(cyton_source(port, board)) as heard:
            heard.wait_for_samples(450)
        wait_until(lambda: not cyton.streaming)
        assert_released(port)
    channels = len(heard.source.info.channels)
    np.testing.assert_allclose(heard.data.T, [numbered(i, channels) for i in heard.indices], atol=0.03)
    assert heard.indices[:450].tolist() == sorted(set(range(464)) - set(lose))
    assert heard.gaps == [101, 262, 401]
    assert (heard.source.stats.lost, heard.source.stats.doubled) == (14, 3)
    assert spread(heard.errors(cyton.taken)) < 0.004


def test_a_loss_of_whole_turns_of_the_counter(port):
    with Cyton(port, lose=range(400, 656)) as cyton, Listener(cyton_source(port)) as heard:
        heard.wait_for_samples(700)
    assert heard.gaps == [656]
    assert heard.source.stats.lost == pytest.approx(256, abs=1)
    assert spread(heard.errors(cyton.taken)) < 0.004


def test_a_step_of_the_wall_clock(port, monkeypatch):
    with Cyton(port) as cyton, Listener(cyton_source(port)) as heard:
        heard.wait_for_samples(300)
        # The driver's stamps stay on the real wall clock, so this is the worse case: they never agree again.
        real = time.time
        monkeypatch.setattr(time, "time", lambda: real() - 3600)
        heard.wait_for_samples(300)
    assert heard.warnings("clock jumped by -3600.00 s")
    assert heard.gaps == []
    assert spread(heard.errors(cyton.taken)) < 0.004


def test_unplugged_then_switched_off_then_back(port):
    with Cyton(port) as cyton, Listener(cyton_source(port)) as heard:
        heard.wait_for_samples(1)
        cyton.unplug()
        heard.wait_until(lambda: any("There is no port" in reason for reason in heard.notices("lost")))
        assert "sends no EEG" in heard.notices("lost")[0]
        cyton.on = False
        cyton.plug_in()
        heard.wait_until(lambda: "Switch it on" in heard.notices("lost")[-1])
        cyton.on = True
        heard.wait_until(lambda: heard.notices("restored"))
    assert len(heard.gaps) == 1
    assert spread(heard.errors(cyton.taken)) < 0.004


def test_a_port_that_is_back_is_no_longer_blamed(port):
    with Cyton(port) as cyton, Listener(cyton_source(port)) as heard:
        heard.wait_for_samples(1)
        cyton.unplug()
        heard.wait_until(lambda: any("There is no port" in reason for reason in heard.notices("lost")))
        cyton.muted = True
        cyton.plug_in()
        heard.wait_until(lambda: "sends no EEG" in heard.notices("lost")[-1])


def test_a_board_that_stalls_is_started_again(port):
    with Cyton(port) as cyton, Listener(cyton_source(port)) as heard:
        heard.wait_for_samples(1)
        cyton.muted = True
        heard.wait_until(lambda: heard.notices("lost") and not cyton.streaming)
        cyton.muted = False
        heard.wait_until(lambda: heard.notices("restored"))
    assert len(heard.gaps) == 1


def test_a_board_that_is_switched_off(port):
    with Cyton(port) as cyton:
        cyton.on = False
        with pytest.raises(UserError, match=r"does not answer\. Switch it on"):
            cyton_source(port)
        assert_released(port)


def test_a_busy_port_leaves_its_user_alone(port):
    with Cyton(port) as cyton, closing(cyton_source(port)):
        wait_until(lambda: cyton.streaming)
        with pytest.raises(UserError, match="is busy"):
            cyton_source(port, "cyton-daisy")
        assert cyton.streaming


def test_a_port_without_permission(port):
    with Cyton(port):
        device, user = os.path.realpath(port), os.geteuid()
        os.chmod(device, 0)  # noqa: PTH101
        # Root may open anything.
        os.seteuid(user or 65534)
        try:
            with pytest.raises(UserError, match=r"no permission.*dialout"), serial_port.claim(device):
                pass
        finally:
            os.seteuid(user)


@pytest.mark.parametrize(
    ("wrong", "advice"),
    [("ttyUSB0", "--port /dev/ttyUSB0"), ("/dev/ttyUSB987", "no port /dev/ttyUSB987"), (None, "Add --port")],
)
@pytest.mark.only_on("linux", "darwin")
def test_a_wrong_port(wrong, advice):
    with pytest.raises(UserError, match=advice):
        cyton_source(wrong)


@pytest.mark.only_on("linux", "darwin")
def test_a_file_given_as_the_port_is_not_written_to(tmp_path):
    (notes := tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(UserError, match="not a serial port"):
        cyton_source(str(notes))
    assert notes.read_text() == "mine"


@pytest.mark.parametrize(
    ("choice", "advice"),
    [
        (ChannelChoice(names=("Cz", "Pz")), "has 8 EEG channels, but 2 electrode names"),
        (ChannelChoice(names=(*"ABCDEFG", "a")), "a is given twice"),
        (ChannelChoice(names=(*"ABCDEFG", " ")), "number 8 is empty"),
        (ChannelChoice(use=("Cz",)), "called Cz; it has Fp1"),
    ],
)
def test_a_wrong_choice_of_channels(port, choice, advice):
    with pytest.raises(UserError, match=advice):
        cyton_source(port, selection=choice)


def test_the_playback_board_needs_its_master(tmp_path):
    from brainflow import DataFilter

    table = np.random.default_rng(0).normal(0, 20, (24, 500))
    table[0], table[1], table[22] = np.arange(500) % 256, np.arange(500), 1.7e9 + np.arange(500) / 250
    DataFilter.write_file(table, file := str(tmp_path / "cyton.csv"), "w")
    with pytest.raises(UserError, match="master board"):
        BoardSource("playback-file", BoardConnection(file=file))
    with Listener(BoardSource("playback-file", BoardConnection(file=file, master_board="cyton"))) as heard:
        heard.wait_for_samples(200)
    assert heard.indices[:200].tolist() == list(range(200))


def test_a_backlog_that_overflows_the_drivers_buffer(port, monkeypatch):
    monkeypatch.setattr(board_module, "_BUFFER_SECONDS", 0.6)
    with Cyton(port) as cyton:
        source = cyton_source(port)
        heard = Listener(source)
        wait_until(lambda: heard.messages.extend(source.read(0.05)) or source.stats.received > 50)
        goal = len(cyton.taken) + 500
        wait_until(lambda: len(cyton.taken) > goal)
        with heard:
            heard.wait_for_samples(500)
    assert heard.warnings("lost samples")
    assert abs(np.median(heard.errors(cyton.taken)[heard.indices > goal])) < 0.015


@pytest.mark.only_on("linux", "darwin")
def test_the_ganglions_dongle_is_told_to_look_for_a_board(monkeypatch):
    def impatient(*arguments):
        params = input_params(*arguments)
        params.timeout = 1
        return params

    monkeypatch.setattr(board_module, "input_params", impatient)
    dongle, port = os.openpty()
    with os.fdopen(dongle, "rb", buffering=0) as asked, os.fdopen(port, "rb"):
        with pytest.raises(UserError, match="ganglion board"):
            BoardSource("ganglion", BoardConnection(port=os.ttyname(port)))
        assert select.select([asked], [], [], 0)[0]
        # The dongle's command `gap_discover`.
        assert bytes.fromhex("00010602") in asked.read(256)


@pytest.mark.parametrize(
    ("name", "given", "sent"),
    [("ganglion-native", None, "fw:auto"), ("ganglion", "fw:2", "fw:2"), ("cyton", None, "")],
)
def test_a_ganglions_firmware_is_detected_unless_it_is_given(name, given, sent):
    assert input_params(name, BoardConnection(mac_address="aa:bb", other_info=given)).other_info == sent


@pytest.mark.parametrize(
    ("name", "advice"), [("unicorn", "macOS.*unicorn-lsl"), ("brainbit", "--source lsl")]
)
def test_a_board_without_a_driver_on_this_system(monkeypatch, name, advice):
    from brainflow import BoardShim, BrainFlowError, BrainFlowExitCodes

    def refuse(_):
        raise BrainFlowError("unable to prepare", BrainFlowExitCodes.UNSUPPORTED_BOARD_ERROR.value)

    monkeypatch.setattr(BoardShim, "prepare_session", refuse)
    with pytest.raises(UserError, match=advice):
        BoardSource(name, BoardConnection())


@pytest.mark.parametrize("firmware", ["fw:2", "fw:3"])
def test_a_ganglion_with_its_firmware_given_needs_its_address(firmware):
    with pytest.raises(UserError, match="mac_address"):
        BoardSource("ganglion", BoardConnection(other_info=firmware))


@pytest.mark.parametrize(
    ("name", "advice"), [("ganglion", "dongle"), ("unicorn", "paired"), ("brainbit", "driver")]
)
def test_the_general_error_gets_its_likely_causes(name, advice):
    assert advice in explain(17, name, BoardConnection())


def test_a_dongle_that_comes_back_under_another_name_is_found_and_its_twin_is_left_alone(port, monkeypatch):
    def plugged_in():
        names = (port, f"{port}-twin", f"{port}-new")
        return [discovery.Port(name, "", True, "same numbers") for name in names if os.path.lexists(name)]

    monkeypatch.setattr(discovery, "usb_ports", plugged_in)
    with Cyton(port) as cyton, Cyton(f"{port}-twin") as twin, Listener(cyton_source(port)) as heard:
        heard.wait_for_samples(100)
        cyton.unplug()
        heard.wait_until(lambda: any("no port" in each for each in heard.notices("lost")))
        cyton.port = f"{port}-new"
        cyton.plug_in()
        heard.wait_until(lambda: heard.notices("restored"))
        assert not twin.taken


def unicorn_file(path, numbers, battery):
    from brainflow import BoardShim, DataFilter

    rows = BoardShim.get_board_descr(find_board("unicorn")[1])
    table = np.zeros((rows["num_rows"], len(numbers)))
    table[rows["eeg_channels"]] = np.transpose([numbered(index, 8) for index in numbers - numbers[0]])
    table[rows["package_num_channel"]] = numbers.astype(np.float32)
    table[rows["battery_channel"]] = battery
    table[rows["timestamp_channel"]] = time.time() + (numbers - numbers[0]) / 250
    DataFilter.write_file(table, str(path), "w")
    return BoardSource("playback-file", BoardConnection(file=str(path), master_board="unicorn"))


@pytest.mark.parametrize(("battery", "warned"), [(13, True), (60, False)])
def test_a_unicorns_counter_shows_one_lost_sample_and_its_battery_is_told(tmp_path, battery, warned):
    with Listener(unicorn_file(tmp_path / "u.csv", np.delete(np.arange(1, 2000), 400), battery)) as heard:
        heard.wait_for_samples(700)
    assert 401 in heard.gaps
    assert bool(heard.warnings("down to 13%")) == warned


def test_a_unicorn_is_started_again_before_its_counter_turns_inexact(tmp_path):
    with Listener(unicorn_file(tmp_path / "u.csv", 2**24 + np.arange(-300, 2000), 90)) as heard:
        heard.wait_for_samples(700)
    assert heard.indices.max() < 500
