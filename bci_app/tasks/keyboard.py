"""What the speller offers next, and what a selection does: pages, suggestions, pausing and waking."""

from bci_app.tasks import items
from bci_app.tasks.editor import Draft
from bci_app.tasks.language.predictor import Outlook, Predictor, context_of
from bci_app.tasks.layouts import Pages
from bci_app.tasks.priors import cell_prior
from stimulus.layout import Layout

# Waking takes two sure selections in a row, far apart, so that a resting gaze can't make both.
WAKE_CELLS = (7, 28)
WAKE_CONFIDENCE = 0.9
MOST_DOUBT = 0.5


class Keyboard:
    """While `private`, nothing is predicted, and nothing that is typed should be learnt.

    The cell that leads back to the `mouse` is blank unless the person came from there.
    """

    def __init__(
        self,
        pages: Pages,
        predictor: Predictor | None = None,
        text: str = "",
        private: bool = False,
        lower: bool = False,
        mouse: bool = False,
    ) -> None:
        self.pages, self.predictor = pages, predictor
        self.draft = Draft(text)
        self.page = items.MAIN
        self.private, self._lower, self._mouse = private, lower, mouse
        self._to_wake = 0
        self._last, self._doubt = "", 0.0
        self._deleted: set[str] = set()
        self._passed_over: set[str] = set()
        self.layout = self._arrange()

    @property
    def asleep(self) -> bool:
        return self._to_wake > 0

    def prior(self) -> tuple[float, ...] | None:
        if self.asleep or self.page != items.MAIN:
            return None
        prefix = context_of(self.draft.shown)[1]
        prior = cell_prior(self.layout.items, self._outlook(), prefix, self._doubt, self._deleted)
        return prior if len(set(prior)) > 1 else None

    def select(self, item: str | None, confidence: float = 1.0) -> None:
        """None stands for a selection that came to nothing."""
        if self.asleep:
            woken = item == items.WAKE and confidence >= WAKE_CONFIDENCE
            self._to_wake = self._to_wake - 1 if woken else len(WAKE_CELLS)
        elif item:
            self._edit(item, confidence)
            self._switch(item)
        self.layout = self._arrange()

    def _edit(self, item: str, confidence: float) -> None:
        before, self.draft = self.draft, self.draft.apply(item)
        if self.draft is before:
            return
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
        self.private ^= item == items.PRIVATE
        self._lower ^= item == items.CASE
        self._to_wake = len(WAKE_CELLS) * (item == items.PAUSE)
        if kind == "page":
            self.page = text
        elif not (
            text.isdecimal() or item in (items.BACKSPACE, items.UNDO, items.DELETE_WORD) or kind == "blank"
        ):
            self.page = items.MAIN

    def _outlook(self) -> Outlook | None:
        if not self.predictor or self.private:
            return None
        return self.predictor.outlook(context_of(self.draft.shown)[0])

    def _arrange(self) -> Layout:
        if self.asleep:
            place = WAKE_CELLS[-self._to_wake]
            return items.labelled(
                tuple(items.WAKE if n == place else items.named("blank", n) for n in range(36)), 6
            )
        page = self.pages[self.page]
        words = iter(self._suggestions(page))
        undoes = items.parse(self._last)[0] in ("word", "phrase") and items.UNDO not in page.items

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
        outlook, slots = self._outlook(), page.items.count(items.SLOT)
        if not outlook or not slots:
            return []
        refused = {text.lower() for kind, text in map(items.parse, self._deleted) if kind == "word"}
        words = outlook.completions(context_of(self.draft.shown)[1], slots, self._passed_over | refused)
        upper = not self._lower and any(cell.isupper() for cell in page.items)
        return list(dict.fromkeys(items.named("word", word.upper() if upper else word) for word in words))
