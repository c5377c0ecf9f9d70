"""Starts a sitting at the speller or the mouse."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from acquisition.errors import UserError
from bci_app.config.languages import load_language
from bci_app.config.settings import Tables
from bci_app.decoding.model import Model
from bci_app.output.permission import ask_for_control
from bci_app.runtime.outcome import Outcome
from bci_app.tasks.follower import FOLLOWING, Follower
from bci_app.tasks.mouse.practice import Course
from bci_app.tasks.paradigms import pointing_paradigms, speller_task, typing_paradigm
from bci_app.tasks.sitting.machine import Input, Machine, State
from bci_app.tasks.speller import paradigm as speller
from bci_app.workflows.first_day import calibrate_first, is_first_day
from bci_app.workflows.live.interfaces import Display, connect
from bci_app.workflows.live.models import Chosen, choose_model, misfits
from bci_app.workflows.live.sessions import Setup, check_unused, live_session
from bci_app.workflows.live.sitting import Sitting
from bci_app.workflows.mouse import practise
from bci_app.workflows.spell.run import SpellerTurns
from bci_app.workflows.use import Use
from stimulus.ring import GOAL_SIZE, Point

SIMULATED_TEXT = "HELLO"
# Whoever points can aim their eyes, so Talk leads to the grid of cells.
FOR_POINTING: Tables = {"output": {"type": False}, "speller": {"paradigm": speller.PARADIGM.name}}


def run_start(
    setup: Setup,
    display: Display,
    resume: bool = False,
    seconds: float | None = None,
    model_path: Path | None = None,
) -> Outcome:
    """With `resume`, nothing waits for a carer, and the person is back where they were.

    A person who has no model yet is calibrated first, and goes straight on.
    """
    goal = _goal(setup, None, seconds, resume)
    first_day = model_path is None and is_first_day(setup)
    chosen = None if first_day else choose_model(model_path, setup, setup.settings.spelling)
    if chosen and setup.source.markers:
        return _follow(setup, display, chosen.model, seconds, chosen.warnings)[0]
    with _sit(setup, display, _typing_machine(setup, goal), seconds) as sitting:
        try:
            if chosen:
                _get_ready(sitting, "" if resume else "spelling")
            else:
                chosen = calibrate_first(sitting, check=not resume)
            _type(sitting, chosen, goal, resume)
        except UserError as error:
            # The carer may have left by now.
            if sitting.has_begun and seconds is None:
                display.summon_carer(str(error))
            raise
    return sitting.outcome


def run_speller(
    setup: Setup,
    display: Display,
    model_path: Path | None = None,
    goal: str | None = None,
    seconds: float | None = None,
    resume: bool = False,
) -> tuple[Outcome, Model]:
    """How it went, and the model with what it has learnt."""
    goal = _goal(setup, goal, seconds, resume)
    chosen = choose_model(model_path, setup, setup.settings.spelling)
    if setup.source.markers:
        return _follow(setup, display, chosen.model, seconds, chosen.warnings)
    with _sit(setup, display, _typing_machine(setup, goal), seconds) as sitting:
        _get_ready(sitting)
        _type(sitting, chosen, goal, resume)
    return sitting.outcome, sitting.models.get(setup.settings.spelling)


def run_mouse(
    setup: Setup,
    display: Display,
    model_path: Path | None = None,
    goals: list[Point] | None = None,
    desktop: bool = True,
    seconds: float | None = None,
    check: bool = False,
) -> Outcome:
    paradigm = pointing_paradigms(setup.settings)[0].calibrated_as.name
    chosen = choose_model(model_path, setup, paradigm)
    if desktop:
        display.wait_for(lambda: ask_for_control(wait=True))
        with display.outputs.pointer():
            pass  # Where the system forbids it, that is said before the headset is touched.
    free = desktop and not goals
    can_talk = free and (paradigm == setup.settings.spelling or not is_first_day(setup))
    machine = Machine(State.POINTING, None if goals else setup.settings.rest.after_s, can_talk)
    with _sit(setup, display, machine, seconds) as sitting:
        _get_ready(sitting, "pointing" if check else "")
        sitting.models.adopt(paradigm, chosen)
        if free:
            Use(sitting).run()
        else:
            practise(sitting, Course(goals, GOAL_SIZE) if goals else None, desktop)
    return sitting.outcome


def _goal(setup: Setup, goal: str | None, seconds: float | None, resume: bool) -> str | None:
    """The text to copy, if there is one. The simulator needs one to come to an end."""
    if setup.source.simulated and goal is None and seconds is None and not resume:
        goal = SIMULATED_TEXT
    # A layout or a text that won't do is refused before the headset is touched.
    speller_task(setup.settings, goal)
    return goal


def _typing_machine(setup: Setup, goal: str | None) -> Machine:
    settings = setup.settings
    elsewhere = settings.output.type and typing_paradigm(settings).design.by_gaze
    first = State.ELSEWHERE if elsewhere else State.TALKING
    return Machine(first, settings.rest.after_s if goal is None else None)


@contextmanager
def _sit(setup: Setup, display: Display, machine: Machine, seconds: float | None) -> Iterator[Sitting]:
    # Another seed than in calibration, or the simulator would repeat the very noise that was trained on.
    setup = replace(setup, source=replace(setup.source, seed=setup.source.seed + 1))
    check_unused(setup.record)
    with (
        connect(display, setup.source) as connection,
        Sitting(setup, display, connection, machine, seconds) as sitting,
    ):
        yield sitting


def _get_ready(sitting: Sitting, check_before: str = "") -> None:
    """The electrodes are checked if the task that follows is named."""
    with sitting.waiting():
        if check_before:
            sitting.display.check(sitting.connection, before=check_before)
        sitting.display.warn_of_flashing(sitting.setup.profile)


def _type(sitting: Sitting, chosen: Chosen, goal: str | None, resume: bool) -> None:
    if goal is None:
        sitting.models.adopt(sitting.setup.settings.spelling, chosen)
        Use(sitting, resume).run()
    else:
        # What an exercise teaches is not kept.
        sitting.models.adopt(sitting.setup.settings.spelling, replace(chosen, history=None))
        sitting.machine.take(Input.READY)
        SpellerTurns(sitting, None, goal).take()


def _follow(
    setup: Setup, display: Display, model: Model, seconds: float | None, warnings: list[str]
) -> tuple[Outcome, Model]:
    check_unused(setup.record)
    with connect(display, setup.source) as connection:
        display.warn_of_flashing(setup.profile)
        language = load_language(setup.settings.language.name)
        follower = Follower(FOLLOWING, language=language)
        session = live_session(setup, connection, "speller", follower, model)
        session.time_limit = seconds
        for warning in (
            *warnings,
            *misfits(model, setup.settings.spelling, None, connection.source.info.simulated),
        ):
            session.warn(warning)
        outcome = display.run(session)
    assert session.decoder and session.decoder.model
    return outcome, session.decoder.model
