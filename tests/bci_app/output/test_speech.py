import subprocess
import sys

import numpy as np

from bci_app.output.speech import Voice
from bci_app.ui.application import application

# In a process of its own, since Qt stays with the first servers that it meets.
SPEAK = """
import sys
from bci_app.config.settings import load_settings
from bci_app.ui.application import application, spin
from bci_app.ui.outputs import DesktopOutputs
application()
outputs = DesktopOutputs(load_settings(flags={"language": {"name": "de"}, "output": {"voice_rate": 0.3}}))
assert outputs.prepare_speech() is None
speech, states = outputs.voice.speech, []
speech.stateChanged.connect(states.append)
outputs.speak("MIR IST KALT UND ICH HABE DURST")
spin(lambda: speech.State.Speaking in states)
outputs.speak("JA")
spin(lambda: states[-1] == speech.State.Ready)
print(speech.locale().name())
"""


def test_a_real_voice_finishes_one_sentence_before_the_next(speech_server, sound_server):
    run = subprocess.run([sys.executable, "-c", SPEAK], capture_output=True, text=True, timeout=60)
    assert run.stdout.startswith("de"), run.stderr
    sound_server.wait_for_silence()
    assert speech_server.said() == ["mir ist kalt und ich habe durst", "ja"]
    audio = sound_server.heard()
    assert (
        np.abs(audio[: len(audio) // 480 * 480]).reshape(-1, 480).max(axis=1) > 0.01
    ).sum() > 90  # of 10 ms


def test_it_takes_the_chosen_voice_and_says_when_there_is_none():
    application()
    name = Voice("en", "mock").names()[-1]
    voice = Voice("en", "mock", name, rate=-0.5, volume=0.3)
    speech = voice.speech
    assert (voice.problem, speech.voice().name(), speech.rate(), speech.volume()) == (None, name, -0.5, 0.3)
    assert "no voice called 'Nobody'" in Voice("en", "mock", "Nobody").problem
    assert "no voice for Spanish" in Voice("es", "mock").problem
