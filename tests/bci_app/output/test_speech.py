from contextlib import closing

import numpy as np
import pytest

from acquisition.errors import UserError
from bci_app.config.settings import load_settings
from bci_app.output import player, speech
from bci_app.output.voice import Voice
from bci_app.ui.application import application
from bci_app.ui.outputs import DesktopOutputs
from bci_app.ui.settings.sounds import SoundTests
from tests.support.listener import wait_until
from tests.support.sound import start_players_with

MOCK = {"output": {"voice_engine": "mock"}}


@pytest.fixture(autouse=True)
def retries(monkeypatch):
    """A new voice is started only for a reason."""
    monkeypatch.setattr(player, "RETRY_URGENT", 0.2)
    monkeypatch.setattr(player, "RETRY_IDLE", 999)


@pytest.fixture
def outputs(speech_server):
    settings = load_settings(flags={"language": {"name": "de"}, "output": {"voice_rate": 0.3}})
    with closing(DesktopOutputs(settings)) as outputs:
        assert (outputs.prepare_speech(), outputs.problems()) == (None, [])
        yield outputs


@pytest.fixture
def mock_outputs(sound_server):
    with closing(DesktopOutputs(load_settings(flags=MOCK))) as outputs:
        yield outputs


@pytest.fixture
def tried(tmp_path, monkeypatch):
    """Gives each text that a voice was handed. It crashes on "crash", and never ends "stick"."""
    log = tmp_path / "tried"
    log.touch()
    code = f"""
import os, time
from bci_app.output.voice import Voice
def say(voice, text, usual=Voice.say):
    print(text, file=open({str(log)!r}, "a"), flush=True)
    if text == "crash":
        os._exit(1)
    if text == "stick":
        voice.busy = True
        time.monotonic = lambda: float("inf")
    else:
        usual(voice, text)
Voice.say = say
"""
    start_players_with(monkeypatch, code)
    return lambda: log.read_text().splitlines()


def test_a_real_voice_finishes_one_sentence_before_the_next(outputs, speech_server, sound_server):
    for text in ("Mir ist kalt und ich habe Durst", " ", "?", "Ja"):
        outputs.speak(text)
    wait_until(lambda: "Ja" in speech_server.said())
    sound_server.wait_for_silence()
    assert speech_server.said() == ["Mir ist kalt und ich habe Durst", "?", "Ja"]
    assert "language de" in speech_server.log().lower()
    assert not outputs.problems()
    audio = sound_server.heard()
    assert (
        np.abs(audio[: len(audio) // 480 * 480]).reshape(-1, 480).max(axis=1) > 0.01
    ).sum() > 90  # of 10 ms


def test_a_lost_speech_server_is_told_and_what_waited_is_said(outputs, speech_server, sound_server):
    speech_server.close()
    wait_until(outputs.problems)
    with pytest.raises(UserError, match="voice"):
        outputs.speak("Hilfe")
    speech_server.start()
    wait_until(lambda: sound_server.heard().any())
    assert (speech_server.said(), outputs.problems()) == (["Hilfe"], [])


def test_a_sentence_that_a_lost_device_cuts_off_is_said_again(outputs, speech_server, sound_server):
    outputs.speak("Mir ist kalt und ich habe Durst, bitte mach das Fenster zu und bring mir etwas Wasser")
    wait_until(lambda: sound_server.heard().any())
    sound_server.close()
    wait_until(outputs.problems)
    speech_server.close()
    sound_server.forget()
    sound_server.start()
    speech_server.start()
    wait_until(lambda: sound_server.heard().any())
    assert speech_server.said()[-1].startswith("Mir ist kalt")
    assert not outputs.problems()


def test_another_device_gets_a_new_voice_and_a_dummy_none(mock_outputs, sound_server, tried):
    sound_server.control("load-module", "module-always-sink")
    assert mock_outputs.prepare_speech() is None
    first = mock_outputs._speech._process
    sound_server.plug_in("second")
    wait_until(lambda: first.returncode is not None)
    assert not mock_outputs.problems()
    mock_outputs.speak("yes")
    wait_until(tried)
    sound_server.unplug()
    wait_until(lambda: "no sound device" in " ".join(mock_outputs.problems()))


@pytest.mark.parametrize("text", ["crash", "stick"])
def test_a_text_that_the_voice_fails_on_is_given_up_and_told(mock_outputs, tried, monkeypatch, text):
    mock_outputs.speak(text)
    mock_outputs.speak("next")
    wait_until(lambda: "next" in tried())
    assert (tried(), mock_outputs.problems()) == ([text, text, "next"], [speech.LOSS])
    monkeypatch.setattr(speech, "LOSS_TOLD", 0)
    assert not mock_outputs.problems()


def test_an_answer_is_not_given_long_after_its_question(mock_outputs, tried, monkeypatch):
    monkeypatch.setattr(speech, "FRESH", 0.01)
    mock_outputs.speak("yes")
    assert mock_outputs.prepare_speech() is None
    mock_outputs.speak("no")
    assert wait_until(tried) == ["no"]


def test_no_voice_is_started_until_one_is_wanted(mock_outputs):
    mock_outputs.set_volume(0.5)
    assert (mock_outputs.problems(), mock_outputs._speech) == ([], None)


def test_another_voice_than_was_asked_for_is_no_problem(sound_server):
    settings = load_settings(flags={"output": {"voice_engine": "mock", "voice": "Nobody"}})
    with closing(DesktopOutputs(settings)) as outputs:
        assert "no voice called 'Nobody'" in outputs.prepare_speech()
        assert not outputs.problems()


def test_the_settings_try_the_voice_and_the_bell_and_say_what_fails(sound_server, tried):
    application()
    settings = load_settings(flags=MOCK)
    with closing(SoundTests()) as tests:
        tests.speak(settings)
        assert wait_until(tried)[0].lower().startswith("this is how i will sound")
        tests.ring(settings)
        wait_until(sound_server.rings)
        sound_server.control("load-module", "module-always-sink")
        sound_server.unplug()
        for test in (tests.speak, tests.ring):
            with pytest.raises(UserError, match="no sound device"):
                test(settings)


def test_it_takes_the_chosen_voice_and_says_when_there_is_none():
    application()
    name = Voice("en", "mock").names()[-1]
    voice = Voice("en", "mock", name, rate=-0.5, volume=0.3)
    speech = voice.speech
    assert (voice.problem, speech.voice().name(), speech.rate(), speech.volume()) == (None, name, -0.5, 0.3)
    assert "no voice called 'Nobody'" in Voice("en", "mock", "Nobody").problem
    assert "no voice for Spanish" in Voice("es", "mock").problem
