"""What the speller offers next, and what a selection does: pages, suggestions, pausing and waking."""

from dataclasses import dataclass, replace

from bci_app.tasks.speller import items
from bci_app.tasks.speller.document import Document
from bci_app.tasks.speller.editor import Draft, Edit
from bci_app.tasks.speller.language.predictor import Predictor, WordChances, context_of
from bci_app.tasks.speller.layouts import Pages
from bci_app.tasks.speller.priors import cell_prior
from stimulus.layout import Layout

# Waking takes two sure selections in a row, far apart, so that a resting gaze can't make both.
WAKE_CELLS = (7, 28)
WAKE_CONFIDENCE = 0.9
MOST_DOUBT = 0.5


@dataclass(frozen=True)
class Effect:
    """All that a selection does beyond the speller. `words` are to be learnt, each with the word before it."""

    edit: Edit | None = None
    speech: str = ""
    copied: str | None = None
    words: tuple[tuple[str, str], ...] = ()


class Keyboard:
    """`own` is the person's text. It is left alone while they type `elsewhere`, into another application,
    and while they type in `private`: each of those starts from nothing, and is forgotten afterwards.

    The cell that leads back to the `mouse` is blank unless the person came from there.
    """

    def __init__(
        self,
        pages: Pages,
        predictor: Predictor | None = None,
        own: Document | None = None,
        private: bool = False,
        lower: bool = False,
        mouse: bool = False,
        elsewhere: bool = False,
    ) -> None:
        self.pages, self.predictor = pages, predictor
        self.own = own or Document()
        self.page = items.MAIN
        self.private, self.elsewhere, self._lower, self._mouse = private, elsewhere, lower, mouse
        self._public = Document() if elsewhere else self.own
        self.document = Document() if private else self._public
        self._to_wake = 0
        self._last, self._doubt = "", 0.0
        self._deleted: set[str] = set()
        self._passed_over: set[str] = set()
        self.layout = self._arrange()

    @property
    def draft(self) -> Draft:
        return self.document.draft

    @property
    def asleep(self) -> bool:
        return self._to_wake > 0

    def prior(self) -> tuple[float, ...] | None:
        if self.asleep or self.page != items.MAIN:
            return None
        prefix = context_of(self.draft.shown)[1]
        prior = cell_prior(self.layout.items, self._word_chances(), prefix, self._doubt, self._deleted)
        return prior if len(set(prior)) > 1 else None

    def select(self, item: str | None, confidence: float = 1.0) -> Effect:
        """None stands for a selection that came to nothing."""
        effect = Effect()
        if self.asleep:
            woken = item == items.WAKE and confidence >= WAKE_CONFIDENCE
            self._to_wake = self._to_wake - 1 if woken else len(WAKE_CELLS)
        elif item:
            effect = self._effect(item, confidence)
            self._switch(item)
        self.layout = self._arrange()
        return effect

    def finish(self) -> Effect:
        """The run is over, so no word will be corrected any more."""
        return Effect(words=self._words(all_of_them=True))

    def _effect(self, item: str, confidence: float) -> Effect:
        kind, value = items.parse(item)
        words = self._words(all_of_them=True) if item in (items.CLEAR, items.PRIVATE) else ()
        if edit := self.document.apply(item):
            self._note_edit(item, confidence)
        speech = self.document.take_speech() if item == items.SPEAK else value * (kind == "phrase")
        return Effect(edit, speech, self.draft.text if item == items.COPY else None, words or self._words())

    def _words(self, all_of_them: bool = False) -> tuple[tuple[str, str], ...]:
        return () if self.private else tuple(self.document.take_words(all_of_them))

    def _note_edit(self, item: str, confidence: float) -> None:
        erased = item in (items.BACKSPACE, items.UNDO)
        if erased:
            self._deleted = {*self._deleted, self._last} - {"", item} if self._last else set()
        elif self._last:
            self._deleted = set()
        # A word that was on offer while another letter of it was typed is not the wanted one.
        offered = {text.lower() for kind, text in map(items.parse, self.layout.items) if kind == "word"}
        goes_on = not erased and context_of(self.draft.shown)[1]
        self._passed_over = self._passed_over | offered if goes_on else set()
        self._last, self._doubt = ("", 0.0) if erased else (item, min(1 - confidence, MOST_DOUBT))

    def _switch(self, item: str) -> None:
        kind, text = items.parse(item)
        if item == items.PRIVATE:
            self._toggle_private()
        elif item == items.ENTER and self.elsewhere:
            # The line may have been sent or a dialog closed, and then a backspace would hit something else.
            self.document.seal()
        self._lower ^= item == items.CASE
        self._to_wake = len(WAKE_CELLS) * (item == items.PAUSE)
        if kind == "page":
            self.page = text
        elif not (
            text.isdecimal() or item in (items.BACKSPACE, items.UNDO, items.DELETE_WORD) or kind == "blank"
        ):
            self.page = items.MAIN

    def _toggle_private(self) -> None:
        self.private = not self.private
        self._public.draft = replace(self._public.draft, history=())
        if self.elsewhere:
            self._public.seal()
        self.document = Document() if self.private else self._public
        self._last, self._doubt, self._deleted, self._passed_over = "", 0.0, set(), set()

    def _word_chances(self) -> WordChances | None:
        if not self.predictor or self.private:
            return None
        return self.predictor.word_chances(context_of(self.draft.shown)[0])

    def _arrange(self) -> Layout:
        if self.asleep:
            place = WAKE_CELLS[-self._to_wake]
            return items.labelled(
                tuple(items.WAKE if n == place else items.named("blank", n) for n in range(36)), 6
            )
        page = self.pages[self.page]
        words = iter(self._suggestions(page))
        undoes = items.parse(self._last)[0] == "word" and items.UNDO not in page.items

        def fill(place: int, cell: str) -> str:
            if cell == items.SLOT:
                return next(words, items.named("blank", place))
            if cell == items.MOUSE and not self._mouse:
                return items.named("blank", place)
            if cell == items.BACKSPACE and undoes:
                return items.UNDO
            other_case = self._lower and items.parse(cell)[0] == "text" and cell.lower() not in page.items
            return cell.lower() if other_case else cell

        return items.labelled(tuple(fill(*each) for each in enumerate(page.items)), page.columns)

    def _suggestions(self, page: Layout) -> list[str]:
        word_chances, slots = self._word_chances(), page.items.count(items.SLOT)
        if not word_chances or not slots:
            return []
        refused = {text.lower() for kind, text in map(items.parse, self._deleted) if kind == "word"}
        words = word_chances.completions(context_of(self.draft.shown)[1], slots, self._passed_over | refused)
        upper = not self._lower and any(cell.isupper() for cell in page.items)
        return list(dict.fromkeys(items.named("word", word.upper() if upper else word) for word in words))
