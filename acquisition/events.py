"""What happens in a run, and the JSON that stands for it in a marker stream."""

import json
from dataclasses import asdict, dataclass, field, fields
from enum import StrEnum
from functools import cache
from typing import Any, Literal, get_args

from pydantic import TypeAdapter, ValidationError

from acquisition.design import Design
from acquisition.readiness import Onset, Readiness

RECORDING_FORMAT = 3

TextStyle = Literal["plain", "spaced", "capitals", "english"]


@dataclass(frozen=True)
class Study:
    """Where a run stands in a study. It is the `step`th that this `person` did, counting from 1."""

    name: str
    person: str
    condition: str
    step: int


@dataclass(frozen=True)
class Start:
    """Opens a run. `model` is the model file in base64, so that a recording replays by itself.

    `display_delay` is the seconds that were added to every flash's time, and up to format 2, `text` is what stood
    typed already. `tuning` names the decoder's, and `version` is the program's. The `seed` repeats the order
    of the flashes. An exercise has a text to copy as its `goal`, or so many `goals` for the pointer.
    """

    time: float
    task: str
    paradigm: str = "speller"
    format: int = RECORDING_FORMAT
    settings: dict[str, Any] = field(default_factory=dict)
    model: str | None = None
    display_delay: float = 0.0
    text: str = ""
    design: Design | None = None
    tuning: str | None = None
    version: str | None = None
    seed: int | None = None
    goal: str | None = None
    goals: int = 0
    study: Study | None = None


class Kind(StrEnum):
    """Of a selection. It says how the flashes are to be weighed."""

    SCHEDULED = "scheduled"  # they follow a plan, such as rows and columns
    ADAPTIVE = "adaptive"  # each is chosen from the evidence so far
    RESTING = "resting"  # the few slow lights of the rest screen
    LESSON = "lesson"  # the person was asked to watch one item, for the decoder to learn from
    QUESTION = "question"  # two spoken words, and an answer only beyond doubt


@dataclass(frozen=True)
class Lesson:
    """It selects nothing, unless the person watches the `way_out` in place of the `item`.

    If it was `offered`, and not asked for, the person may well be resting.
    """

    item: str
    way_out: str | None = None
    offered: bool = False


@dataclass(frozen=True)
class Trial:
    """Opens a selection among `items`, shown `columns` to a row (0: not known). A repetition is `cycle` flashes."""

    time: float
    selection: int
    items: tuple[str, ...]
    cycle: int
    columns: int = 0
    prior: tuple[float, ...] | None = None  # each item's probability; None is flat
    kind: Kind = Kind.SCHEDULED
    lesson: Lesson | None = None  # of that kind of trial
    confidence: float | None = None  # takes the place of the run's stopping rule
    confidences: dict[str, float] | None = None  # of the items that need another than the rest
    # The chance that any item is watched at all. None leaves it to the decoder.
    attention: float | None = None
    # If given, nobody attends at first, and this is the chance at each flash that they begin.
    onset: float = 0.0
    # When the person is expected to attend. Under adaptive flashes it takes the place of `attention`.
    readiness: Readiness | None = None
    # Recent selections that the person has deleted, whose teaching is unlearnt.
    retracts: tuple[int, ...] = ()
    private: bool = False  # from here to the next trial that is not, nothing is recorded or learnt
    new_run: bool = False  # another recording begins, where several are played as one
    circular: bool = False  # the items stand in a ring, and not in rows

    def beside(self, place: int) -> list[int]:
        """The places of the cells that share a side with this one."""
        if self.circular:
            return [(place + step) % len(self.items) for step in (-1, 1)]
        if not self.columns:
            return []
        across = [near for near in (place - 1, place + 1) if near // self.columns == place // self.columns]
        return [
            near
            for near in (*across, place - self.columns, place + self.columns)
            if 0 <= near < len(self.items)
        ]


@dataclass(frozen=True)
class Cue:
    """The item that the person was asked to watch, or is known to want. Never given to the decoder."""

    time: float
    selection: int
    item: str


@dataclass(frozen=True)
class Flash:
    """`items` lit up at `time`, `late` seconds after they were due. None stands for unknown."""

    time: float
    items: tuple[str, ...] = ()
    selection: int | None = None
    target: bool | None = None
    duration: float | None = None
    late: float = 0.0


@dataclass(frozen=True)
class End:
    """The selection gets no more flashes. `aborted`: it was cut short, and must not be guessed."""

    time: float
    selection: int
    aborted: bool = False


@dataclass(frozen=True)
class Decision:
    """The best item after `flashes` flashes. Unless `accepted`, it was too doubtful to act on."""

    time: float
    selection: int
    item: str
    flashes: int
    confidence: float
    accepted: bool = True
    onset: Onset | None = None


@dataclass(frozen=True)
class Text:
    """The `selection` acts on this text, whatever came before. Its first `fixed` characters can't be erased,
    and a space may be `owed` after it. From format 3 on, it leaves out what stood typed before the run.

    From here on, items are typed in this `style`. "plain" takes them as they are. "spaced" owes a space after
    punctuation, "capitals" also sets the case, and "english" also writes I.
    """

    time: float
    selection: int
    text: str
    owed: bool = False
    fixed: int = 0
    style: TextStyle = "plain"


@dataclass(frozen=True)
class Position:
    """Where the pointer is, in pixels within an area of `size`, and the practice `goal` if there is one.

    With the mouse's grid, that place is the cross. The cells lie over a square of `span` pixels around it, or around
    the `middle` if there is one. With a span of 0 they lie over the whole `screen`: its left, top, right and bottom.
    """

    time: float
    pointer: tuple[float, float]
    size: tuple[float, float]
    goal: tuple[float, float] | None = None
    goal_size: float = 60.0
    screen: tuple[float, float, float, float] | None = None
    span: float = 0.0
    middle: tuple[float, float] | None = None


@dataclass(frozen=True)
class Steer:
    """Opens a move of the pointer. The flashes without a selection that follow light its eight `items`, which stand for
    the directions, clockwise from east. The pointer stays on the `screens`, below `speed` pixels a second.

    `attention` is the chance that the person has a goal already. If the move `goes_on`, they have the same goal as
    before, and have said that it is not here. The run's first move says what is known of their `reaction`.
    """

    time: float
    items: tuple[str, ...]
    pointer: tuple[float, float]
    screens: tuple[tuple[float, float, float, float], ...]
    speed: float
    attention: float = 0.0
    goes_on: bool = False
    reaction: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Arrival:
    """The move that `began` then has ended at `pointer`. Unless `accepted`, it was cut short.

    `on_goal` is the chance that this is on the goal, and `spread` the pixels by which it may be off.
    """

    time: float
    began: float
    pointer: tuple[float, float]
    on_goal: float
    spread: float
    accepted: bool = True


@dataclass(frozen=True)
class Click:
    """A button was pressed or let go at `pointer`, so that was the last move's goal."""

    time: float
    pointer: tuple[float, float]


@dataclass(frozen=True)
class Watched:
    """A click has shown which of the ring's flashes the person watched on the way, and which `others` they did not.
    Each is given by how many seconds before `time` it came. From format 3 on, the decoder finds that from a `Click`."""

    time: float
    targets: tuple[float, ...]
    others: tuple[float, ...]


@dataclass(frozen=True)
class Notice:
    """Words for the user. `lost` pauses the task until `restored` for the same `cause`. A `warning` only informs,
    and if it has a `cause`, a `restored` for that takes it back."""

    time: float
    kind: Literal["lost", "restored", "warning"]
    message: str
    cause: str = ""


@dataclass(frozen=True)
class Call:
    """The bell starts, for the `person` who called or for a `fault` that keeps them from it, or is `over`."""

    time: float
    reason: Literal["person", "fault", "over"]
    message: str = ""


class Ending(StrEnum):
    DONE = "done"  # it came to the end that was asked for
    OUT_OF_TIME = "out of time"  # an exercise, before its goal
    GAVE_UP = "gave up"  # an exercise that took too many selections
    STOPPED = "stopped"  # by somebody, or by a fault


@dataclass(frozen=True)
class Stop:
    """Closes a run."""

    time: float
    ending: Ending | None = None


Event = (
    Start
    | Trial
    | Cue
    | Flash
    | End
    | Decision
    | Text
    | Position
    | Steer
    | Arrival
    | Click
    | Watched
    | Notice
    | Call
    | Stop
)

_TYPES = {each.__name__.lower(): each for each in get_args(Event)}


def encode(event: Event) -> str:
    """The event as a marker. Its time is left to the marker's stamp."""
    values = {f.name: getattr(event, f.name) for f in fields(event) if f.name != "time"}
    if isinstance(event, Trial):
        values |= _flags_of(event)
    return json.dumps({"type": type(event).__name__.lower(), **values}, separators=(",", ":"), default=asdict)


def decode(time: float, marker: str) -> Event | None:
    """The event that a marker stands for, or None if the marker is not one of ours."""
    try:
        values = json.loads(marker)
        if values["type"] == "trial":
            values |= _kind_from(_FLAGS.validate_python(values))
        return _validator(values["type"]).validate_python(values | {"time": time})
    except (ValueError, KeyError, TypeError, RecursionError, ValidationError):
        return None


@dataclass(frozen=True)
class _Flags:
    """How a marker gives a trial's kind. Other programs read and write these keys."""

    adaptive: bool = False
    resting: bool = False
    question: bool = False
    lesson: str | None = None
    way_out: str | None = None
    offered: bool = False


_FLAGS = TypeAdapter(_Flags)


def _flags_of(trial: Trial) -> dict[str, Any]:
    flags = _Flags(trial.kind is Kind.ADAPTIVE, trial.kind is Kind.RESTING, trial.kind is Kind.QUESTION)
    if lesson := trial.lesson:
        flags = _Flags(lesson=lesson.item, way_out=lesson.way_out, offered=lesson.offered)
    return vars(flags)


def _kind_from(flags: _Flags) -> dict[str, Any]:
    if flags.lesson is not None:
        return {"kind": Kind.LESSON, "lesson": Lesson(flags.lesson, flags.way_out, flags.offered)}
    if flags.question:
        return {"kind": Kind.QUESTION}
    if flags.resting:
        return {"kind": Kind.RESTING}
    if flags.adaptive:
        return {"kind": Kind.ADAPTIVE}
    return {}


@cache
def _validator(name: str) -> TypeAdapter[Event]:
    return TypeAdapter(_TYPES[name])
