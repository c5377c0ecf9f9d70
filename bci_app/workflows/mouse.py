"""The person's turns at the mouse, on the desktop or in the practice field."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial

from acquisition.errors import UserError
from bci_app.config.clicks import load_clicks, save_clicks
from bci_app.config.reactions import load_reaction, save_reaction
from bci_app.decoding.online.reaction import Reaction
from bci_app.output.permission import picture_obstacle
from bci_app.runtime.session import Listener
from bci_app.simulator.gaze import REACTION, watchers_for
from bci_app.tasks.cells import cell_of
from bci_app.tasks.mouse.places import REMEMBERED
from bci_app.tasks.mouse.pointer import DrawnPointer
from bci_app.tasks.mouse.practice import Course
from bci_app.tasks.mouse.task import Desk
from bci_app.tasks.paradigm import PointingParadigm, PointingRun
from bci_app.tasks.paradigms import pointing_paradigms
from bci_app.tasks.sitting.machine import Input
from bci_app.tasks.speller.adjustments import Adjustments
from bci_app.workflows.live.models import misfits, model_kind
from bci_app.workflows.live.sitting import Sitting, Turn
from stimulus.ring import Point


class Pointing:
    """By the ring or the grid, at first as in the settings.

    A `course` makes it an exercise, in which a simulated person takes `reaction` seconds to react.
    """

    def __init__(
        self,
        sitting: Sitting,
        course: Course | None = None,
        desktop: bool = True,
        reaction: float = REACTION,
    ) -> None:
        self._sitting = sitting
        self._course = course
        self._desktop = desktop
        self._reaction = reaction
        self._ways = deque(pointing_paradigms(sitting.setup.settings))  # the one in use first
        self._switched = False

    def prepare(self) -> None:
        """Without the model or the picture that it needs, the person points the other way.

        Only a switch that worked is kept.
        """
        sitting = self._sitting
        switched = self._switched
        self._switched = False
        with sitting.display.outputs.pointer():
            pass  # Where the system forbids it, this raises.
        wanted = self._ways[0]
        try:
            self._check(wanted)
        except UserError as error:
            self._check(self._ways[1])
            self._ways.rotate(-1)
            never_calibrated = wanted.calibration and not sitting.setup.profile.models(
                model_kind(wanted.name, sitting.setup.source.simulated)
            )
            sitting.warnings.append(sitting.language.say("no_mouse") if never_calibrated else str(error))
            return
        if switched:
            sitting.remember("mouse", "pointer", wanted.way)

    def _check(self, way: PointingParadigm) -> None:
        self._sitting.models.get(way.calibrated_as.name)
        if way.magnifies and (obstacle := picture_obstacle()):
            raise UserError(obstacle)

    def take(
        self,
        adjustments: Adjustments | None = None,
        listeners: Sequence[Listener] = (),
        on_scene: Sequence[Callable[[], None]] = (),
    ) -> bool:
        """One turn. True if the sitting goes on."""
        sitting = self._sitting
        paradigm = self._ways[0]
        owner = paradigm.calibrated_as.name
        model = sitting.models.get(owner)
        with ExitStack() as stack:
            pointer = (
                stack.enter_context(sitting.display.outputs.pointer()) if self._desktop else DrawnPointer()
            )
            desk = Desk(pointer, self._course)
            if self._desktop:
                desk = replace(desk, place="overlay", clicks=stack.enter_context(_kept_clicks(sitting)))
            run = PointingRun(
                desk,
                sitting.seed,
                watchers_for(self._course, sitting.seed, self._reaction),
                stack.enter_context(_kept_reaction(sitting, owner)),
                adjustments,
                model.header.interval if model.header.paradigm == paradigm.name else None,
            )
            task = paradigm.mouse(sitting.setup.settings, run)
            # Borrowed flashes go at a pace that the person chose elsewhere, which is no misfit.
            timing = task.timing if paradigm.calibration else None
            warnings = misfits(model, owner, timing, sitting.simulated)
            goes_on = sitting.take(Turn("mouse", task, paradigm, warnings, listeners, on_scene))
        if task.last_selected and cell_of(task.last_selected).request is Input.POINT:
            self._ways.rotate(-1)
            self._switched = True
        return goes_on


def practise(
    sitting: Sitting, course: Course | None, desktop: bool = False, reaction: float = REACTION
) -> None:
    """One turn, which leads nowhere else."""
    sitting.machine.take(Input.READY)
    Pointing(sitting, course=course, desktop=desktop, reaction=reaction).take()
    if course:
        sitting.outcome.goals = course.total
        sitting.outcome.reached = course.reached


@contextmanager
def _kept_clicks(sitting: Sitting) -> Iterator[deque[Point]]:
    """The simulated participant's are nobody's."""
    store = sitting.store
    before = [] if sitting.simulated else load_clicks(store)
    clicks = deque(before, maxlen=REMEMBERED)
    try:
        yield clicks
    finally:
        if list(clicks) != before and not sitting.simulated:
            store.later(
                "clicks", partial(save_clicks, store, list(clicks)), "The clicks are not being saved."
            )


@contextmanager
def _kept_reaction(sitting: Sitting, owner: str) -> Iterator[Reaction]:
    """It is kept where what the model learns is: not for the demo, nor for a model named by its path."""
    if not sitting.models.keeps(owner):
        yield Reaction()
        return
    profile = sitting.setup.profile
    simulated = sitting.simulated
    known = load_reaction(profile, simulated)
    before = known.typical
    try:
        yield known
    finally:
        if known.typical is not before:
            save = partial(save_reaction, profile, simulated, known)
            sitting.store.later("reaction", save, "The reaction time is not being saved.")
