"""What a presenter draws, and what it asks of whoever runs the show."""

from dataclasses import dataclass
from typing import Literal, Protocol

from stimulus.layout import Layout
from stimulus.ring import GOAL_SIZE, Point
from stimulus.zoom import Zoom

Place = Literal["own", "beside", "overlay"]
"""A window of its own; one that leaves room and the focus to another application; or the mouse over the desktop."""


@dataclass(frozen=True)
class Field:
    """What the pointer moves over, in pixels: its size, the pointer, the ring's centre, and a practice goal."""

    size: Point
    pointer: Point
    ring: Point
    goal: Point | None = None
    goal_size: float = GOAL_SIZE


@dataclass(frozen=True)
class Intent:
    """What the mouse is about to do, by its `label`, and at which `place`."""

    label: str
    place: Point


@dataclass(frozen=True)
class Centre:
    """The `words` that stand in the middle of the screen while no item is lit, under a small `caption`."""

    words: str = ""
    caption: str = ""
    role: Literal["text", "offer", "cue"] = "text"


@dataclass(frozen=True)
class Scene:
    """`cue` is the item to watch and `chosen` the one just selected. An `alert` covers the items.

    With `faint`, the `lit` items stand out only a little. `text` is the line of text, up to the caret,
    and `behind` the rest;
    in calibration `mark` is the place in it that has been reached. A lit circle of the ring
    takes one of two colours, by `tone`. Without a `field`, the ring stands in the middle.
    `zoom` is what the cells of the mouse's grid lie over. Nothing flashes while either mouse shows its `intent`.

    A scene of the kind `rest` is dark, with its few items as small lights far apart, and fills the screen
    whatever its `place`. A `notice` on it must be seen from across the room. With `reading`, the text takes
    most of the window, and is turned back by so many pages. `said` is what has just been spoken, and in a call
    what was last said or written. `writing` is the sentence in hand. A text `to_copy` stands above the person's own,
    and an `instruction` in its place.

    `countdown` is the share that is left of the pause before the flashes, and the mark on what was chosen fades with
    it. If that was a suggestion, which has made way for another, `taken` is its place and its label.

    With a `centre`, the items are not laid out: the lit one alone is shown, in the middle.
    """

    layout: Layout | None = None
    kind: Literal["grid", "patch", "ring", "shape", "rest", "zoom"] = "grid"
    lit: tuple[str, ...] = ()
    faint: bool = False
    cue: str | None = None
    chosen: str | None = None
    text: str | None = None
    mark: int | None = None
    progress: float | None = None
    hint: str = ""
    alert: str = ""
    tone: int = 0
    field: Field | None = None
    place: Place = "own"
    notice: str = ""
    reading: int | None = None
    said: str = ""
    centre: Centre | None = None
    zoom: Zoom | None = None
    intent: Intent | None = None
    countdown: float | None = None
    taken: tuple[int, str] | None = None
    behind: str = ""
    writing: str = ""
    to_copy: str = ""
    instruction: str = ""


class Show(Protocol):
    def scene(self, ahead: float = 0.0) -> Scene:
        """What should be on the screen `ahead` real seconds from now."""

    def shown(self) -> None:
        """The scene last given has just reached the screen."""

    def wait(self) -> float:
        """Real seconds until the scene is next due to change."""
