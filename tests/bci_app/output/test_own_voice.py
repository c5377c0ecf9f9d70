"""A natural voice and recorded messages, through a real sound server."""

import json
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from bci_app.config import backups, people
from bci_app.config.profiles import Profile
from bci_app.config.settings import load_settings
from bci_app.config.voices import config_of, keep_own_voice
from bci_app.output import player, speech
from bci_app.output.sound_files import RATE, as_wav
from bci_app.output.spoken_text import pieces, recording_of, respelt
from bci_app.ui.application import application
from bci_app.ui.outputs import DesktopOutputs
from bci_app.workflows.messages import import_messages
from bci_app.workflows.own_settings import settings_of
from tests.support.listener import wait_until
from tests.support.sound import fetched_voice, find_tones, start_players_with, write_tone

WATCHED_IMPORT = """
import json, os, sys
from pathlib import Path
seen = []
def watch(event, details):
    if event == "import" and details[0] == "onnxruntime":
        seen.append(os.environ.get("ORT_DISABLE_TELEMETRY"))
    if event in ("socket.connect", "socket.getaddrinfo"):
        seen.append(event)
os.environ.pop("ORT_DISABLE_TELEMETRY", None)
sys.addaudithook(watch)
from bci_app.output.sample_player import NaturalVoice
voice = NaturalVoice(Path(sys.argv[1]), 0)
options = voice._voice.session.get_session_options()
print(json.dumps([seen, options.intra_op_num_threads, len(voice.render("Hello")) > 0]))
"""


@pytest.fixture(scope="module")
def model():
    return fetched_voice()


@pytest.fixture(autouse=True)
def retries(monkeypatch):
    monkeypatch.setattr(player, "RETRY_URGENT", 0.2)


def outputs_with(**output):
    return closing(DesktopOutputs(load_settings(flags={"output": output})))


def heard(server, outputs, text):
    server.forget()
    outputs.speak(text)
    wait_until(lambda: server.heard().any())
    server.wait_for_silence()
    return server.heard()


def seconds_of(audio, server):
    return np.ptp(np.flatnonzero(np.abs(audio) > 0.01)) / server.rate


def test_telemetry_is_off_before_the_runtime_is_imported_and_it_takes_one_thread(model):
    done = subprocess.run([sys.executable, "-c", WATCHED_IMPORT, model], capture_output=True, check=True)
    assert json.loads(done.stdout.splitlines()[-1]) == [["1"], 1, True]


def test_it_speaks_in_place_of_the_systems_voice_and_brackets_stay_text(model, sound_server, speech_server):
    with outputs_with(voice_file=str(model)) as outputs:
        assert outputs.prepare_speech() is None
        assert (
            1
            < seconds_of(heard(sound_server, outputs, "Please open the window, and the door."), sound_server)
            < 5
        )
        # As phonemes these would be a brief hiss, and as text they are spelt out.
        assert seconds_of(heard(sound_server, outputs, "[[s f s f s f]]"), sound_server) > 1
        assert (outputs.problems(), speech_server.said()) == ([], [])


@pytest.mark.parametrize("fault", ["missing", "half", "needs the internet", "crashes"])
def test_if_it_fails_the_systems_voice_speaks_and_the_carer_is_told(
    model, speech_server, tmp_path, monkeypatch, fault
):
    copy = tmp_path / "voice.onnx"
    described = json.loads(config_of(model).read_text("utf-8"))
    config_of(copy).write_text(
        json.dumps(described | ({"phoneme_type": "pinyin"} if "internet" in fault else {}))
    )
    if fault != "missing":
        copy.write_bytes(model.read_bytes()[: 30_000_000 if fault == "half" else None])
    crash = "from bci_app.output.natural_voice import *; usual = NaturalVoice.render\n"
    start_players_with(
        monkeypatch, f"{crash}NaturalVoice.render = lambda v, t: os._exit(9) if 'Help' in t else usual(v, t)"
    )
    with outputs_with(voice_file=str(copy)) as outputs:
        assert outputs.prepare_speech() is None
        outputs.speak("Help me" if fault == "crashes" else "Hello")
        assert wait_until(speech_server.said)[0] in ("Help me", "Hello")
        assert outputs.problems() == [speech.FALLBACK]


def test_a_name_is_said_as_the_carer_spelt_it(speech_server):
    with outputs_with(pronounce={"Siobhan": "Shivawn", "St. John": r"Sin\1jun"}) as outputs:
        outputs.speak("Ask SIOBHAN's St. John, not Siobhana [[x]]")
        assert wait_until(speech_server.said) == [r"Ask Shivawn's Sin\1jun, not Siobhana ((x))"]


def test_pieces_lose_no_word_and_keep_abbreviations_and_numbers_whole():
    assert pieces("Dr. Lee said 10.5, then left. Fine") == ["Dr. Lee said 10.5, then left.", "Fine"]
    assert " ".join(pieces("word " * 100)).split() == ["word"] * 100
    assert respelt("Bo Bob", {"Bo": "Bob", "Bob": "x"}) == "Bob x"


def test_a_recording_is_found_whatever_the_capitals_and_signs_and_never_outside_its_folder(tmp_path):
    assert recording_of("I can’t, Zoë!", tmp_path) == recording_of("i cant zoe\u0308", tmp_path)
    assert recording_of("I can", tmp_path) != recording_of("I can't", tmp_path)
    assert recording_of("../../" + "x" * 500, tmp_path).parent == tmp_path


@pytest.mark.parametrize("name", ["tone.m4a", "tone.mp3"])
def test_what_a_phone_records_is_read(name):
    """Each is half a second of 500 Hz."""
    application()
    samples = np.frombuffer(as_wav(Path(__file__).with_name("sounds") / name)[44:], "<i2")
    _, lengths, pitches = find_tones(samples.astype(float), RATE)
    assert (pitches.tolist(), lengths.round(1).tolist()) == ([500], [0.5])


def test_the_voice_and_the_messages_outlast_a_backup_and_a_new_name(
    model, sound_server, speech_server, tmp_path
):
    application()
    stick = tmp_path / "stick"
    stick.mkdir()
    write_tone(stick / "I love you.wav", 500)
    write_tone(stick / "Good night.wav", 900)
    ada = Profile("Ada")
    import_messages(ada, stick, as_wav)
    ada.remember("output", voice_file=str(keep_own_voice(ada, model)))
    backups.back_up(ada, tmp_path / "ada.zip")
    people.erase(ada)
    shutil.rmtree(stick)
    eve = people.rename(backups.restore(tmp_path / "ada.zip"), "Eve")
    with closing(DesktopOutputs(settings_of(eve)[0])) as outputs:
        pitches = find_tones(heard(sound_server, outputs, "i love you."), sound_server.rate)[2]
        assert pitches.tolist() == [500]
        recording_of("Good night", eve.folder / "messages").write_bytes(b"RIFF")
        assert 900 not in find_tones(heard(sound_server, outputs, "Good night"), sound_server.rate)[2]
        assert (outputs.problems(), speech_server.said()) == ([], [])


def test_a_backup_carries_both_files_of_a_downloaded_voice(model, tmp_path):
    Profile("Ada").remember("output", voice_file=str(model))
    backups.back_up(Profile("Ada"), tmp_path / "ada.zip")
    restored = backups.restore(tmp_path / "ada.zip")
    path = restored.folder / settings_of(restored)[0].output.voice_file
    assert path.is_relative_to(restored.folder) and path.stat().st_size == model.stat().st_size
    assert config_of(path).read_bytes() == config_of(model).read_bytes()
