"""The live decoder's tuning. A recording names the one that it ran with, so retuning changes no old replay."""

import math
from dataclasses import dataclass, field, replace

from acquisition.errors import UserError
from acquisition.events import Start
from bci_app.decoding.online.parameters import (
    Aiming,
    Amplitude,
    Answers,
    Attention,
    Drift,
    Learning,
    Moves,
    Recovery,
    Waiting,
    Weighing,
)


@dataclass(frozen=True)
class Tuning:
    """The tuned values on which a decision depends, beside the model and the stopping rule.

    A released tuning never changes. To retune, derive one with `replace(SECOND, name=..., ...)`, add it to `TUNINGS`
    and make it `CURRENT`.
    """

    name: str
    # The share of a response that a flash beside the watched item evokes. By hand: seven people's rows and columns
    # measured 0.17, from 0.03 to 0.35.
    neighbour: float = 0.15
    recovery: Recovery = field(default_factory=Recovery)
    weighing: Weighing = field(default_factory=Weighing)
    attention: Attention = field(default_factory=Attention)
    # None weighs adaptive flashes as if the person attended from the first, unless they prove otherwise.
    waiting: Waiting | None = None
    answers: Answers = field(default_factory=Answers)
    # None takes the EEG at the size that it has.
    amplitude: Amplitude | None = field(default_factory=Amplitude)
    # None follows nothing from one selection to the next, so each is weighed with no prior on the response or on
    # attention, and nothing confirms a decision before it is learnt from.
    drift: Drift | None = field(default_factory=Drift)
    learning: Learning = field(default_factory=Learning)
    moves: Moves = field(default_factory=Moves)
    aiming: Aiming = field(default_factory=Aiming)


SECOND = Tuning("0.2")
# Version 0.1 took every response as alike, followed nothing, and added each sure selection's epochs as they were.
FIRST = replace(
    SECOND,
    name="0.1",
    neighbour=0.0,
    recovery=Recovery(rested=1.0, spent=0.0),
    amplitude=None,
    drift=None,
    learning=Learning(
        fewest_flashes=1,
        most_flashes=math.inf,
        least_sure=0.95,
        memory=math.inf,
        isolates=False,
        keeps_scale=False,
        added_variance=0.0,
    ),
)
THIRD = replace(
    SECOND,
    name="0.3",
    neighbour=0.17,  # as measured; the adaptive flashes go by it too
    waiting=Waiting(),
    drift=Drift(lower_when_idle=True),
    learning=Learning(scales_by_earlier=True, asked_response=1.5),  # at 1, one unwatched lesson in six taught
)
CURRENT = THIRD
TUNINGS = {each.name: each for each in (FIRST, SECOND, THIRD)}
_BY_FORMAT = {1: FIRST, 2: SECOND}  # Those recordings name none.


def tuning_of(start: Start | None) -> Tuning:
    """That of a recording. Another program's gets today's."""
    if not start:
        return CURRENT
    if start.tuning is None:
        return _BY_FORMAT.get(start.format, CURRENT)
    if start.tuning not in TUNINGS:
        raise UserError(
            f"This recording was decoded by a newer bci-app ({start.tuning}). Update to replay it."
        )
    return TUNINGS[start.tuning]
