"""How a flash looks."""

from dataclasses import dataclass
from typing import Literal

from PyQt6.QtGui import QImage


@dataclass(frozen=True)
class Look:
    """`colour` also enlarges. With `image`, the picture covers each lit cell."""

    style: Literal["brighten", "colour", "image"] = "brighten"
    image: QImage | None = None
    palette: Literal["red-green", "colour-blind"] = "red-green"
