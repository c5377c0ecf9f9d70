"""Turns what the forecast suggests into cells."""

from collections.abc import Collection

from bci_app.tasks.speller import items
from bci_app.tasks.speller.editor import Draft
from bci_app.tasks.speller.forecast import NATIVE_SIGNS, SIGNS, Forecast
from bci_app.tasks.speller.language.predictor import Predictor
from bci_app.tasks.speller.language.tokens import context_of
from stimulus.layout import Layout

TAKES_STEM = 0.1  # the chance that somebody who wants a plural takes the singular first


class TopRow:
    """With `in_capitals`, the page's items are so. What has just been `deleted` is not offered."""

    def __init__(
        self,
        predictor: Predictor,
        forecast: Forecast,
        draft: Draft,
        in_capitals: bool,
        deleted: Collection[str],
    ) -> None:
        self._predictor = predictor
        self._forecast = forecast
        self._draft = draft
        self._writing = draft.rules
        self._in_capitals = in_capitals
        parsed = map(items.parse, deleted)
        self._refused = {self._writing.lower(text) for kind, text in parsed if kind in ("word", "form")}

    def suggestions(
        self, count: int, cells: Collection[str], page: Layout, reading_cost: float, phrases: bool
    ) -> list[str]:
        """Words, and those signs among all the layout's `cells` that the `page` lacks."""
        if not count:
            return []
        native = {sign: own for own, sign in NATIVE_SIGNS.items() if own in cells}
        signs = [native.get(sign, sign) for sign in SIGNS]
        signs = [sign for sign in signs if sign in cells and sign not in page.items]
        best = self._forecast.suggestions(count, signs, self._refused, reading_cost, phrases)
        row = [each if each in signs else self._word(each) for each in best]
        return list(dict.fromkeys([*self._with_capitals(), *row]))[:count]

    def other_form(self) -> dict[str, float]:
        """The plural of the word that has just been taken, with its chance."""
        context, word = context_of(self._draft.text, self._writing)
        found = self._predictor.other_form(context, word, self._refused) if self._draft.owed else None
        if not found:
            return {}
        form, share = found
        if self._draft.sets_capitals:
            form = self._predictor.written(form)
        elif self._in_capitals:
            form = self._writing.upper(form)
        return {items.named("form", form): TAKES_STEM * share}

    def _word(self, words: str) -> str:
        written = " ".join(map(self._predictor.written, words.split()))
        if self._draft.sets_capitals and written != words:
            return items.named("word", written)
        return items.named("word", self._writing.upper(words) if self._in_capitals else words)

    def _with_capitals(self) -> list[str]:
        """A name that has been spelt out is offered for the sake of its capitals."""
        prefix = self._forecast.prefix
        name = self._predictor.written(prefix, surely_a_name=True)
        if (
            not self._draft.sets_capitals
            or prefix in {name, *self._refused}
            or self._draft.text.endswith(name)
        ):
            return []
        # As a word, US would be the item of "us".
        also_ordinary = name == self._writing.upper(name) and prefix not in self._writing.in_capitals
        return [items.named("form" if also_ordinary else "word", name)]
