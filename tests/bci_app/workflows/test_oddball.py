import os
from pathlib import Path

import numpy as np
import pytest

from acquisition.files.read import read_recording
from tests.support.runs import bci, finish, spawn
from tests.support.sound import find_tones

FAST = ("--source", "sim", "--participant", "good", "--speed", "max")


@pytest.mark.parametrize("modality", ["--auditory", "--visual"])
def test_it_finds_the_simulated_p300_and_erp_agrees(modality, tmp_path):
    live = bci("oddball", *FAST, modality, "--headless", "--no-stop-early", "--trials", 200)
    assert live["p300"]["latency_ms"] == pytest.approx(330, abs=40)
    assert (bci("info", live["recording"])["targets"], live["trials"]) == (50, 200)
    assert bci("erp", live["recording"])["p300"] == live["p300"]
    assert bci("replay", live["recording"], "--headless")["flashes"] == 200


def test_it_ends_by_itself_with_the_live_view_open():
    live = bci("oddball", *FAST, "--visual", "--trials", 1200)
    assert live["finished"]
    assert live["flashes"] < 1200
    assert live["p300"]["amplitude_uv"] > 3


def test_without_a_sound_device_it_says_so_before_it_starts(tmp_path):
    deaf = os.environ | {"PULSE_SERVER": f"unix:{tmp_path}/none", "PIPEWIRE_REMOTE": f"{tmp_path}/none"}
    with spawn(
        "oddball", "--source", "brainflow:synthetic", "--record", tmp_path / "run.xdf", env=deaf
    ) as run:
        _, errors = run.communicate(timeout=60)
    assert (run.returncode, (tmp_path / "run.xdf").exists()) == (1, False)
    assert "no sound device" in errors


def test_the_tones_that_a_sound_server_plays_match_their_stamps(tmp_path, sound_server):
    (tmp_path / "s.toml").write_text("[oddball]\ninterval_ms = 600\ntrials = 8")
    words = ("--source", "sim", "--no-check", "--config", tmp_path / "s.toml", "--json")
    with spawn("oddball", *words, "--headless") as run:
        flashes = read_recording(Path(finish(run)["recording"])).flashes
    # A busy machine may drop a few milliseconds of sound, so the exact shape is left to the stream's own test.
    onsets, lengths, pitches = find_tones(sound_server.heard(), sound_server.rate)
    np.testing.assert_allclose(pitches, [1200 if flash.target else 600 for flash in flashes], rtol=0.1)
    assert np.median(lengths) == pytest.approx(0.064, abs=0.003)
    assert 0.6 <= np.median(np.diff(onsets)) <= 0.8
    errors = np.array([flash.time for flash in flashes]) - onsets
    assert np.median(np.abs(errors - np.median(errors))) < 0.02
