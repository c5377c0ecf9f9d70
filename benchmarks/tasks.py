"""The paradigms' tasks, made without a sitting."""

from bci_app.config.settings import Settings
from bci_app.decoding.online.reaction import Reaction
from bci_app.simulator.gaze import REACTION, watchers_for
from bci_app.tasks.base import FlashingTask
from bci_app.tasks.grid import paradigm as grid
from bci_app.tasks.mouse.pointer import Pointer
from bci_app.tasks.mouse.practice import Course
from bci_app.tasks.mouse.task import Desk
from bci_app.tasks.paradigm import FlashingParadigm, PointingRun
from bci_app.tasks.paradigms import paradigms
from bci_app.tasks.ring import paradigm as ring

CALIBRATIONS = {each.name: each.calibration for each in paradigms(FlashingParadigm) if each.calibration}


def mouse_task(
    settings: Settings,
    pointer: Pointer,
    course: Course | None,
    seed: int | None = None,
    reaction: float = REACTION,
    known: Reaction | None = None,
) -> FlashingTask:
    """With a seed, the simulated person aims at the course's goals, and takes `reaction` seconds to react.

    The ring is never told that. It goes by what is `known` of the person, and adds to it.
    """
    run = PointingRun(Desk(pointer, course), seed, watchers_for(course, seed, reaction), known)
    return ring.PARADIGM.mouse(settings, run)


def grid_task(
    settings: Settings,
    pointer: Pointer,
    course: Course | None,
    seed: int | None = None,
    reaction: float = REACTION,
) -> FlashingTask:
    return grid.PARADIGM.mouse(
        settings, PointingRun(Desk(pointer, course), seed, watchers_for(course, seed, reaction))
    )
