"""The words that were on offer while the word under way was typed, and what that says."""

from bci_app.tasks.speller import items
from bci_app.tasks.speller.editor import Draft
from bci_app.tasks.speller.habits.uptake import Uptake
from bci_app.tasks.speller.language.lexicon import plain
from bci_app.tasks.speller.language.tokens import context_of, last_word


class Offers:
    """A word that was on offer while another letter of it was typed is not the wanted one, or was overlooked.

    `passed_over` has the chance of the latter for each. A finished word teaches the `uptake`, if it `learns`.
    """

    def __init__(self, uptake: Uptake, learns: bool) -> None:
        self.passed_over: dict[str, float] = {}
        self._uptake = uptake
        self._learns = learns
        self._offers: list[list[str]] = []  # before each selection of the word under way

    def note(self, cells: tuple[str, ...], item: str, draft: Draft, erased: bool) -> None:
        """The `item` was selected from the `cells`, and has led to the `draft`."""
        offered = [draft.rules.lower(text) for kind, text in map(items.parse, cells) if kind == "word"]
        self._offers.append(offered)
        if not erased and context_of(draft.shown, draft.rules)[1]:
            self._pass_over(offered)
            return
        kind, text = items.parse(item)
        taken = kind == "word"
        word = (
            draft.rules.lower(text) if taken else last_word(context_of(draft.text[:-1] + " ", draft.rules)[0])
        )
        if self._learns and not erased and " " not in word and (taken or len(self._offers) > 1):
            self._uptake.learn(word, self._offers, taken)
        self.passed_over = {}
        self._offers = []

    def _pass_over(self, offered: list[str]) -> None:
        for place, word in enumerate(offered):
            # One with an accent stays, since the person may be leaving that to the suggestion.
            if plain(word) == word.replace("'", "") and " " not in word:
                self.passed_over[word] = self.passed_over.get(word, 1.0) * (1 - self._uptake.at(place))
