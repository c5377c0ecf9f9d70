"""How likely each word is, given the two before it. All words here are in lower case."""

from collections.abc import Callable, Collection
from dataclasses import replace

from bci_app.config.languages import Language
from bci_app.tasks.speller.language.general import general_model
from bci_app.tasks.speller.language.lexicon import Headed, Lexicon, fit, plain
from bci_app.tasks.speller.language.own_words import OwnWords
from bci_app.tasks.speller.language.punctuation import END
from bci_app.tasks.speller.language.rude import rude_words
from bci_app.tasks.speller.language.spelling import Spelling
from bci_app.tasks.speller.language.tokens import JOINERS, last_word
from bci_app.tasks.speller.language.writing import Writing

# A table of counts takes this share of the chance that is left: most * n / (n + half + each * kinds), for n
# words of so many kinds. These are (most, half, each) for two words of context, one and none.
Trust = tuple[tuple[float, float, float], ...]
OWN: Trust = ((0.8, 2, 2), (0.6, 2, 2), (0.15, 1000, 0))
EVERYDAY: Trust = ((0.9, 6, 1), (0.9, 0, 6), (0.08, 0, 0))
EVERYDAY_ALONE: Trust = ((0.85, 3, 2), (0.85, 0, 2.5), (0.25, 0, 0))  # without a trigram
COMPOUND = (
    0.3  # of the words that begin with a part and a hyphen or apostrophe, the share that no list holds whole
)
RAREST_FORM = 0.005  # of a word's own chance
SHORTEST_STEM = 3  # letters
NAME = 0.001  # the chance of a listed name
ALL_NAMES = 0.03  # the most for all of them together
WORD_COUNTS = 0.03  # beside the trigram, for the words that it lacks
NEW_WORD = 0.015  # the chance of a word that no list holds
PHRASE_CANDIDATES = 2  # from each table of counts

Parts = list[tuple[float, Lexicon | Headed]]


class WordChances:
    """A mixture of lexicons and a model of spelling: the chances of the word that is being typed.

    A word that is `hidden` completes nothing.
    """

    def __init__(self, parts: Parts, spelling: Spelling, hidden: Callable[[str], bool]) -> None:
        self._hidden = hidden
        self._parts = [(weight, lexicon) for weight, lexicon in parts if lexicon.total]
        self._spelling = spelling

    def chance(self, word: str) -> float:
        return self.known_chance(word) + NEW_WORD * self._spelling.chance_starting(word + " ")

    def known_chance(self, word: str) -> float:
        """Much quicker, and the same but for very rare words."""
        return sum(weight * lexicon.share(word) for weight, lexicon in self._parts)

    def chance_starting(self, prefix: str) -> float:
        known = sum(weight * lexicon.share_starting(prefix) for weight, lexicon in self._parts)
        return known + NEW_WORD * self._spelling.chance_starting(prefix)

    def completions(self, prefix: str, count: int, excluded: Collection[str] = ()) -> dict[str, float]:
        """With their chances, the likeliest first."""
        found = {
            word
            for _, lexicon in self._parts
            for word in lexicon.commonest(prefix, count + len(excluded) + 1)
        }
        chances = {
            word: self.known_chance(word) * fit(word, prefix)
            for word in found - {prefix, *excluded}
            if not self._hidden(word)
        }
        return dict(sorted(chances.items(), key=lambda each: (-each[1], each[0]))[:count])


class Predictor:
    """`own` words are learnt while typing. The `imported` ones are the carer's, and only read here."""

    def __init__(
        self, language: Language, own: OwnWords | None = None, imported: OwnWords | None = None
    ) -> None:
        writing = Writing.of(language)
        self._elisions = tuple(language.elisions.split())
        self._general = general_model(writing, self._elisions)
        self.own = own or OwnWords()
        self._imported = imported or OwnWords()
        self._names = Lexicon(dict.fromkeys(self._imported.names, 1))
        self._rude = rude_words(writing.code)
        self._plurals = [rule.rpartition(">")[::2] for rule in language.plurals.split()]
        everyday = self._general.everyday
        listed = {writing.lower(form): form for form in language.capitals.split()}
        self._as_names = everyday.capitals | listed | self._imported.capitals
        # A name that is also an everyday word, like Will or US, is usually that word.
        ordinary = {word for word in (*listed, *self._imported.names) if word in everyday}
        self._capitals = everyday.capitals | {
            word: form for word, form in self._as_names.items() if word not in ordinary
        }
        in_capitals = frozenset(word for word, form in self._capitals.items() if form == writing.upper(form))
        self.writing = replace(writing, in_capitals=in_capitals)
        self.warning = self._general.warning
        for words in (self.own, self._imported):
            words.prepare()

    def word_chances(self, context: str, prefix: str = "") -> WordChances:
        """Once the `prefix` holds an apostrophe or a hyphen, any word may follow that."""
        parts = self._parts(context)
        if head := prefix[: max(map(prefix.rfind, JOINERS)) + 1]:
            whole = WordChances(parts, self._general.spelling, self._hidden)
            weight = max(whole.known_chance(head), COMPOUND * whole.chance_starting(head))
            rest = [(1.0, self._general.after_elision)] if head in self._elisions else self._parts(head[:-1])
            parts += [(weight * share, Headed(head, lexicon)) for share, lexicon in rest]
        return WordChances(parts, self._general.spelling, self._hidden)

    def other_form(self, context: str, word: str, refused: Collection[str]) -> tuple[str, float] | None:
        """The likeliest plural of a word, with its share of the two.

        Where the language's file lists no plurals, it is any word that differs only in a short ending.
        """
        if len(word) < SHORTEST_STEM:
            return None
        chances = self.word_chances(context)
        stem = plain(word)
        wanted = {stem.removesuffix(old) + new for old, new in self._plurals if stem.endswith(old)}
        found: dict[str, float] = {}
        for start in wanted if self._plurals else {stem[:-1]}:
            found |= chances.completions(start, 8, refused) | {start: chances.known_chance(start)}
        forms = {
            form: chances.known_chance(form)
            for form in found.keys() - {word, *refused}
            if (plain(form) in wanted if self._plurals else 0 <= len(form) - len(word) <= 2)
            and not self._hidden(form)
        }
        form = max(sorted(forms), key=forms.__getitem__, default="")
        own = chances.known_chance(word)
        return (form, forms[form] / (forms[form] + own)) if form and forms[form] > RAREST_FORM * own else None

    def forget(self, word: str) -> None:
        """It is not offered again until the person has spelt it out."""
        self.own.forget(word)
        self.own.forget(word, hide=self.word_chances("", word).known_chance(word) > 0)

    def _hidden(self, word: str) -> bool:
        """The person may swear, but never by accident."""
        if word in self.own.forgotten:
            return True
        return self._rude(word) and word not in self.own and not self._names.share(word)

    def _parts(self, context: str) -> Parts:
        general = self._general
        left = 1.0
        parts: Parts = [(min(NAME * self._names.total, ALL_NAMES), self._names)]
        everyday = EVERYDAY if general.trigram else EVERYDAY_ALONE
        for words, trust in ((self.own, OWN), (self._imported, OWN), (general.everyday, everyday)):
            two = words.after(context) if " " in context else Lexicon({})
            tables = two, words.after(last_word(context)), words.lexicon
            for table, (most, half, each) in zip(tables, trust, strict=True):
                if table.total:
                    share = most * table.total / (table.total + half + each * len(table.words))
                    parts.append((left * share, table))
                    left *= 1 - share
        if general.trigram:
            parts.append((left * (1 - WORD_COUNTS), general.trigram.after(context)))
            left *= WORD_COUNTS
        return [*parts, (left, general.counts)]

    def likeliest_word(self, context: str) -> tuple[str, float]:
        """With its chance, which allows for the sentence ending instead."""
        found = self.word_chances(context).completions("", PHRASE_CANDIDATES)
        word, chance = next(iter(found.items()), ("", 0.0))
        trigram = self._general.trigram
        return word, chance * (1 - (trigram.chance_of_end(context) if trigram else END))

    def sign_chances(self, sentence: str, context: str) -> dict[str, float]:
        """Of . ? and , after the `sentence` so far, whose last words are `context`."""
        trigram = self._general.trigram
        end = trigram.chance_of_end(context) if trigram else END
        return self._general.punctuation.chances(sentence, context, end)

    def written(self, word: str, surely_a_name: bool = False) -> str:
        """With its capitals, if it is a name."""
        return (self._as_names if surely_a_name else self._capitals).get(word, word)
