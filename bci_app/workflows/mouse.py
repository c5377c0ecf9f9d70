"""A whole run of the mouse, on the desktop or in the practice field."""

from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from acquisition.errors import UserError
from bci_app.decoding.model import Model
from bci_app.runtime.outcome import Outcome
from bci_app.tasks.mouse.pointer import DrawnPointer
from bci_app.tasks.mouse.practice import Course
from bci_app.workflows.live.connection import Connection
from bci_app.workflows.live.interfaces import Display, connect
from bci_app.workflows.live.models import choose_model, misfits
from bci_app.workflows.live.sessions import Setup, check_unused, live_session
from bci_app.workflows.live.task_builders import mouse_task
from bci_app.workflows.spell.run import run_speller
from stimulus.ring import Point


def run_mouse(
    setup: Setup,
    display: Display,
    model_path: Path | None = None,
    goals: list[Point] | None = None,
    desktop: bool = True,
    seconds: float | None = None,
    check: bool = False,
) -> Outcome:
    """The person can go to the speller and come back; the outcome is that of their last turn at the mouse."""
    setup = replace(setup, source=replace(setup.source, seed=setup.source.seed + 1))
    model, warnings = choose_model(model_path, setup.profile, "mouse", setup.source.simulated)
    check_unused(setup.record)
    if desktop:
        with display.outputs.pointer():
            pass  # Where the system forbids it, that is said before the headset is touched.
    with connect(display, setup.source) as connection:
        if check:
            display.check(connection, before="pointing")
        display.warn_of_flashing(setup.profile)
        while True:
            outcome, wants_speller = point(
                setup, display, connection, model, goals, desktop, seconds, warnings
            )
            if not wants_speller:
                return outcome
            setup, warnings = replace(setup, record=None), []
            typing = setup.settings.model_copy(
                update={"output": setup.settings.output.model_copy(update={"type": True})}
            )
            display.arrange(typing)
            try:
                if not run_speller(replace(setup, settings=typing), display, mouse_connection=connection)[
                    0
                ].finished:
                    return outcome
            except UserError as error:
                warnings = [str(error)]


def point(
    setup: Setup,
    display: Display,
    connection: Connection,
    model: Model,
    goals: list[Point] | None,
    desktop: bool = False,
    seconds: float | None = None,
    warnings: list[str] | None = None,
) -> tuple[Outcome, bool]:
    """One turn at the mouse, and whether it ended with a wish for the speller."""
    with ExitStack() as stack:
        pointer = stack.enter_context(display.outputs.pointer()) if desktop else DrawnPointer()
        if desktop:
            display.arrange(setup.settings, overlay=True)
        course, simulated = Course(goals) if goals else None, setup.source.simulated
        task = mouse_task(setup.settings, model, pointer, course, setup.source.seed if simulated else None)
        session = live_session(setup, connection, "mouse", task, model, "mouse")
        session.time_limit = seconds
        for warning in [
            *misfits(model, "mouse", task.timing, connection.source.info.simulated),
            *(warnings or ()),
        ]:
            session.warn(warning)
        outcome = display.run(session)
    if course:
        outcome.goals, outcome.reached = course.total, course.reached
    return outcome, task.wants_speller
