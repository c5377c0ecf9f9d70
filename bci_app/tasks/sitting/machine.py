"""Which activity has the screen, and which comes next. It is told the time, and knows no Qt, thread or file."""

from dataclasses import dataclass
from enum import Enum, auto

FRUITLESS = 180.0  # seconds of watching without a selection, after which the person is trying in vain
LATELY = 20.0  # seconds within which they must have shown attention, for that
GAVE_UP = 120.0  # seconds without attention


class State(Enum):
    CHECKING = auto()
    CALIBRATING = auto()
    TALKING = auto()
    ELSEWHERE = auto()
    POINTING = auto()
    RESTING = auto()
    CALLING = auto()


class Input(Enum):
    # What the person selected.
    TALK = auto()
    TYPE_ELSEWHERE = auto()
    POINT = auto()
    REST = auto()
    CALL = auto()
    WAKE = auto()
    # What else happened.
    UNCALIBRATED = auto()
    READY = auto()
    IDLE = auto()
    TRYING = auto()  # the person watches something, and nothing comes of it
    STUCK = auto()  # the bell has begun to ring for that
    PRESSED = auto()  # the person's switch
    ANSWERED = auto()  # the carer has stopped the bell


class Command(Enum):
    RING = auto()
    END_CALL = auto()
    RING_SOON = auto()
    OFFER_LESSONS = auto()
    SWITCH_POINTER = auto()


class Way(Enum):
    """A next state that depends on what came before."""

    FIRST = auto()  # the activity that the sitting is for
    BACK = auto()  # the activity that a rest or a call interrupted


@dataclass(frozen=True)
class Transition:
    """With `leaves_pointer`, the way back no longer leads to the pointer, which may not be working."""

    to: State | Way
    commands: tuple[Command, ...] = ()
    leaves_pointer: bool = False


TYPING = (State.TALKING, State.ELSEWHERE)
IN_USE = (*TYPING, State.POINTING)
OUTSIDE = (State.ELSEWHERE, State.POINTING)
AT_THE_LIGHTS = (State.RESTING, State.CALLING)
HELP = (Command.RING_SOON, Command.OFFER_LESSONS)

# An input that has no row for the present state changes nothing.
TABLE: tuple[tuple[tuple[State, ...], Input, Transition], ...] = (
    ((State.CHECKING,), Input.UNCALIBRATED, Transition(State.CALIBRATING)),
    ((State.CHECKING, State.CALIBRATING), Input.READY, Transition(Way.FIRST)),
    (IN_USE, Input.TALK, Transition(State.TALKING)),
    (IN_USE, Input.TYPE_ELSEWHERE, Transition(State.ELSEWHERE)),
    (TYPING, Input.POINT, Transition(State.POINTING)),
    ((State.POINTING,), Input.POINT, Transition(State.POINTING, (Command.SWITCH_POINTER,))),
    (IN_USE, Input.REST, Transition(State.RESTING)),
    ((*IN_USE, State.CALIBRATING, State.RESTING), Input.CALL, Transition(State.CALLING, (Command.RING,))),
    (TYPING, Input.IDLE, Transition(State.RESTING)),
    ((State.POINTING,), Input.IDLE, Transition(State.RESTING, leaves_pointer=True)),
    ((*TYPING, State.RESTING), Input.TRYING, Transition(Way.BACK, HELP, leaves_pointer=True)),
    ((State.POINTING,), Input.TRYING, Transition(State.RESTING, (Command.RING_SOON,), leaves_pointer=True)),
    (IN_USE, Input.STUCK, Transition(State.RESTING, leaves_pointer=True)),
    (AT_THE_LIGHTS, Input.WAKE, Transition(Way.BACK, (Command.END_CALL,))),
    # A press doesn't end a call: whoever needs help may well press again and again.
    ((State.RESTING,), Input.PRESSED, Transition(Way.BACK)),
    (AT_THE_LIGHTS, Input.ANSWERED, Transition(Way.BACK)),
)


class Machine:
    """`activity` is the one that has the screen, or that a rest or a call leads back to.

    `commands` waits to be carried out. Where the person `can_talk`, they rest and call with the model that they
    talk with. In an exercise, which has a goal, `rest_after` is None, and time changes nothing.
    """

    def __init__(self, first: State, rest_after: float | None, can_talk: bool = True) -> None:
        self.state = State.CHECKING
        self.activity = first
        self.commands: list[Command] = []
        self.has_pointed = False
        self._first = first
        self._rest_after = rest_after
        self.can_talk = can_talk
        self._typed_last = State.TALKING
        self._came_from = State.CHECKING
        self._last_tick: float | None = None
        self._idle = 0.0  # seconds since the person last showed attention
        self._fruitless = 0.0  # seconds of trying since their last selection
        self._has_selected = False

    @property
    def host(self) -> State:
        """The activity whose session, and so whose model, the present state needs. One serves all typing."""
        pointing = self.activity is State.POINTING
        if self.activity in TYPING or (pointing and self.state in AT_THE_LIGHTS and self.can_talk):
            return State.TALKING
        return self.activity

    def take(self, happened: Input) -> None:
        for states, given, transition in TABLE:
            if given is happened and self.state in states:
                self._follow(transition)
                return

    def refuse(self) -> None:
        """The `host` can't be had, so the person gets the other activity. A rest or a call goes on."""
        if self.host is State.POINTING:
            self.activity = self._typed_last
        else:
            self.activity = State.POINTING
            self.can_talk = False
        if self.state not in AT_THE_LIGHTS:
            self._enter(self.activity)

    def undo_pointing(self) -> bool:
        """Back to typing, if they have come from there and have not used the pointer yet."""
        undoes = self.state is State.POINTING and self._came_from in TYPING and not self._has_selected
        if undoes:
            self._enter(self._came_from)
        return undoes

    def note_attention(self) -> None:
        self._idle = 0.0

    def note_selection(self) -> None:
        self._idle = 0.0
        self._fruitless = 0.0
        self._has_selected = True

    def tick(self, now: float, paused: bool) -> None:
        """Time that passes while the person is `paused`, and so can't select, is not held against them."""
        elapsed = 0.0 if paused or self._last_tick is None else max(now - self._last_tick, 0.0)
        self._last_tick = now
        if self._rest_after is None or self.state not in IN_USE:
            return
        self._idle += elapsed
        self._fruitless = self._fruitless + elapsed if self._idle < GAVE_UP else 0.0
        # Rest may be put off for hours, but not from a pointer that has yet to show that it works.
        unproven = self.state is State.POINTING and not self._has_selected
        rest_after = min(self._rest_after, GAVE_UP) if unproven else self._rest_after
        if self._idle >= rest_after:
            self.take(Input.IDLE)
        elif self._fruitless >= FRUITLESS and self._idle < LATELY:
            self.take(Input.TRYING)

    def _follow(self, transition: Transition) -> None:
        if transition.leaves_pointer and self.activity is State.POINTING and self.can_talk:
            self.activity = State.TALKING
        if isinstance(transition.to, State):
            self._enter(transition.to)
        else:
            self._enter(self._first if transition.to is Way.FIRST else self.activity)
        self.commands += transition.commands

    def _enter(self, state: State) -> None:
        self._came_from = self.state
        self.state = state
        if state not in AT_THE_LIGHTS:
            self.activity = state
        if state in TYPING:
            self._typed_last = state
        self.has_pointed |= state is State.POINTING
        self._idle = 0.0
        self._fruitless = 0.0
        self._last_tick = None
        self._has_selected = False
