import sys
import time

import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.files.read import read_recording
from acquisition.sources.discovery import Port
from acquisition.sources.lsl import liblsl
from bci_app.config.devices import DeviceSettings, resolve
from bci_app.config.settings import load_settings
from bci_app.config.toml import preset_names
from bci_app.ui.diagnosis import serial_findings
from tests.support.cyton import Cyton
from tests.support.listener import wait_until
from tests.support.lsl_sender import Sender
from tests.support.runs import bci, limit_files_to, spawn


def troubled(index, channels):
    values = np.random.default_rng(index).normal(0, 15, channels)
    values[1:4] = 187_500, 0, values[3] + 200 * np.sin(2 * np.pi * 50 * index / 250)
    return values


def statuses(report):
    return {channel["name"]: channel["status"] for channel in report["channels"]}


@pytest.mark.only_on("linux", "darwin")
def test_check_names_each_electrodes_trouble_on_a_cyton(tmp_path):
    with Cyton(tmp_path / "port", signal=troubled, lose=range(300, 304)) as board:
        found = bci(
            "check", "--source", "cyton", "--port", board.port, "--channels", "fz,cz,p3,pz", "--headless"
        )
        wait_until(lambda: not board.streaming)
    assert statuses(found) == {"Fz": "good", "Cz": "railed", "P3": "flat", "Pz": "mains"}
    assert (found["rate"], found["lost"]) == (pytest.approx(250, abs=2), 4)


def test_check_measures_the_rate_and_lists_what_is_not_eeg():
    labels = ("a", "b", "c", "d", "AccX")
    with Sender(labels=labels, rate=256, true_rate=250, signal=troubled) as sender:
        found = bci(
            "check", "--source", f"lsl:{sender.name}", "--names", "O1,O2,P3,P4", "--seconds", 7, "--headless"
        )
    assert statuses(found) == {"O1": "good", "O2": "railed", "P3": "flat", "P4": "mains", "AccX": "not EEG"}
    assert (found["rate"], found["nominal_rate"]) == (pytest.approx(250, abs=1), 256)


@pytest.mark.only_on("linux", "darwin")
def test_calibration_stops_at_the_check_if_nothing_gives_eeg_and_releases_the_board(tmp_path):
    with Cyton(tmp_path / "port", daisy=True, signal=lambda _, channels: np.full(channels, 187_500)) as board:
        with pytest.raises(UserError, match=r"No electrode gives EEG.*reference"):
            bci("calibrate", "--source", "daisy", "--port", board.port, "--headless")
        wait_until(lambda: not board.streaming)


@pytest.mark.only_on("linux", "darwin")
def test_a_cytons_recording_states_its_sign(tmp_path):
    with Cyton(tmp_path / "port") as board:
        words = (
            "--source",
            "cyton",
            "--port",
            board.port,
            "--visual",
            "--trials",
            8,
            "--no-check",
            "--headless",
        )
        assert bci("info", bci("oddball", *words)["recording"])["inverted"] is True


def test_devices_gives_the_exact_source():
    with Sender() as sender:
        found = bci("devices")
    assert {"source": f"lsl:{sender.name}", "channels": 4, "rate": 250}.items() <= next(
        stream for stream in found["lsl"] if stream["name"] == sender.name
    ).items()
    assert {"source": "brainflow:cyton"} in found["boards"]


def test_without_liblsl_the_rest_works_and_the_fix_is_given(monkeypatch):
    monkeypatch.setitem(sys.modules, "pylsl", None)
    with pytest.raises(UserError, match="PYLSL_LIB"):
        liblsl.load()
    assert "PYLSL_LIB" in bci("devices")["lsl_error"]
    checks = {check["name"]: check for check in bci("doctor")["checks"]}
    assert (checks["liblsl"]["ok"], checks["Versions"]["ok"], checks["Qt libraries"]["ok"]) == (
        False,
        True,
        True,
    )
    assert bci("demo", "--headless", "--text", "A")["selections"]


@pytest.mark.only_on("linux")
def test_the_doctor_reads_the_latency_timer(tmp_path):
    (tmp_path / "ttyUSB7").mkdir()
    (tmp_path / "ttyUSB7/latency_timer").write_text("16\n")
    permission, timer = serial_findings([Port(str(tmp_path / "dev/ttyUSB7"), "dongle", ftdi=True)], tmp_path)
    assert (permission.ok, timer.ok) == (False, False)
    assert "dialout" in permission.detail
    assert "echo 1 | sudo tee" in timer.detail


@pytest.mark.parametrize("name", preset_names("devices"))
def test_a_preset_has_as_many_names_as_its_board_has_channels(name):
    from brainflow import BoardShim

    from acquisition.sources.boards.catalogue import find_board

    preset = resolve(DeviceSettings(source=name, port="COM3"))
    kind, _, board = preset.source.partition(":")
    assert preset.port == "COM3"
    board = board if kind == "brainflow" else {"unicorn-lsl": "unicorn"}.get(name)
    assert len(preset.names) == (len(BoardShim.get_eeg_channels(find_board(board)[1])) if board else 0)


def test_one_headsets_wiring_is_not_carried_to_another(tmp_path):
    (tmp_path / "s.toml").write_text('[device]\nsource = "ganglion"\nnames = ["a", "b", "c", "d"]')
    same, other = (
        load_settings([tmp_path / "s.toml"], {"device": {"source": s}}).device for s in ("ganglion", "muse")
    )
    assert (same.names, other.names) == (tuple("abcd"), ())


@pytest.mark.only_on("linux", "darwin")
def test_a_full_disk_is_told_and_the_recording_opens(tmp_path):
    limit = limit_files_to(150_000)
    path, began = tmp_path / "run.xdf", time.perf_counter()
    with spawn(
        "calibrate", "--source", "sim", "--speed", 10, "--headless", "--record", path, preexec_fn=limit
    ) as run:
        _, errors = run.communicate(timeout=100)
    assert run.returncode == 1
    assert str(path) in errors.splitlines()[-1]
    assert "Traceback" not in errors
    assert read_recording(path).times[0] > began
