"""Lists the system's voices for a language. Each engine is asked in a process of its own, since one may crash."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from acquisition.errors import UserError
from acquisition.shell import NO_WINDOW
from bci_app.output.player import PYTHON

PATIENCE = 20.0  # seconds


@dataclass(frozen=True)
class SystemVoice:
    engine: str
    name: str


def system_voices(language_code: str, chosen_engine: str = "") -> list[SystemVoice]:
    """Of every engine: on Windows, banked voices are only in `sapi`, which is not Qt's first choice."""
    engines = [chosen_engine] if chosen_engine == "mock" else _engines()
    with ThreadPoolExecutor() as pool:
        lists = pool.map(lambda engine: _ask(language_code, engine), engines)
    voices: dict[str, SystemVoice] = {}
    for engine, names in zip(engines, lists, strict=True):
        # eSpeak has each voice again in a hundred disguises, such as "English+Robosoft".
        voices |= {
            name: SystemVoice(engine, name) for name in names if "+" not in name and name not in voices
        }
    return list(voices.values())


def _engines() -> list[str]:
    try:
        from PyQt6.QtTextToSpeech import QTextToSpeech
    except ImportError:
        return []
    return [engine for engine in QTextToSpeech.availableEngines() if engine != "mock"]


def _ask(language_code: str, engine: str) -> list[str]:
    try:
        done = subprocess.run(
            [*PYTHON, __name__, language_code, engine],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=PATIENCE,
            check=True,
            creationflags=NO_WINDOW,
        )
        return list(json.loads(done.stdout.splitlines()[-1]))
    except (OSError, subprocess.SubprocessError, ValueError, IndexError):
        return []


def main() -> None:
    from PyQt6.QtCore import QCoreApplication

    from bci_app.output.voice import Voice

    _application = QCoreApplication([])
    try:
        names = Voice(sys.argv[1], sys.argv[2]).names()
    except UserError:
        names = []
    print(f"\n{json.dumps(names)}", flush=True)
    os._exit(0)  # Qt's tidying up may hang on a server that is lost.


if __name__ == "__main__":
    main()
