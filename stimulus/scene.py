"""What a presenter draws, and what it asks of whoever runs the show."""

from dataclasses import dataclass
from typing import Literal, Protocol

from stimulus.layout import Layout
from stimulus.ring import Point


@dataclass(frozen=True)
class Field:
    """What the pointer moves over, in pixels: its size, the pointer, the ring's centre, and a practice goal."""

    size: Point
    pointer: Point
    ring: Point
    goal: Point | None = None


@dataclass(frozen=True)
class Scene:
    """`cue` is the item to watch and `chosen` the one just selected. An `alert` covers the items.

    With `faint`, the `lit` items stand out only a little. `text` is the line of text;
    in calibration `mark` is the place in it that has been reached. A lit circle of the ring
    takes one of two colours, by `tone`. Without a `field`, the ring stands in the middle.
    """

    layout: Layout | None = None
    kind: Literal["grid", "patch", "ring", "shape"] = "grid"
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


class Show(Protocol):
    def scene(self, ahead: float = 0.0) -> Scene:
        """What should be on the screen `ahead` real seconds from now."""

    def shown(self) -> None:
        """The scene last given has just reached the screen."""

    def wait(self) -> float:
        """Real seconds until the scene is next due to change."""
