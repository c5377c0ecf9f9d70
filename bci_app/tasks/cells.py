"""Every cell that does something other than type itself: what it does, what it needs, and what a slip costs.

Its label is in the language files, under `[labels]`, by its name.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, Flag, auto
from typing import TYPE_CHECKING

from bci_app.config.languages import Language
from bci_app.tasks.sitting.machine import Input

if TYPE_CHECKING:
    from bci_app.tasks.speller.edit import Edit
    from bci_app.tasks.speller.editor import Draft
    from bci_app.tasks.speller.keyboard import Effect, Keyboard


class Cost(Enum):
    """Of selecting it by mistake."""

    TIME = auto()  # one more selection puts it right
    TEXT = auto()  # the text changes, until Undo
    DETOUR = auto()  # the person is taken elsewhere, and has to find their way back
    OUTSIDE = auto()  # somebody hears it, or another application acts on it


class Need(Flag):
    """Where something that a cell needs is lacking, the cell is blank."""

    NOTHING = 0
    GAZE = auto()
    POINTER = auto()
    OTHER_APPLICATIONS = auto()
    LEARNING = auto()
    OWN_TEXT = auto()  # in another application, the caret is moved with its keys


@dataclass(frozen=True)
class Cell:
    name: str
    cost: Cost
    needs: Need = Need.NOTHING
    edit: Callable[["Draft"], "Edit | None"] | None = None  # what it does to the text
    act: Callable[["Keyboard"], "Effect | None"] | None = None  # what else it does in the speller
    request: Input | None = None  # what it asks of the sitting
    repeats: bool = False  # it is often wanted several times running, so its page stays
    corrects: bool = False  # it takes back what was typed
    leaves_text: bool = False  # the last words will not be corrected any more, so they are learnt

    @property
    def item(self) -> str:
        return f"<{self.name}>"

    def label(self, language: Language) -> str:
        return language.labels.get(self.name, "")


SPELLER_CELLS = (
    Cell("backspace", Cost.TEXT, edit=lambda draft: draft.backspace(), repeats=True, corrects=True),
    Cell("delete-word", Cost.TEXT, edit=lambda draft: draft.delete_word(), repeats=True, corrects=True),
    Cell("undo", Cost.TEXT, edit=lambda draft: draft.undo(), repeats=True, corrects=True),
    Cell("clear", Cost.TEXT, edit=lambda draft: draft.clear(), leaves_text=True),
    Cell("enter", Cost.OUTSIDE, edit=lambda draft: draft.new_line(), act=lambda keys: keys.end_line()),
    Cell("speak", Cost.OUTSIDE, act=lambda keys: keys.speak()),
    Cell("copy", Cost.OUTSIDE, act=lambda keys: keys.copy()),
    Cell("case", Cost.TIME, act=lambda keys: keys.next_case()),
    Cell("private", Cost.DETOUR, act=lambda keys: keys.toggle_private(), leaves_text=True),
    Cell("save-phrase", Cost.TIME, act=lambda keys: keys.save_phrase()),
    Cell("pause", Cost.DETOUR, request=Input.REST),
    Cell("wake", Cost.DETOUR, request=Input.WAKE),
    Cell("call", Cost.OUTSIDE, request=Input.CALL),
    Cell("recalibrate", Cost.DETOUR, Need.LEARNING, act=lambda keys: keys.ask_for_lessons()),
    Cell("mouse", Cost.DETOUR, Need.GAZE | Need.POINTER, request=Input.POINT),
    Cell(
        "elsewhere",
        Cost.DETOUR,
        Need.GAZE | Need.OTHER_APPLICATIONS,
        act=lambda keys: keys.type_elsewhere(True),
        request=Input.TYPE_ELSEWHERE,
        leaves_text=True,
    ),
    Cell(
        "talk", Cost.DETOUR, act=lambda keys: keys.type_elsewhere(False), request=Input.TALK, leaves_text=True
    ),
    Cell("slower", Cost.TIME, act=lambda keys: keys.change_pace(-1), repeats=True),
    Cell("faster", Cost.TIME, act=lambda keys: keys.change_pace(1), repeats=True),
    Cell("quieter", Cost.TIME, act=lambda keys: keys.change_volume(-1), repeats=True),
    Cell("louder", Cost.TIME, act=lambda keys: keys.change_volume(1), repeats=True),
    Cell("earlier", Cost.TIME, Need.GAZE, act=lambda keys: keys.turn_text(1), repeats=True),
    Cell("later", Cost.TIME, Need.GAZE, act=lambda keys: keys.turn_text(-1), repeats=True),
    Cell("word-back", Cost.TIME, Need.OWN_TEXT, edit=lambda draft: draft.word_back(), repeats=True),
    Cell("word-forward", Cost.TIME, Need.OWN_TEXT, edit=lambda draft: draft.word_forward(), repeats=True),
    Cell("end", Cost.TIME, Need.OWN_TEXT, edit=lambda draft: draft.to_end()),
    Cell("forget", Cost.TEXT, edit=lambda draft: draft.delete_word(), corrects=True),
)

# The pointer carries out those that cost `OUTSIDE`. The ring and the grid also have Call, Rest and Talk.
MOUSE_CELLS = (
    Cell("click", Cost.OUTSIDE),
    Cell("double-click", Cost.OUTSIDE),
    Cell("right-click", Cost.OUTSIDE),
    Cell("drag", Cost.OUTSIDE),
    Cell("drop", Cost.OUTSIDE),
    Cell("scroll-up", Cost.OUTSIDE, repeats=True),
    Cell("scroll-down", Cost.OUTSIDE, repeats=True),
    Cell("speller", Cost.DETOUR, request=Input.TYPE_ELSEWHERE),
    Cell("ring", Cost.DETOUR, request=Input.POINT),
    Cell("grid", Cost.DETOUR, request=Input.POINT),
    Cell("back", Cost.TIME),
    Cell("more", Cost.TIME),
    Cell("again", Cost.TIME),
    Cell("screen", Cost.TIME),
)

_CELLS = {cell.item: cell for cell in (*SPELLER_CELLS, *MOUSE_CELLS)}


def cell_of(item: str) -> Cell:
    """Letters, words, phrases, pages and keys have no entry, and get one that asks for nothing."""
    return _CELLS.get(item) or Cell(item.removeprefix("<").removesuffix(">"), Cost.TEXT)
