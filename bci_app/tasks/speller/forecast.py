"""What the person will type next, and which suggestions would save them the most."""

from collections.abc import Collection, Mapping

from bci_app.tasks.speller.editor import Draft
from bci_app.tasks.speller.habits.uptake import Uptake
from bci_app.tasks.speller.language.lexicon import fit
from bci_app.tasks.speller.language.predictor import Predictor
from bci_app.tasks.speller.language.tokens import JOINERS, context_of, followed
from bci_app.tasks.speller.language.writing import is_letter

SIGNS = ".?,'"
# Other scripts' own signs for those.
NATIVE_SIGNS = {"।": ".", "۔": ".", "։": ".", "؟": "?", "،": ","}  # noqa: RUF001
CANDIDATES = 4  # words weighed for each place
LATE_APOSTROPHE = 0.002  # after a whole word, as in "nurse's"
RAREST_SIGN = 0.005  # the chance from which a sign is offered
RAREST_PHRASE = 0.08  # the chance from which a phrase is
LONGEST_PHRASE = 24  # characters
MOST_MORE_WORDS = 3  # in a phrase, after its first


class Forecast:
    """Chances are relative to `total`. Words in `passed_over` were on offer and not taken: each has the chance that the
    person would have overlooked it, had they wanted it."""

    def __init__(
        self, predictor: Predictor, draft: Draft, passed_over: Mapping[str, float], uptake: Uptake
    ) -> None:
        self._context, self.prefix = context_of(draft.shown, draft.rules)
        self.lower = draft.rules.lower
        context = self._context
        self.between_sentences = not (context or self.prefix)
        self._predictor = predictor
        self._words = predictor.word_chances(context, self.prefix)
        self._passed_over = passed_over
        self._uptake = uptake
        self._phrases: dict[str, float] = {}
        self.total = self._starting(self.prefix, {})
        signs = {}
        if is_letter(draft.text[-1:]):
            tail = draft.text[-300:]
            last = followed(context, self.prefix) if self.prefix else context
            signs = predictor.sign_chances(tail[draft.rules.last_sentence(tail) :], last)
        # A sign either ends the word that has been spelt out, or comes instead of the next word.
        ending = self.word(self.prefix) if self.prefix and self.prefix[-1] not in JOINERS else 0.0
        rest = max(1 - sum(signs.values()), 0.01)
        scale = ending if self.prefix else self.total / rest
        self._signs = {sign: scale * chance for sign, chance in signs.items()} | {" ": ending * rest}
        if signs and not self.prefix:
            self._signs["'"] = LATE_APOSTROPHE * scale
            self.total = scale

    def word(self, word: str) -> float:
        """That this word, or a phrase that has been suggested, is what the person is typing."""
        if word in self._phrases:
            return self._phrases[word]
        chance = self._words.chance(word) if word == self.prefix else self._words.known_chance(word)
        return chance * fit(word, self.prefix) * self._passed_over.get(word, 1.0)

    def taken(self, offered: list[str]) -> dict[str, float]:
        """The chance that each is selected, with these words and phrases on offer in this order."""
        chances = {word: self.word(word) * self._uptake.at(place) for place, word in enumerate(offered)}
        # Whoever takes a phrase doesn't take its first word.
        for phrase in [each for each in offered if each in self._phrases]:
            first = phrase.split()[0]
            if first in chances:
                chances[first] *= 1 - chances[phrase] / self.word(first)
        return chances

    def character(self, character: str, taken: Mapping[str, float]) -> float:
        """That it is typed next, though suggestions are `taken` with those chances."""
        if (sign := NATIVE_SIGNS.get(character, character)) in self._signs:
            return self._signs[sign]
        return self._starting(self.prefix + character, taken)

    def suggestions(
        self, count: int, signs: Collection[str], refused: Collection[str], reading_cost: float, phrases: bool
    ) -> list[str]:
        """The words, `phrases` and `signs` that are expected to save the most selections, the best first.

        Reading a word costs as much time as `reading_cost` selections, and nothing is offered that saves less.
        """
        words = self._words.completions(self.prefix, CANDIDATES * count, {*self._passed_over, *refused})
        savings = {word: chance * self._saved(word, list(words), count) for word, chance in words.items()}
        # A word that was overlooked comes back once little else fits.
        savings |= {
            word: self.word(word)
            for word in sorted(self._passed_over)
            if word.startswith(self.prefix) and word != self.prefix and word not in refused
        }
        if phrases and savings:
            savings |= self._phrase_from(max(savings, key=self.word), refused)
        worthwhile = self._worth_reading(savings, count, reading_cost)
        savings = {word: savings[word] for word in worthwhile}
        # A sign saves the one selection that turns the page.
        for sign in signs:
            if (chance := self.character(sign, {})) > RAREST_SIGN * self.total:
                savings[sign] = chance
        return sorted(savings, key=savings.__getitem__, reverse=True)[:count]

    def _phrase_from(self, first: str, refused: Collection[str]) -> dict[str, float]:
        """The likeliest way on from that word, as far as it saves the most, with its saving. It may have none."""
        best: dict[str, float] = {}
        words = [first]
        context = self._context
        chance = self.word(first)
        while len(words) <= MOST_MORE_WORDS and chance >= RAREST_PHRASE * self.total:
            context = followed(context, words[-1])
            word, share = self._predictor.likeliest_word(context)
            chance *= share
            phrase = " ".join([*words, word])
            if "' " in phrase + " ":
                break  # An elision is only half a word.
            if chance < RAREST_PHRASE * self.total or len(phrase) > LONGEST_PHRASE or phrase in refused:
                break
            saving = chance * len(words)
            if saving > max(best.values(), default=0):
                best = {phrase: saving}
                self._phrases[phrase] = chance
            words.append(word)
        return best

    def _worth_reading(self, savings: Mapping[str, float], count: int, reading_cost: float) -> list[str]:
        """Each is read by whoever has not found theirs before it."""
        offered: list[str] = []
        reading_on = self.total
        for word in sorted(savings, key=savings.__getitem__, reverse=True):
            uptake = self._uptake.at(len(offered))
            if (
                len(offered) < count
                and uptake * savings[word] >= reading_cost * len(word.split()) * reading_on
            ):
                offered.append(word)
                reading_on -= uptake * self.word(word)
        return offered

    def _saved(self, word: str, rivals: list[str], count: int) -> float:
        """The selections that the word takes beyond one, if it is not offered now."""
        ahead = rivals[count : rivals.index(word)]
        for letters in range(1, len(word) - len(self.prefix)):
            start = word[: len(self.prefix) + letters]
            # The page has no apostrophe, so that would cost a turn or a place.
            if "'" in start[len(self.prefix) :]:
                return letters + 0.5
            ahead = [rival for rival in ahead if rival.startswith(start)]
            if len(ahead) < count:
                return letters
            ahead = ahead[count:]
        rest = word[len(self.prefix) :]
        return len(rest) + 0.5 if "'" in rest else max(len(rest), 1)

    def _starting(self, start: str, taken: Mapping[str, float]) -> float:
        ruled_out = sum(
            self._words.known_chance(word) * (1 - overlooked) * fit(word, start)
            for word, overlooked in self._passed_over.items()
        )
        elsewhere = sum(chance * fit(word, start) for word, chance in taken.items())
        return max(self._words.chance_starting(start) - ruled_out - elsewhere, 0.0)
