"""The carer asks and presses a key, the person counts a word, and the answer is spoken."""

import math
from collections.abc import Sequence
from dataclasses import replace

from acquisition.events import Decision, Event
from bci_app.config.languages import Language
from bci_app.decoding.online.answer_evidence import CANT_TELL
from bci_app.decoding.online.decoder import Scored
from bci_app.tasks.follower import Follower
from bci_app.tasks.yes_no.listening import ANSWER, COUNT, Listening, Voiced, sentence
from stimulus.scene import Scene
from stimulus.words import YES


def answer_in_words(language: Language, decision: Decision) -> str:
    if not decision.accepted:
        return sentence(language, "ear_cant_tell")
    # Rounded down, and never to certainty.
    percent = min(math.floor(100 * decision.confidence), 99)
    return f"{sentence(language, ANSWER[decision.item])} {language.say('ear_sure', percent=percent)}"


class Questions(Listening):
    """It ends after the `known` answers, if there are any. If they are `cued`, the person is told each one.

    Unless it is `automatic`, each question waits for the carer's key. `note` stays in the carer's sight.
    """

    def __init__(
        self,
        voiced: Voiced,
        repetitions: int,
        seed: int | None = None,
        known: Sequence[str] = (),
        cued: bool = False,
        automatic: bool = False,
        note: str = "",
        language: Language | None = None,
    ) -> None:
        super().__init__(voiced, repetitions, seed, language)
        self._known = known
        self._cued = cued
        self._automatic = automatic
        self.note = note
        self._decisions: list[Decision] = []
        self._pressed = False
        self._left = False

    @property
    def text(self) -> str:
        return "".join(decision.item for decision in self._decisions if decision.accepted)

    @property
    def falls_short(self) -> bool:
        return len(self._decisions) < len(self._known)

    @property
    def waiting(self) -> bool:
        """For the carer's key."""
        return not (self._automatic or self._pressed or self._open or self._over or self._alert)

    @property
    def prompt(self) -> str:
        """What the carer is to do, if anything."""
        if not self.waiting:
            return ""
        if not self._known:
            return self.language.say("ear_ask")
        number = len(self._decisions)
        word = self.language.yes if self._known[number] == YES else self.language.no
        return self.language.say("ear_ask_known", number=number + 1, count=len(self._known), word=word)

    @property
    def _open(self) -> bool:
        return len(self._decisions) <= self._selection

    @property
    def _over(self) -> bool:
        return self._left or 0 < len(self._known) <= len(self._decisions)

    def acknowledge(self, now: float) -> None:
        self._pressed |= self.waiting

    def leave(self) -> None:
        """End once the last answer has been spoken."""
        self._left = True

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        if isinstance(news, Decision) and news.selection == self._selection and self._open:
            self._end(now)
            self._decisions.append(news)
            self._sentences.append(ANSWER[news.item] if news.accepted else "ear_cant_tell")

    def _interrupt(self, now: float) -> None:
        super()._interrupt(now)
        # After a pause of any length, the person no longer has the question in mind.
        self._pressed = False

    def _idle(self, now: float) -> None:
        self.done = self._over
        if not self._over and not self._open and (self._pressed or self._automatic):
            target = self._known[len(self._decisions)] if self._known else None
            self._ask(now, COUNT[target] if target and self._cued else "ear_count_answer", target)
            self._pressed = False

    def _scene(self) -> Scene:
        # The last answer goes as soon as the key is pressed, or it would be read as the new one.
        if self._open or self._pressed:
            parts = [self.language.say("ear_listening")]
        else:
            parts = [answer_in_words(self.language, each) for each in self._decisions[-1:]] + [self.prompt]
        progress = len(self._decisions) / len(self._known) if self._known else None
        alert = "\n\n".join(filter(None, parts)) or sentence(self.language, "ear_intro")
        return Scene(alert=alert, progress=progress, hint=self.note)


class QuestionsFollower(Follower):
    """In a replay the sounds are not played, and nothing flashes in their place."""

    _last: Decision | None = None

    def handle(self, news: Event | Scored, now: float) -> None:
        super().handle(news, now)
        if isinstance(news, Decision) and news.item in (*ANSWER, CANT_TELL):
            self._last = news

    def _advance(self, now: float) -> Scene:
        said = (
            answer_in_words(self.language, self._last) if self._last else self.language.say("ear_listening")
        )
        return replace(super()._advance(now), layout=None, lit=(), alert=said)
