"""A turn at the mouse, on the desktop or in the practice field."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from acquisition.errors import UserError
from bci_app.config.reactions import load_reaction, save_reaction
from bci_app.decoding.model import Model
from bci_app.decoding.online.reaction import Reaction
from bci_app.tasks.base import FlashingTask
from bci_app.tasks.mouse.pointer import DrawnPointer
from bci_app.tasks.mouse.practice import REACTION, Course
from bci_app.tasks.speller.adjustments import Adjustments
from bci_app.workflows.live.models import misfits
from bci_app.workflows.live.sitting import Sitting
from bci_app.workflows.live.task_builders import grid_task, mouse_task
from stimulus.ring import GOAL_SIZE, Point

MODEL_FOR = {"ring": "mouse", "grid": "speller"}
"""The paradigm whose model each way of pointing needs."""
OTHER_WAY = {"ring": "grid", "grid": "ring"}


def point(
    sitting: Sitting,
    model: Model,
    goals: list[Point] | None = None,
    desktop: bool = False,
    goal_size: float = GOAL_SIZE,
    reaction: float = REACTION,
    way: str | None = None,
    adjustments: Adjustments | None = None,
) -> str | None:
    """Gives the item with which the person left, if they did. `reaction` is a simulated person's, in seconds.

    `way` is the ring or the grid, by default as in the settings.
    """
    setup = sitting.setup
    way = way or setup.settings.mouse.pointer
    with ExitStack() as stack:
        pointer = stack.enter_context(sitting.display.outputs.pointer()) if desktop else DrawnPointer()
        course = Course(goals, goal_size) if goals else None
        seed = setup.source.seed if setup.source.simulated else None
        task: FlashingTask
        if way == "grid":
            task = grid_task(setup.settings, pointer, course, seed, reaction, adjustments)
        else:
            known = stack.enter_context(_kept_reaction(sitting))
            task = mouse_task(setup.settings, model, pointer, course, seed, reaction, known)
        task.place = "overlay" if desktop else "own"
        # The grid's flashes are the speller's, at a pace that the person chose there.
        warnings = misfits(model, MODEL_FOR[way], task.timing if way == "ring" else None, sitting.simulated)
        sitting.run(sitting.session("mouse", task, model, warnings, grid=way == "grid"))
    if course:
        sitting.outcome.goals, sitting.outcome.reached = course.total, course.reached
    return task.request


@contextmanager
def _kept_reaction(sitting: Sitting) -> Iterator[Reaction]:
    """It is kept where what the model learns is: not for the demo, nor for a model named by its path."""
    if not sitting.keeps("mouse"):
        yield Reaction()
        return
    profile, simulated = sitting.setup.profile, sitting.simulated
    known = load_reaction(profile, simulated)
    before = known.typical
    try:
        yield known
    finally:
        try:
            if known.typical is not before:
                save_reaction(profile, simulated, known)
        except UserError as error:
            sitting.outcome.warnings.append(f"The reaction time was not saved. {error}")
