"""Which cell a person wants next, if they are copying a given text."""

from acquisition.errors import UserError
from bci_app.tasks.speller import items
from bci_app.tasks.speller.editor import Draft
from bci_app.tasks.speller.keyboard import Keyboard
from bci_app.tasks.speller.language.writing import closes
from stimulus.layout import Layout


class Copyist:
    """Corrects every error where the layout can delete, and takes a suggestion whenever one helps."""

    def __init__(self, text: str, keyboard: Keyboard) -> None:
        self.text = text
        self._keyboard = keyboard
        self._private = keyboard.private
        self._folded = keyboard.writing.folded
        self._goal = self._folded(text).replace("_", " ")
        pages = keyboard.pages
        self._reachable = {
            name: page
            for name, page in pages.items()
            if name == items.MAIN or items.named("page", name) in pages[items.MAIN].items
        }
        spell_out(text, *self._reachable.values())
        self._corrects = items.BACKSPACE in pages[items.MAIN].items

    @property
    def finished(self) -> bool:
        typed = self._keyboard.draft.whole
        return self._folded(typed) == self._goal if self._corrects else len(typed) >= len(self._goal)

    def wanted(self) -> str:
        keyboard = self._keyboard
        cells = self._keyboard.layout.items
        draft = self._keyboard.draft
        back = items.named("page", items.MAIN)
        if keyboard.private != self._private:
            return self._towards(items.PRIVATE)
        if not self._corrects:
            return keyboard.layout.item_for(self._goal[len(draft.text)]) or back
        if draft.behind:
            return self._towards(items.END)
        if not self._on_track(draft):
            return next((cell for cell in (items.BACKSPACE, items.UNDO) if cell in cells), back)
        steps = {cell: after for cell in cells if self._helps(cell, after := draft.apply(cell))}
        # Typing a space that is owed shows no more than a blank cell does, but is a step.
        best = max(steps, key=lambda cell: (len(steps[cell].shown), len(steps[cell].text)), default=None)
        if best and len(steps[best].text) > len(draft.text):
            following = self._goal[len(draft.text) + 1 :][:1]
            # An owed space comes by itself with the next character, even one from another page.
            if not (draft.owed and best == "_" and following and not self._drops_space(draft, following)):
                return best
        if keyboard.page != items.MAIN:
            return back
        character = self._goal[len(draft.text) :].lstrip()[:1]
        name = next((name for name, page in self._reachable.items() if page.item_for(character)), items.MAIN)
        return items.named("page", name) if name != items.MAIN else "_"

    def _helps(self, cell: str, after: Draft) -> bool:
        if after.behind:
            return False
        if closes(cell):
            # The space that a sign owes can be deleted, as in a file's name.
            return self._goal.startswith(self._folded(after.text))
        if after.owed and self._goal[len(after.text) :][:1] == "'":
            # The apostrophe may cost a turn of the page, where the whole word would soon be on offer.
            return (
                cell != items.UNDO
                and self._on_track(after)
                and len(after.text) - len(self._keyboard.draft.shown) > 3
            )
        return self._on_track(after) and cell != items.UNDO

    def _towards(self, cell: str) -> str:
        """The cell, or the way to its page."""
        if cell in self._keyboard.layout.items:
            return cell
        name = next(name for name, page in self._keyboard.pages.items() if cell in page.items)
        return items.named("page", name if self._keyboard.page == items.MAIN else items.MAIN)

    def _on_track(self, draft: Draft) -> bool:
        following = self._goal[len(draft.text) :][:1]
        return self._goal.startswith(self._folded(draft.text)) and (
            not draft.owed or following in (" ", "") or self._drops_space(draft, following)
        )

    def _drops_space(self, draft: Draft, character: str) -> bool:
        return closes(character) or draft.typing.joins(character)


def spell_out(text: str, *pages: Layout) -> list[str]:
    """The cell for each character."""
    if not text.strip():
        raise UserError("The text is empty. Give at least one letter.")
    cells = [next(filter(None, (page.item_for(character) for page in pages)), None) for character in text]
    if missing := dict.fromkeys(repr(letter) for letter, cell in zip(text, cells, strict=True) if not cell):
        offered = dict.fromkeys(cell for page in pages for cell in page.items if len(cell) == 1)
        raise UserError(
            f"The grid can't spell {text!r}: it has no {', '.join(missing)}. It has {' '.join(offered)}"
        )
    return [cell for cell in cells if cell]
