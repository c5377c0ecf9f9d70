"""Tells a person whom the decoder has lost from one who is resting, as far as that can be told."""

import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import Executor, Future
from dataclasses import dataclass

import numpy as np

from acquisition.events import Decision, Event, Kind, Trial
from bci_app.config.languages import Language
from bci_app.decoding.model import Model
from bci_app.decoding.online.decoder import Scored
from bci_app.decoding.online.diagnosis import SPANS, Finding, diagnose
from bci_app.tasks.cells import cell_of
from bci_app.tasks.speller.items import parse

SIGN = 5.5  # standard errors. Idle EEG reached 5.2 in five hours (`benchmarks/lost.py`).
FOLLOWED = 3.3  # standard errors, where the light and the lag are known. Chance gives it once in 2,000 looks.
LOOK_EVERY = 10.0  # seconds
NEARLY = 0.6  # the confidence of an item that was probably meant
CORRECTED = 4  # separate corrections, before cued letters are offered
AMONG = 10  # the last selections, among which those are counted
A_WHILE = 300.0  # seconds
MANY_FAILED = 1 / 3


@dataclass(frozen=True, eq=False)
class _Seen:
    selection: int
    epoch: np.ndarray
    lit: tuple[str, ...]


def _is_second_choice(trial: Trial) -> bool:
    return trial.kind is Kind.RESTING and not trial.onset


class LostWatch:
    """Looks for a response in the flashes that came to nothing. `model` gives the decoder's as it is now.

    A model that fits the person selects long before a response stands out this clearly. The looking is done by
    the `executor`, or without one in place, which only a virtual clock can afford.
    """

    def __init__(self, model: Callable[[], Model], executor: Executor | None) -> None:
        self._model = model
        self._executor = executor
        self._trial: Trial | None = None
        self._seen: deque[_Seen] = deque(maxlen=SPANS[-1])
        self._looking: Future[Finding] | None = None
        self._next_look = -math.inf
        self._next_offer = -math.inf
        self._middle: list[Scored] = []  # the flashes of second choices at rest
        self._corrections: deque[bool] = deque(maxlen=AMONG)
        self._correcting = False
        self._told_of_electrodes = False
        self._failed: tuple[str, ...] = ()
        self._found: Finding | None = None
        self._selecting = False  # An item is nearly selected, so a response to it is not in vain.
        self._trying = False

    def see(self, news: Event | Scored, now: float) -> None:
        trial = self._trial
        if isinstance(news, Trial):
            self._trial = None if news.lesson else news
        elif trial and isinstance(news, Scored) and news.flash.selection == trial.selection:
            self._selecting = news.posterior is not None and news.posterior.max() >= NEARLY
            if news.epoch is not None:
                self._seen.append(_Seen(trial.selection, news.epoch, news.flash.items))
                if _is_second_choice(trial):
                    self._middle.append(news)
        elif trial and isinstance(news, Decision) and news.selection == trial.selection:
            self._note_decision(trial, news, now)

    def selected(self, item: str, now: float) -> bool:
        """A selection has worked. Whether to offer cued letters, since so many of late were wrong."""
        self.forget()
        self._middle.clear()
        self._failed = ()
        self._found = None
        self._told_of_electrodes = False
        self._corrections.append(cell_of(item).corrects and not self._correcting)
        self._correcting = cell_of(item).corrects
        if sum(self._corrections) < CORRECTED or now < self._next_offer:
            return False
        self._corrections.clear()
        self._next_offer = now + A_WHILE
        self._found = Finding()
        return True

    def forget(self) -> None:
        self._seen.clear()
        self._looking = None
        self._trying = False

    def finds_trying(self, now: float) -> bool:
        """True once for each sign that the person watches an item in vain."""
        if self._looking and self._looking.done():
            finding = self._looking.result()
            self._looking = None
            self._note_finding(finding)
        elif (
            not (self._looking or self._selecting) and now >= self._next_look and len(self._seen) >= SPANS[0]
        ):
            self._next_look = now + LOOK_EVERY
            self._look()
        if not self._trying:
            return False
        self.forget()
        return True

    def finds_electrodes_failed(self) -> bool:
        """True just once, until the person has selected something again."""
        if self._told_of_electrodes or not self._failed:
            return False
        self._told_of_electrodes = len(self._failed) >= MANY_FAILED * len(self._model().header.channels)
        return self._told_of_electrodes

    def cause(self, language: Language) -> str:
        """What is likeliest, or nothing if there is no sign of anything but rest."""
        found = self._found
        if found and found.upside_down:
            return language.say("lost_upside_down")
        if found and found.lag:
            key = "lost_late" if found.lag > 0 else "lost_early"
            return language.say(key, ms=round(1000 * abs(found.lag)))
        if self._failed:
            return language.say("lost_electrode", names=", ".join(self._failed))
        if found:
            return language.say("lost_changed" if found.unfamiliar else "lost_tired")
        return ""

    def _note_decision(self, trial: Trial, decision: Decision, now: float) -> None:
        if decision.accepted:
            # A gaze that merely rests on a light gets this far, and is no sign. The other lights' flashes
            # may still hold one: a response that is upside down makes the wrong light win.
            kept = [
                each
                for each in self._seen
                if each.selection != trial.selection or decision.item not in each.lit
            ]
            self.forget()
            self._seen.extend(kept)
            return
        if _is_second_choice(trial) and self._followed_faintly(now):
            self._middle.clear()
            self._found = self._found or Finding()
            self._trying = True

    def _followed_faintly(self, now: float) -> bool:
        """Whether they follow a light to the middle, but too faintly for it to count. Once may be chance."""
        self._middle = [each for each in self._middle if now - each.flash.time < A_WHILE]
        if len({each.flash.selection for each in self._middle}) < 2:
            return False
        scores = np.array([each.score for each in self._middle])
        on_light = [parse(each.flash.items[0])[0] != "blank" for each in self._middle]
        if scores.std() == 0 or len(set(on_light)) < 2:
            return False
        # Unlike the decoder's confidence, this doesn't expect the response to have its usual size.
        correlation = float(np.corrcoef(scores, on_light)[0, 1])
        return correlation * math.sqrt(len(scores)) >= FOLLOWED

    def _look(self) -> None:
        epochs = [each.epoch for each in self._seen]
        lit = [[item for item in each.lit if parse(item)[0] != "blank"] for each in self._seen]
        if self._executor:
            self._looking = self._executor.submit(diagnose, self._model(), epochs, lit)
        else:
            self._note_finding(diagnose(self._model(), epochs, lit))

    def _note_finding(self, finding: Finding) -> None:
        self._failed = finding.failed
        if finding.strength >= SIGN:
            self._found = finding
            self._trying = True
