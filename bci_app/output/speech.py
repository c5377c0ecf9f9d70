"""Speaks, with a new voice after each failure and each change of device."""

import json
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from bci_app.config.languages import Language, load_language
from bci_app.config.settings import Settings
from bci_app.output.player import Message, Player
from bci_app.output.spoken_text import recording_of, respelt

FRESH = 30.0  # seconds. Much later, a "yes" would answer another question.
TRIES = 2  # The text itself may be what the voice fails on.
LOSS_TOLD = 10.0  # seconds
STOPPED = "The voice has stopped, and is being started again. Check the loudspeaker."
# It quotes nothing, since the text may be private.
LOSS = "The voice failed, so something was not spoken. Please read it from the screen."
FALLBACK = "The chosen voice has failed, so the computer's own speaks. Choose it again in the settings."
MODULE = "bci_app.output.voice_player"


@dataclass
class Sentence:
    text: str
    recording: str | None
    asked: float
    tries: int = 0


class Speech(Player):
    """`volume` runs from 0 to 1. After `check`, `remark` says why another voice speaks than was asked for.

    `fallback` is for the carer, once a natural voice has failed. The system's speaks from then on.
    """

    def __init__(self, settings: Settings, volume: float) -> None:
        self.remark: str | None = None
        self.fallback: str | None = None
        self._output = settings.output
        self._language = load_language(settings.language.name)
        self._phrases = _phrases(settings, self._language)
        self._volume = volume
        self._waiting: deque[Sentence] = deque()
        self._lost_at: float | None = None
        self._free = False
        self._prepared = False
        super().__init__(STOPPED, MODULE, self._choice())

    def say(self, text: str) -> None:
        """After whatever is still being said. If the person has recorded just these words, that is played."""
        recording = recording_of(text, Path(self._output.messages)) if self._output.messages else None
        words = respelt(text, self._output.pronounce)
        self._waiting.append(Sentence(words, str(recording) if recording else None, time.monotonic()))
        self._wake()

    def set_volume(self, volume: float) -> None:
        """From the next sentence on."""
        self._volume = volume

    def loss(self) -> str | None:
        """For a while after a sentence has been given up."""
        if self._lost_at is not None and time.monotonic() - self._lost_at < LOSS_TOLD:
            return LOSS
        return None

    def _urgent(self) -> bool:
        self._give_up_stale()
        return bool(self._waiting)

    def _begin(self) -> None:
        self._free = False
        self._prepared = False

    def _choice(self) -> str:
        output = self._output
        system = {
            "language_code": self._language.code,
            "engine": output.voice_engine,
            "name": output.voice,
            "rate": output.voice_rate,
        }
        model = None if self.fallback else output.voice_file
        return json.dumps({"system": system, "model": model, "has_recordings": bool(output.messages)})

    def _note_crash(self) -> None:
        if self._output.voice_file and not self.fallback:
            self.fallback = FALLBACK
            self._command = (MODULE, self._choice())
        else:
            super()._note_crash()

    def _orders(self) -> Iterator[Message]:
        if self._free and not self._waiting and not self._prepared and self._output.voice_file:
            self._prepared = True
            yield {"phrases": [respelt(phrase, self._output.pronounce) for phrase in self._phrases]}
        # One at a time, so that it is known which one a failure has cut off.
        if self._free and self._waiting:
            self._free = False
            sentence = self._waiting[0]
            sentence.tries += 1
            yield {"say": sentence.text, "recording": sentence.recording, "volume": self._volume}

    def _hear(self, message: Message) -> None:
        if "ready" in message:
            self.remark = message["remark"]
            self._give_up_stale()
            self._free = True
        if "said" in message:
            self._waiting.popleft()
            self._free = True
        super()._hear(message)

    def _give_up_stale(self) -> None:
        now = time.monotonic()
        while self._waiting and (self._waiting[0].tries >= TRIES or now - self._waiting[0].asked > FRESH):
            self._waiting.popleft()
            self._lost_at = now


def _phrases(settings: Settings, language: Language) -> list[str]:
    """All that one selection speaks, the most urgent first."""
    speller = settings.speller
    first = language.phrases if speller.phrases is None else speller.phrases
    groups = language.groups if speller.phrase_groups is None else speller.phrase_groups
    grouped = (phrase for group in groups.values() for phrase in group)
    return [language.yes, language.no, *first, *speller.saved_phrases, *grouped]
