"""How soon the natural voice sounds, and how well Whisper understands it and eSpeak, through real sound servers.

Whisper needs torch and transformers. Name a Python that has them in BCI_WHISPER, or that table is left out.
"""

import json
import os
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from random import Random

import numpy as np
from scipy.signal import resample_poly

from bci_app.config.languages import english
from bci_app.config.settings import load_settings
from bci_app.output.speech import Speech
from benchmarks.common import RECORDINGS, print_table, sized
from benchmarks.people.sound import SoundServer, SpeechServer, fetched_voice

SENTENCES = sized(60, tiny=1)
PREPARING = sized(20, tiny=0)  # seconds that the phrases get, to be rendered beforehand
AUDIBLE = 0.01
WHISPER = """
import json, sys, numpy, transformers
listen = transformers.pipeline("automatic-speech-recognition", "openai/whisper-base")
print(json.dumps([listen(numpy.load(path), generate_kwargs={"language": "en"})["text"] for path in sys.argv[1:]]))
"""


def words(text: str) -> list[str]:
    return re.findall(r"[a-z0-9']+", text.lower())


def mistakes(wanted: list[str], heard: list[str]) -> int:
    """Words replaced, added or left out."""
    row = list(range(len(heard) + 1))
    for place, word in enumerate(wanted, 1):
        above = row
        row = [place]
        for column, other in enumerate(heard):
            row.append(min(above[column] + (word != other), above[column + 1] + 1, row[column] + 1))
    return row[-1]


@contextmanager
def servers(folder: Path) -> Iterator[SoundServer]:
    with closing(SoundServer(folder, latency_ms=10)) as sound:
        os.environ.update(sound.variables)
        sound.start()
        with closing(SpeechServer(sound)) as speech:
            os.environ["SPEECHD_ADDRESS"] = f"unix_socket:{speech.socket}"
            speech.wait()
            yield sound


def say(speech: Speech, sound: SoundServer, text: str) -> tuple[float, np.ndarray]:
    """The seconds until it could be heard at the server, and all of it at Whisper's rate."""
    sound.forget()
    began = time.perf_counter()
    speech.say(text)
    while np.abs(sound.heard()).max(initial=0) < AUDIBLE:
        if time.perf_counter() > began + 30:
            raise SystemExit(f"Nothing was heard. {speech.problem()}")
        time.sleep(0.004)
    waited = time.perf_counter() - began
    sound.wait_for_silence()
    return waited, resample_poly(sound.heard(), 16_000, sound.rate).astype(np.float32)


def main() -> None:
    lines = (RECORDINGS.with_name("text") / "aac_dev.txt").read_text("utf-8").splitlines()
    ten_words = sorted({line for line in lines if len(line.split()) == 10})
    shorter = sorted({line for line in lines if 5 <= len(line.split()) < 10})
    sentences = [*ten_words, *Random(0).sample(shorter, SENTENCES)][:SENTENCES]
    voices = {"Piper, ljspeech medium": str(fetched_voice()), "eSpeak NG": None}
    waits = []
    errors = []
    with tempfile.TemporaryDirectory() as folder, servers(Path(folder)) as sound:
        for name, file in voices.items():
            with closing(Speech(load_settings(flags={"output": {"voice_file": file}}), 0.8)) as speech:
                if problem := speech.check() or speech.fallback:
                    raise SystemExit(problem)
                time.sleep(PREPARING)
                said = [say(speech, sound, text) for text in sentences]
                phrases = [say(speech, sound, text) for text in english().phrases[:SENTENCES]]
            for kind, each in (("Ten words", said[: len(ten_words)]), ("A phrase", phrases)):
                seconds = [waited for waited, _ in each]
                waits.append([name, kind, len(seconds), statistics.median(seconds), max(seconds)])
            if python := os.environ.get("BCI_WHISPER"):
                errors.append(
                    [name, *understood(python, Path(folder), sentences, [audio for _, audio in said])]
                )
    print_table(["Voice", "Says", "Times", "Sounds after, median s", "Longest s"], waits)
    if errors:
        print_table(["Voice", "Words", "Wrong", "Sentences without a mistake"], errors)


def understood(python: str, folder: Path, sentences: list[str], sounds: list[np.ndarray]) -> list[int]:
    paths = [folder / f"{number}.npy" for number in range(len(sounds))]
    for path, audio in zip(paths, sounds, strict=True):
        np.save(path, audio)
    done = subprocess.run([python, "-c", WHISPER, *paths], stdout=subprocess.PIPE, check=True)
    heard = json.loads(done.stdout.splitlines()[-1])
    wrong = [mistakes(words(one), words(other)) for one, other in zip(sentences, heard, strict=True)]
    return [sum(len(words(each)) for each in sentences), sum(wrong), wrong.count(0)]


if __name__ == "__main__":
    main()
