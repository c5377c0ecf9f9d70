"""Sounds for the tests. The benchmarks use the servers too."""

import sys
import wave

import numpy as np

from benchmarks.people.sound import SoundServer, SpeechServer, fetched_voice, find_tones

__all__ = ["SoundServer", "SpeechServer", "fetched_voice", "find_tones"]

# PulseAudio converts any format that Qt passes on, but Qt refuses this rate.
REFUSED = "import stimulus.qt.sink; stimulus.qt.sink.RATE = 999_999"


def start_players_with(monkeypatch, code):
    """The code runs in each new playing process, before its module does."""
    run = "import runpy, sys; runpy.run_module(sys.argv.pop(1), run_name='__main__')"
    monkeypatch.setattr("bci_app.output.player.PYTHON", (sys.executable, "-c", f"{code}\n{run}"))


def write_tone(path, hertz, seconds=0.5, level=0.3):
    samples = level * 32767 * np.sin(2 * np.pi * hertz * np.arange(round(seconds * 44100)) / 44100)
    with wave.open(str(path), "wb") as file:
        file.setparams((2, 2, 44100, 0, "NONE", ""))
        file.writeframes(np.repeat(samples, 2).astype("<i2").tobytes())
