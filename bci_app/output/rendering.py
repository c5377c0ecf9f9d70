"""Renders speech to samples. Qt's voices only speak by themselves, at a moment that can't be stamped."""

import io
import subprocess
import sys
import wave

import numpy as np
from scipy.signal import resample_poly

from acquisition.errors import UserError
from acquisition.shell import NO_WINDOW
from stimulus.stream import RATE

PROGRAM = "espeak-ng"
PATIENCE = 30.0  # seconds
INSTALL = {
    "win32": "Install eSpeak NG with its installer, and put it on the path.",
    "darwin": "Install eSpeak NG: brew install espeak-ng",
}.get(sys.platform, "Install eSpeak NG. On Debian or Ubuntu, run: sudo apt-get install espeak-ng")


def render(text: str, language_code: str, words_a_minute: int) -> np.ndarray:
    """(samples,) at the stream's rate, between -1 and 1."""
    try:
        run = subprocess.run(
            [PROGRAM, "-v", language_code, "-s", str(words_a_minute), "-b", "1", "--stdout"],
            # Voices spell out words in capitals.
            input=text.lower().encode(),
            capture_output=True,
            timeout=PATIENCE,
            check=True,
            creationflags=NO_WINDOW,
        )
        with wave.open(io.BytesIO(run.stdout)) as file:
            rate = file.getframerate()
            samples = np.frombuffer(file.readframes(len(run.stdout)), "<i2")
    except (OSError, subprocess.TimeoutExpired):
        raise UserError(f"There is no voice that can render the words for yes and no. {INSTALL}") from None
    except (subprocess.CalledProcessError, wave.Error, EOFError, ValueError):
        raise UserError(
            f"eSpeak NG can't speak the language {language_code!r}. Choose another in the settings."
        ) from None
    if not samples.any():
        raise UserError(f"The voice makes no sound for {text!r}. Change that in the language's file.")
    return resample_poly(samples / 32768, RATE, rate)
