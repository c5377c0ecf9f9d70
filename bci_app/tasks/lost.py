"""Tells a person whom the decoder has lost from one who is resting, as far as that can be told."""

import math
from collections import deque
from collections.abc import Callable

import numpy as np

from bci_app.config.languages import Language
from bci_app.decoding.model import Model
from bci_app.decoding.online.decoder import Scored
from bci_app.decoding.online.diagnosis import Finding, diagnose

# Standard errors. The more items and the more often it looks, the more noise can reach.
CUED, TYPING, RESTING = 3.5, 4.5, 5.0
RUN_OUT = 2  # selections running, before cued letters are offered
CORRECTED, AMONG = 4, 10  # separate corrections among the last selections, likewise
BETWEEN_OFFERS, BETWEEN_WAKINGS = 300.0, 1800.0  # seconds
# Signs of trying with nothing selected, before the carer is rung for: once the person is at rest, and before.
SIGNS_AT_REST, SIGNS_AWAKE = 2, 6
MANY_FAILED = 1 / 3
LONGEST, REST_FLASHES = 480, 90


class LostWatch:
    """Keeps the epochs since it last looked. `model` gives the decoder's as it is now."""

    def __init__(self, model: Callable[[], Model]) -> None:
        self._model = model
        self._seen: deque[tuple[np.ndarray, tuple[str, ...]]] = deque(maxlen=LONGEST)
        self._corrections: deque[bool] = deque(maxlen=AMONG)
        self._correcting = self._rung = False
        self._run_out = self._signs = 0
        self._next_offer = self._next_waking = self._nearly_woke = -math.inf
        self._failed: tuple[str, ...] = ()
        self._lag: float | None = None

    def see(self, scored: Scored, cue: str | None = None) -> None:
        if scored.epoch is not None:
            lit = scored.flash.items
            self._seen.append((scored.epoch, lit if cue is None else ("cue",) * (cue in lit)))

    def forget(self) -> None:
        self._seen.clear()

    def selected(self, corrects: bool, now: float) -> bool:
        """A selection was made. Whether to offer cued letters, since so many of late were wrong."""
        self._corrections.append(corrects and not self._correcting)
        self._correcting, self._rung, self._failed, self._lag = corrects, False, (), None
        self._run_out = self._signs = 0
        if sum(self._corrections) < CORRECTED or not self._may_offer(now):
            self.forget()
            return False
        self._corrections.clear()
        self._look(TYPING)
        self._lag = self._lag or 0.0
        return True

    def ran_out(self, now: float) -> bool:
        """A selection came to nothing. Whether to offer cued letters.

        A model that is wholly lost sees what it sees of an idle person, so the offer needs no sign of trying.
        """
        self._run_out += 1
        self._signs += self._look(TYPING) is not None
        return self._run_out >= RUN_OUT and self._may_offer(now)

    def cued(self) -> bool:
        """The cued letters are over. Whether the person watched them."""
        finding = self._look(CUED)
        if finding and finding.lag:
            self._signs += SIGNS_AT_REST
        return finding is not None

    def nearly_woke(self, now: float) -> None:
        """The person followed a light to the middle, but too faintly for it to count. Once may be chance."""
        if now - self._nearly_woke < BETWEEN_OFFERS:
            self._signs, self._lag = self._signs + SIGNS_AT_REST, self._lag or 0.0
        self._nearly_woke = now

    def stirs(self, now: float) -> bool:
        """At rest, whether the person seems to be watching a light in vain."""
        if len(self._seen) < REST_FLASHES:
            return False
        finding = self._look(RESTING)
        if not finding or not finding.lag or now < self._next_waking:
            return False
        self._next_waking, self._next_offer = now + BETWEEN_WAKINGS, now + BETWEEN_OFFERS
        return True

    def needs_carer(self, resting: bool) -> bool:
        """True just once, until the person has selected something again."""
        blind = (
            len(self._failed) >= MANY_FAILED * len(self._model().header.channels) if self._failed else False
        )
        if self._rung or not (
            self._signs >= (SIGNS_AT_REST if resting else SIGNS_AWAKE) or (resting and blind)
        ):
            return False
        self._rung, self._next_offer = True, -math.inf
        return True

    def cause(self, language: Language) -> str:
        """What is likeliest, or nothing if there is no sign of anything but rest."""
        if self._lag:
            return language.say(
                "lost_late" if self._lag > 0 else "lost_early", ms=round(1000 * abs(self._lag))
            )
        if self._failed:
            return language.say("lost_electrode", names=", ".join(self._failed))
        return "" if self._lag is None else language.say("lost_tired")

    def _may_offer(self, now: float) -> bool:
        if now < self._next_offer:
            return False
        self._next_offer = now + BETWEEN_OFFERS
        return True

    def _look(self, enough: float) -> Finding | None:
        """The finding, if it is a response."""
        finding = diagnose(self._model(), [epoch for epoch, _ in self._seen], [lit for _, lit in self._seen])
        self.forget()
        self._failed = finding.failed
        if finding.strength < enough:
            return None
        self._lag = finding.lag
        return finding
