"""What the speller offers next, and what a selection does: pages, suggestions, and which text it acts on."""

from collections import deque
from dataclasses import dataclass, replace

from acquisition.events import TextStyle
from bci_app.config.languages import Language, english
from bci_app.tasks.cells import Need, cell_of
from bci_app.tasks.speller import items
from bci_app.tasks.speller.adjustments import Adjustments
from bci_app.tasks.speller.document import Document
from bci_app.tasks.speller.edit import Edit
from bci_app.tasks.speller.editor import UNDO_STEPS, Draft
from bci_app.tasks.speller.forecast import NATIVE_SIGNS, SIGNS, Forecast
from bci_app.tasks.speller.habits import Habits
from bci_app.tasks.speller.language.predictor import Predictor
from bci_app.tasks.speller.language.tokens import context_of, words_of
from bci_app.tasks.speller.language.writing import Writing, closes
from bci_app.tasks.speller.layouts import LATIN, Pages
from bci_app.tasks.speller.offers import Offers
from bci_app.tasks.speller.phrasebook import Phrasebook
from bci_app.tasks.speller.priors import cell_prior
from bci_app.tasks.speller.top_row import TopRow
from stimulus.layout import SPACE, Layout

MOST_DOUBT = 0.5
ERASING_ON = 0.1  # the chance that more is to be deleted, after one deletion
ERASING_FURTHER = 0.4  # and after several
TO_END = 0.1  # the chance of going back to the end, while the caret is within the text
TO_SPEAK = 0.2  # and of speaking, after a point that may not end its sentence
PAGE_LENGTH = 200  # characters that a page of the text holds at least


@dataclass(frozen=True)
class Effect:
    """All that a selection does beyond the speller. `words` are to be learnt, each with its context.

    `key` is a key or shortcut for the other application, and `note` is for the person to read. With `lessons`,
    they have asked for practice letters, and with `forgot` a word has been forgotten.
    """

    edit: Edit | None = None
    speech: str = ""
    copied: str | None = None
    words: tuple[tuple[str, str], ...] = ()
    key: str = ""
    note: str = ""
    lessons: bool = False
    forgot: bool = False


class Keyboard:
    """`own` is the person's text. It is left alone while they type `elsewhere`, into another application,
    and while they type in `private`: each of those starts from nothing, and is forgotten afterwards. Private may
    have been left by mistake, so its text is put by until they type in the open.

    A cell that needs more than it `has` is blank. With `speaks_sentences`, a full stop speaks.
    Capitals are set for the person, unless they start in `lower` case or the layout has no cell to overrule it.
    """

    def __init__(
        self,
        pages: Pages,
        predictor: Predictor | None = None,
        own: Document | None = None,
        language: Language | None = None,
        phrasebook: Phrasebook | None = None,
        lower: bool = False,
        habits: Habits | None = None,
    ) -> None:
        self.habits = habits or Habits()
        self.pages = pages
        self.predictor = predictor
        self.language = language or english()
        self.writing = predictor.writing if predictor else Writing.of(self.language)
        self.phrasebook = phrasebook or Phrasebook(self.language)
        self.adjustments = Adjustments()
        self.document = own or Document()
        self.own = self.document
        self._public = self.document
        self._put_by = Document()
        self.page = items.MAIN
        self.pages_back = 0
        self.last_words = ""
        self.private = False
        self.elsewhere = False
        self.speaks_sentences = False
        self.has = Need.GAZE
        self._cells = {cell for page in pages.values() for cell in page.items}
        # The case cell goes round these, and the first is in force. Private text has a round of its own.
        self._fixed_cases = ("lower", "upper") if lower else ("upper", "lower")
        automatic = items.CASE in self._cells and not lower
        self._cases: dict[bool, tuple[str, ...]] = {
            False: ("automatic", *self._fixed_cases) if automatic else self._fixed_cases,
            True: self._fixed_cases,
        }
        self._forget_edits()
        self.layout = self._arrange()

    @property
    def draft(self) -> Draft:
        return self.document.draft

    def begin_run(self) -> None:
        """Another recording begins."""
        self.own.begin_run()
        self._public.begin_run()

    def keep_capitals(self) -> None:
        """Type in capitals where the case would have been set for the person."""
        self._cases[False] = self._fixed_cases
        self.layout = self._arrange()

    def switch_to(self, elsewhere: bool, private: bool) -> None:
        if self.private and not self.elsewhere:
            self._put_by = self.document
        if not elsewhere:
            self._public = self.own
        elif self.elsewhere:
            self._public.seal()
        else:
            self._public = Document()
        self.elsewhere = elsewhere
        self.private = private
        self.page = items.MAIN
        if not private:
            self.document = self._public
        else:
            self.document = Document() if elsewhere else self._put_by
        self._forget_edits()
        self.layout = self._arrange()

    def prior(self) -> tuple[float, ...] | None:
        if self.page != items.MAIN:
            blank = [items.parse(cell)[0] == "blank" for cell in self.layout.items]
            return tuple(0.01 if each else 1.0 for each in blank) if any(blank) else None
        prior = cell_prior(self.layout.items, self._forecast, self._doubt, self._deleted, self._known)
        return prior if len(set(prior)) > 1 else None

    def offers(self, item: str) -> bool:
        return cell_of(item).needs in (
            self.has & ~Need.OWN_TEXT if self.elsewhere else self.has | Need.OWN_TEXT
        )

    def select(self, item: str | None, confidence: float = 1.0) -> Effect:
        """None stands for a selection that came to nothing."""
        if not item:
            return Effect()
        cell = cell_of(item)
        before = self.draft
        words = self._words(all_of_them=True) if cell.leaves_text else ()
        if edit := self.document.apply(item):
            self._note_edit(item, edit, confidence)
            if not self.private:
                self._put_by = Document()
        words = words or self._words()
        if not cell.repeats:
            self.pages_back = 0
        effect = cell.act(self) if cell.act else self._act_by_kind(item, before, edit)
        self._note_last_words(effect or Effect(), edit)
        self._turn_page(item)
        self.layout = self._arrange()
        return replace(effect or Effect(), edit=edit, words=words)

    @property
    def latest_edit(self) -> str | None:
        """The item whose edit Undo would take back, if that is known."""
        return self._undoable[-1] if self._undoable else None

    def turn_to(self, page: str) -> None:
        self.page = page
        self.layout = self._arrange()

    def finish(self) -> Effect:
        """The run is over, so no word will be corrected any more."""
        return Effect(words=self._words(all_of_them=True))

    # What the cells do.

    def speak(self, end: int | None = None) -> Effect:
        speech = self.document.take_speech(end)
        if speech and not self.private:
            self.phrasebook.note_said(speech)
        return Effect(speech=speech)

    def pronounceable(self, text: str) -> str:
        """A voice spells out what is in capitals, which is right only for the likes of ICU."""
        writing = self.writing
        if text.isupper():
            text = writing.lower(text)
        for _, word, end in words_of(text, writing):
            if word in writing.in_capitals:
                text = text[: end - len(word)] + writing.upper(word) + text[end:]
        return text

    def copy(self) -> Effect:
        return Effect(copied=self.draft.whole)

    def save_phrase(self) -> Effect:
        sentence = self.document.sentence
        if self.private or not self.phrasebook.save(sentence):
            return Effect(note=self.language.say("not_saved"))
        return Effect(note=self.language.say("saved", text=sentence))

    def change_pace(self, step: int) -> Effect:
        return Effect(note=self.adjustments.change_pace(step, self.language))

    def change_volume(self, step: int) -> Effect:
        said = self.adjustments.change_volume(step, self.language)
        return Effect(speech=said, note=said)

    def ask_for_lessons(self) -> Effect:
        return Effect(lessons=True)

    def next_case(self) -> None:
        first, *others = self._cases[self.private]
        self._cases[self.private] = (*others, first)

    def toggle_private(self) -> None:
        self.switch_to(self.elsewhere, not self.private)

    def type_elsewhere(self, elsewhere: bool) -> None:
        if self.offers(items.ELSEWHERE):
            self.switch_to(elsewhere, self.private)

    def end_line(self) -> None:
        """Elsewhere the line may have been sent or the caret moved, and then a backspace would hit something else."""
        if self.elsewhere:
            self.document.seal()
            self._forget_edits()

    def turn_text(self, pages_back: int) -> None:
        most = len(self.draft.whole) // PAGE_LENGTH + self.draft.whole.count("\n")
        self.pages_back = min(max(self.pages_back + pages_back, 0), most)

    def _act_by_kind(self, item: str, before: Draft, edit: Edit | None) -> Effect | None:
        kind, value = items.parse(item)
        if kind == "phrase":
            return Effect(speech=value)
        if kind == "key" and self.elsewhere:
            self.end_line()
            return Effect(key=value)
        if item == items.FORGET and edit:
            return self._forget(edit.erased)
        if kind in ("text", "word") and self._speaks_by_itself:
            return self._speak_if_finished(item, before)
        return None

    @property
    def _speaks_by_itself(self) -> bool:
        return self.speaks_sentences and self.document is self.own and not self.draft.behind

    def _speak_if_finished(self, item: str, before: Draft) -> Effect | None:
        """Only what follows the point of "10." or "e." shows whether a sentence has ended there."""
        writing = self.writing
        text = self.draft.text
        if not self.document.has_unspoken:
            return None
        if closes(item) and writing.ends_sentence(text) and not writing.may_go_on(text):
            return self.speak()
        if writing.may_go_on(before.text) and writing.starts_sentence(text[: len(before.text) + 1]):
            return self.speak(len(before.text))
        return None

    def _forget(self, erased: str) -> Effect | None:
        word = next((word for _, word, _ in words_of(erased, self.writing)), None)
        if not (word and self.predictor) or self.private:
            return None
        self.predictor.forget(word)
        return Effect(note=self.language.say("forgotten"), forgot=True)

    def _note_last_words(self, effect: Effect, edit: Edit | None) -> None:
        """They are shown to the room, so what is private or meant for another application has no part in them."""
        if self.private:
            self.last_words = ""
        elif effect.speech and not effect.note:
            self.last_words = effect.speech
        elif edit and not self.elsewhere:
            self.last_words = self.document.sentence

    def _turn_page(self, item: str) -> None:
        kind, text = items.parse(item)
        comes_in_runs = kind == "text" and (text.isdecimal() or self.page == LATIN)
        if kind == "page":
            self.page = text
        elif not (kind in ("blank", "key") or comes_in_runs or cell_of(item).repeats):
            self.page = items.MAIN

    def _forget_edits(self) -> None:
        self._last = ""
        self._doubt = 0.0
        self._undoable: deque[str] = deque(maxlen=UNDO_STEPS)
        self._deleted: set[str] = set()
        self._offers = Offers(self.habits.uptake, learns=not self.private)

    def _words(self, all_of_them: bool = False) -> tuple[tuple[str, str], ...]:
        return () if self.private else tuple(self.document.take_words(all_of_them))

    def _note_edit(self, item: str, edit: Edit, confidence: float) -> None:
        if edit.moves:
            self._forget_edits()
            return
        erased = item in (items.BACKSPACE, items.UNDO)
        if item != items.UNDO:
            self._undoable.append(item)
        elif self._undoable:
            self._undoable.pop()
        if erased and self._last:
            self._deleted = {*self._deleted, self._last} - {item}
        elif erased:
            # Going further back, the likeliest letter and word would only put back what is being removed.
            word = items.named("word", context_of(self.draft.text + edit.erased, self.writing)[1])
            words = {cell for cell in self._deleted if items.parse(cell)[0] == "word"}
            self._deleted = {*words, word, self.layout.item_for(edit.erased[:1]) or ""}
        elif self._last:
            self._deleted = set()
        self._offers.note(self.layout.items, item, self.draft, erased)
        self._doubt = self._doubt_after(erased, confidence)
        self._last = "" if erased else item

    def _doubt_after(self, erased: bool, confidence: float) -> float:
        """The chance that the end of the text is still wrong."""
        if not erased:
            return min(1 - confidence, MOST_DOUBT)
        return ERASING_ON if self._last else ERASING_FURTHER

    @property
    def _case(self) -> str:
        return self._cases[self.private][0]

    def _style(self) -> TextStyle:
        # A space that is owed can only be refused with Delete.
        if self.private or items.BACKSPACE not in self.pages[items.MAIN].items:
            return "plain"
        if self._case != "automatic":
            return "spaced" if self._cells & {*SIGNS, *NATIVE_SIGNS} else "plain"
        return "english" if self.writing.code == "en" else "capitals"

    def _arrange(self) -> Layout:
        self.document.draft = replace(self.draft, style=self._style(), writing=self.writing)
        draft = self.document.draft
        self._forecast = (
            Forecast(self.predictor, draft, self._offers.passed_over, self.habits.uptake)
            if self.predictor and not self.private
            else None
        )
        lower = self._case == "lower"
        page = self.pages.get(self.page) or self.phrasebook.page(self.page)
        after_word = items.parse(self.latest_edit or "")[0] in ("word", "form")
        undoes = after_word and items.UNDO not in page.items
        words = iter(self._top_row(page, after_word))

        def fill(place: int, cell: str) -> str:
            kind = items.parse(cell)[0]
            if cell == items.SLOT:
                return next(words, items.named("blank", f"word{place}"))
            if not self.offers(cell) or (not self.elsewhere and self._holds_keys(cell)):
                return items.named("blank", f"absent{place}")
            if cell == items.ELSEWHERE and self.elsewhere and items.TALK not in page.items:
                return items.TALK
            if cell == items.BACKSPACE and undoes:
                return items.UNDO
            small = self.writing.lower(cell)
            return small if lower and kind == "text" and small not in page.items else cell

        cells = tuple(fill(*each) for each in enumerate(page.items))
        layout = items.labelled(cells, page.columns, self.language)
        labels = tuple(
            draft.typing.written(cell)
            if items.parse(cell)[0] in ("word", "form", "text") and cell != SPACE
            else label
            for cell, label in zip(cells, layout.labels, strict=True)
        )
        # Among words, a bare point would be easy to miss and would hardly flash, so it is drawn as a key.
        signs = {*SIGNS, *NATIVE_SIGNS}.intersection(cells).difference(page.items)
        return replace(layout, labels=labels, controls=layout.controls | signs)

    def _holds_keys(self, cell: str) -> bool:
        kind, name = items.parse(cell)
        if kind == "page" and name != items.MAIN and name in self.pages:
            kinds = {items.parse(each)[0] for each in self.pages[name].items}
            return "key" in kinds and "text" not in kinds
        return kind == "key"

    def _top_row(self, page: Layout, after_word: bool) -> list[str]:
        """What fills the page's places for words."""
        self._known: dict[str, float] = {}
        slots = page.items.count(items.SLOT)
        draft = self.draft
        if draft.behind and items.END not in page.items:
            self._known[items.END] = TO_END
        unsure = self._speaks_by_itself and draft.text.endswith(".") and self.document.has_unspoken
        if unsure and items.SPEAK not in page.items:
            self._known[items.SPEAK] = TO_SPEAK
        if not (self.predictor and self._forecast and slots):
            return list(self._known)
        in_capitals = self._case != "lower" and any(cell.isupper() for cell in page.items)
        row = TopRow(self.predictor, self._forecast, draft, in_capitals, self._deleted)
        if after_word:
            self._known |= row.other_form()
        # One cell at a time, suggestions are read at a set pace, and a phrase can't be taken in at a glance.
        by_gaze = Need.GAZE in self.has
        reading_cost = self.habits.rhythm.reading_cost if by_gaze else 0.0
        room = max(slots - len(self._known), 0)
        return [*row.suggestions(room, self._cells, page, reading_cost, phrases=by_gaze), *self._known]
