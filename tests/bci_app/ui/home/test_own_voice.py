"""The carer brings in a voice, recorded messages and a switch."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from unittest.mock import Mock

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest

from bci_app.config import voices
from bci_app.config.languages import MOST_GROUPS, MOST_PHRASES
from bci_app.config.voices import Checked, NaturalVoice
from bci_app.output import voice_list
from bci_app.output.spoken_text import recording_of
from bci_app.output.voice_list import SystemVoice, system_voices
from bci_app.ui.home import switch
from bci_app.ui.settings.sounds import SoundTests
from bci_app.workflows.messages import import_messages
from bci_app.workflows.own_settings import settings_of
from tests.support.carer import at_home, choose, click, find, front, key, operate, pick_file, until, write
from tests.support.sound import fetched_voice, write_tone

FILES = {"onnx": bytes(2_000_000), "json": b"{}"}
OFFER = "Tess (woman, US), natural: download 2 MB, CC0"
OWN = "Their own voice"


def output_of(profile):
    return settings_of(profile)[0].output


@pytest.fixture
def hub(monkeypatch, ada):
    """A server of our own on loopback, with one voice. Its `fault` spoils the model."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            kind = self.path.rpartition(".")[2]
            fault = server.fault if kind == "onnx" else None
            self.send_response(404 if fault == "absent" else 200)
            self.end_headers()
            if fault == "slow":
                server.go_on.wait(60)
            self.wfile.write(FILES[kind][: 1000 if fault == "half" else None])

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.fault, server.go_on = [], None, threading.Event()
    server.handle_error = lambda *_: None
    checked = [Checked(len(each), hashlib.md5(each).hexdigest()) for each in FILES.values()]
    monkeypatch.setattr(
        voices, "_catalogue", lambda: [NaturalVoice("en_US-tess-medium", "Tess", "woman", "CC0", *checked)]
    )
    monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr(SoundTests, "speak", Mock())
    ada.remember("output", voice_engine="mock")
    threading.Thread(target=server.serve_forever, daemon=True).start()
    with server:
        yield server
        server.go_on.set()
        server.shutdown()


async def open_settings():
    await click("Settings…")
    await until(lambda: not find("Voice").busy)
    return front()


@at_home
async def test_a_natural_voice_is_downloaded_once_and_sampled(hub, home, ada, data_folder):
    settings = await open_settings()
    await choose("Voice", OFFER)
    await until(lambda: SoundTests.speak.called and front() is settings)
    await choose("Voice", "Tess (woman, US), natural")
    await until(lambda: SoundTests.speak.call_count == 2 and front() is settings)
    await click("Save")
    folder = "/rhasspy/piper-voices/resolve/main/en/en_US/tess/medium"
    assert hub.asked == [f"{folder}/en_US-tess-medium.onnx.json", f"{folder}/en_US-tess-medium.onnx"]
    assert output_of(ada).voice_file == str(data_folder / "voices/en_US-tess-medium.onnx")
    await open_settings()
    await choose("Voice", "The computer's own")
    await click("Save")
    assert output_of(ada).voice_file is None


@at_home
async def test_a_download_that_fails_or_is_cancelled_leaves_the_voice_as_it_was(hub, home, ada, data_folder):
    settings = await open_settings()
    for hub.fault, cause in (("absent", "could not be downloaded"), ("half", "arrived damaged")):
        await choose("Voice", OFFER)
        await until(lambda cause=cause: cause in settings.problem.text() and front() is settings)
        assert settings.problem.text().endswith("The earlier voice stays in use.")
    hub.fault = "slow"
    await choose("Voice", OFFER)
    await until(lambda: front() is not settings)
    await click("Cancel")
    hub.go_on.set()
    await until(lambda: find("Voice").currentText() == "The computer's own")
    await click("Save")
    assert output_of(ada).voice_file is None and not SoundTests.speak.called
    assert [path.suffix for path in (data_folder / "voices").iterdir()] == [".json"]


@at_home
async def test_the_carer_says_how_names_are_said(hub, home, ada):
    await open_settings()
    await write("How names are said", "Siobhan Shivawn")
    await click("Save")
    assert front().problem.text() == "Write each name, then =, then how it sounds."
    await write("How names are said", "Siobhan = Shivawn\n\n St. John=Sinjun")
    await click("Save")
    assert output_of(ada).pronounce == {"Siobhan": "Shivawn", "St. John": "Sinjun"}


def test_the_voices_of_every_engine_are_listed_though_one_crashes(monkeypatch):
    lists = {"winrt": [], "sapi": ["Grandad", "Hazel", "Hazel+Robot"], "flite": ["Hazel"]}
    assert voice_list._ask("en", "mock") and not voice_list._ask("en", "no such engine")
    monkeypatch.setattr(voice_list, "_engines", lambda: list(lists))
    monkeypatch.setattr(voice_list, "_ask", lambda code, engine: lists[engine])
    assert system_voices("en", "winrt") == [SystemVoice("sapi", "Grandad"), SystemVoice("sapi", "Hazel")]


@at_home
async def test_a_voice_file_is_tried_before_it_is_kept(sound_server, home, ada, tmp_path):
    ada.remember("output", voice_engine="mock")
    (tmp_path / "bad.onnx").write_text("No voice")
    for said in ("A voice is two files. Put bad.onnx.json beside", "bad.onnx is damaged"):
        await click(OWN, "A computer voice made from theirs…")
        await pick_file(tmp_path / "bad.onnx")
        assert home.message.text().startswith(said) and output_of(ada).voice_file is None
        (tmp_path / "bad.onnx.json").write_text("{}")
    await click(OWN, "A computer voice made from theirs…")
    await pick_file(fetched_voice())
    assert output_of(ada).voice_file.startswith(str(ada.folder))
    await open_settings()
    assert find("Voice").currentText() == "Own voice: en_US-ljspeech-medium"
    await click("Cancel")


@at_home
async def test_recordings_become_phrases_and_those_that_cannot_be_played_are_named(
    home, ada, tmp_path, monkeypatch
):
    folder = tmp_path / "<b>banked"
    folder.mkdir()
    for name in ("Thank_you.wav", "Où es-tu.WAV", "où es tu.wav", "---.wav"):
        write_tone(folder / name, 500)
    write_tone(folder / "Hush.wav", 500, level=0)
    (folder / "Broken.mp3").write_text("No sound")
    (folder / "Thumbs.db").touch()
    await click(OWN, "A folder of recorded messages…")
    await pick_file(folder)
    await click("Files")
    assert set(find("Files").toPlainText().splitlines()) == {
        "---.wav needs a name that says what it says.",
        "Broken.mp3 can't be played.",
        "Hush.wav is silent.",
        "où es tu.wav has the same words as Où es-tu.WAV.",
    }
    await click("Close")
    assert home.message.text().startswith("Messages imported: 2.")
    assert settings_of(ada)[0].speller.phrase_groups["My voice"] == ("Où es-tu",)
    monkeypatch.setattr(SoundTests, "speak", Mock())
    await click("Settings…", "Phrases tab")
    await choose("Group", "My voice")
    await click("Hear this line", "Cancel")
    settings, phrase = SoundTests.speak.call_args.args
    assert recording_of(phrase, Path(settings.output.messages)).exists()


def test_more_recordings_than_the_pages_hold_are_counted_and_a_second_import_adds_none(ada, tmp_path):
    (tmp_path / "many").mkdir()
    for number in range(200):
        (tmp_path / f"many/Message {number}.wav").touch()
    for _ in range(2):
        result = import_messages(ada, tmp_path / "many", lambda path: b"sound")
        groups = settings_of(ada)[0].speller.phrase_groups
        assert (len(groups), result.unlisted) == (MOST_GROUPS, 200 - 5 * MOST_PHRASES)


@at_home
async def test_the_switch_is_taught_by_pressing_it(home, ada):
    async def press(code):
        await key(code)
        await until(lambda: not front().deaf)

    await click("Switch…")
    await press(Qt.Key.Key_Escape)
    assert front().state.text() == "There is no switch."
    await click("Set up another switch", "Save")
    assert settings_of(ada)[0].switch.input == "", "a click on a button is the carer's"
    await click("Switch…")
    await press(Qt.Key.Key_Return)
    QTest.keyPress(front().windowHandle(), Qt.Key.Key_Return)
    await until(lambda: "a hold" in front().trial.text())
    QTest.keyRelease(front().windowHandle(), Qt.Key.Key_Return)
    assert front().state.text() == "Switch found: the Return key."
    await click("Save")
    assert settings_of(ada)[0].switch.input == "key Return"
    await click("Switch…", "Use no switch", "Cancel")
    assert settings_of(ada)[0].switch.input == "key Return"
    await click("Switch…", "Use no switch", "Save")
    assert settings_of(ada)[0].switch.input == ""


def test_the_switch_cannot_answer_its_own_call(home, ada, monkeypatch):
    async def script():
        await key(Qt.Key.Key_Return)
        assert ring.call_args.args == (True,)
        await click("Stop the bell")

    ring = Mock()
    monkeypatch.setattr(switch.DesktopOutputs, "ring", ring)
    ada.remember("switch", input="key Return")
    operate(lambda: switch.ring(None, ada), script())
    assert ring.call_args.args == (False,)
