"""Whether the answers to questions with known answers beat chance."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from random import Random

from stimulus.words import NO, YES

EACH = 5
SIGNIFICANT = 0.025


def known_answers(seed: int | None) -> list[str]:
    """As many of each, in a wholly random order, which is what the test assumes."""
    return Random(seed).sample([YES, NO] * EACH, 2 * EACH)


@dataclass(frozen=True)
class Check:
    """`chance` is the probability of so many right answers, if they had nothing to do with the questions."""

    right: int
    wrong: int
    unanswered: int
    chance: float

    @property
    def trusted(self) -> bool:
        """Better than chance is too little for answers that decide about care."""
        return self.chance <= SIGNIFICANT and not self.wrong


def against_chance(known: Sequence[str], given: Sequence[str | None]) -> Check:
    """An exact permutation test, so that a leaning to one word earns nothing. None is "can't tell"."""

    def right(yeses: Sequence[int]) -> int:
        return sum(answer == (YES if place in yeses else NO) for place, answer in enumerate(given))

    found = right([place for place, answer in enumerate(known) if answer == YES])
    others = [right(yeses) for yeses in combinations(range(len(known)), known.count(YES))]
    unanswered = given.count(None)
    chance = sum(each >= found for each in others) / len(others)
    return Check(found, len(given) - found - unanswered, unanswered, chance)
