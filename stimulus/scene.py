"""What a presenter draws, and what it asks of whoever runs the show."""

from dataclasses import dataclass
from typing import Literal, Protocol

from stimulus.layout import Layout


@dataclass(frozen=True)
class Scene:
    """`cue` is the item to watch and `chosen` the one just selected. An `alert` covers the items.

    With `faint`, the `lit` items stand out only a little. `text` is the line of text;
    in calibration `mark` is the place in it that has been reached.
    """

    layout: Layout | None = None
    kind: Literal["grid", "patch"] = "grid"
    lit: tuple[str, ...] = ()
    faint: bool = False
    cue: str | None = None
    chosen: str | None = None
    text: str | None = None
    mark: int | None = None
    progress: float | None = None
    hint: str = ""
    alert: str = ""


class Show(Protocol):
    def scene(self, ahead: float = 0.0) -> Scene:
        """What should be on the screen `ahead` real seconds from now."""

    def shown(self) -> None:
        """The scene last given has just reached the screen."""

    def wait(self) -> float:
        """Real seconds until the scene is next due to change."""
