"""What a paradigm's record says. Each paradigm's folder has one, in its own `paradigm.py`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Protocol

from acquisition.design import Design
from bci_app.config.settings import Settings
from bci_app.decoding.online.reaction import Reaction
from bci_app.tasks.base import FlashingTask, Task
from bci_app.tasks.calibration import Advisor, Calibration
from bci_app.tasks.follower import Follower
from bci_app.tasks.mouse.practice import Watchers
from bci_app.tasks.mouse.task import Desk
from bci_app.tasks.player import Player
from bci_app.tasks.sitting.lights import Lights
from bci_app.tasks.speller.adjustments import Adjustments
from bci_app.tasks.speller.keyboard import Keyboard
from bci_app.tasks.speller.task import Speller, Surroundings

if TYPE_CHECKING:
    from bci_app.tasks.yes_no.listening import Listening, Voiced


class Calibrating(Protocol):
    def __call__(
        self,
        settings: Settings,
        seed: int | None = None,
        advisor: Advisor | None = None,
        can_call: Callable[[], bool] = ...,
    ) -> Calibration: ...


@dataclass(frozen=True, kw_only=True)
class Paradigm:
    """Each of the classes below is one way of being used, and has its workflow."""

    name: str  # in recordings, in the names of models, and for --paradigm
    title: str  # for the carer
    design: Design  # by which it is decoded, judged, reported and simulated
    follower: Callable[..., Follower] = Follower  # shows its replay


@dataclass(frozen=True, kw_only=True)
class FlashingParadigm(Paradigm):
    """An activity of a sitting. Without a `calibration`, it uses the model of its `lender`."""

    calibration: Calibrating | None = None
    lender: "FlashingParadigm | None" = None  # whose model it uses, or else draws on in calibration
    lights: type[Lights] = Lights  # of rest and the call

    @property
    def calibrated_as(self) -> "FlashingParadigm":
        """The paradigm whose model it uses."""
        return self.lender if self.lender and not self.calibration else self


@dataclass(frozen=True)
class TypingRun:
    """With a `goal`, that text is copied. Only a simulation has a `seed`."""

    keyboard: Keyboard
    goal: str | None = None
    seed: int | None = None
    surroundings: Surroundings | None = None


@dataclass(frozen=True, kw_only=True)
class TypingParadigm(FlashingParadigm):
    speller: Callable[[Settings, TypingRun], Speller]


@dataclass(frozen=True)
class PointingRun:
    """`reaction` is what is known of how quickly the person's eyes follow, and is added to.

    The `adjustments` are the person's, if they may have changed since the settings were read.
    """

    desk: Desk
    seed: int | None = None
    watchers: Watchers = field(default_factory=Watchers)
    reaction: Reaction | None = None
    adjustments: Adjustments | None = None
    calibrated_at: float | None = None  # seconds from flash to flash, if the model is this paradigm's own


@dataclass(frozen=True, kw_only=True)
class PointingParadigm(FlashingParadigm):
    way: str  # its name for --pointer and in the settings
    mouse: Callable[[Settings, PointingRun], FlashingTask]
    magnifies: bool = False  # it needs a picture of the screen


@dataclass(frozen=True)
class AskingRun:
    """As for `Questions`."""

    seed: int | None = None
    known: Sequence[str] = ()
    cued: bool = False
    automatic: bool = False
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class AskingParadigm(Paradigm):
    """Each of the two gives a task, once there is a voice."""

    calibration: Callable[[Settings, int | None], Callable[["Voiced"], "Listening"]]
    questions: Callable[[Settings, AskingRun], Callable[["Voiced"], "Listening"]]


@dataclass(frozen=True, kw_only=True)
class TestingParadigm(Paradigm):
    """It has no model. Its `test` takes a seed, whether the response is known well enough, and a player."""

    test: Callable[[Settings, int | None, Callable[[], bool], Player], Task]
