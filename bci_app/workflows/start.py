"""Starts a sitting at the speller or the mouse."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from bci_app.decoding.model import Model
from bci_app.runtime.outcome import Outcome
from bci_app.tasks.follower import Follower
from bci_app.workflows.first_day import calibrate_first, is_first_day
from bci_app.workflows.live.interfaces import Display, connect
from bci_app.workflows.live.models import choose_model, misfits
from bci_app.workflows.live.sessions import Setup, check_unused, live_session
from bci_app.workflows.live.sitting import Sitting
from bci_app.workflows.live.task_builders import speller_task
from bci_app.workflows.modes import Modes
from bci_app.workflows.mouse import MODEL_FOR, point
from bci_app.workflows.spell.run import SpellerTurns
from stimulus.ring import Point

SIMULATED_TEXT = "HELLO"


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
    check, warnings = not resume, []
    if model_path is None and is_first_day(setup):
        check, warnings = False, calibrate_first(setup, display, check)
    outcome, _ = run_speller(setup, display, model_path, None, seconds, check, resume)
    outcome.warnings += [each for each in warnings if each not in outcome.warnings]
    return outcome


def run_speller(
    setup: Setup,
    display: Display,
    model_path: Path | None = None,
    goal: str | None = None,
    seconds: float | None = None,
    check: bool = False,
    resume: bool = False,
) -> tuple[Outcome, Model]:
    """How it went, and the model with what it has learnt. With `check`, the electrodes are checked first."""
    if setup.source.simulated and goal is None and seconds is None and not resume:
        goal = SIMULATED_TEXT
    # A layout or a text that won't do is refused before the headset is touched.
    speller_task(setup.settings, goal)
    chosen = choose_model(model_path, setup, setup.settings.spelling)
    model, warnings = chosen.model, chosen.warnings
    if setup.source.markers:
        return _follow(setup, display, model, seconds, warnings)
    with _sit(setup, display, "spelling" * check, seconds, warnings) as sitting:
        if goal is None:
            sitting.adopt("speller", chosen)
            modes = Modes(sitting)
            speller = modes.speller(resume)
            modes.run(None if resume else "elsewhere" if setup.settings.output.type else "talk")
        else:
            speller = SpellerTurns(sitting, model, None, goal)
            speller.take(setup.settings.output.type)
    return sitting.outcome, speller.model


def run_mouse(
    setup: Setup,
    display: Display,
    model_path: Path | None = None,
    goals: list[Point] | None = None,
    desktop: bool = True,
    seconds: float | None = None,
    check: bool = False,
) -> Outcome:
    paradigm = MODEL_FOR[setup.settings.mouse.pointer]
    chosen = choose_model(model_path, setup, paradigm)
    if desktop:
        with display.outputs.pointer():
            pass  # Where the system forbids it, that is said before the headset is touched.
    with _sit(setup, display, "pointing" * check, seconds, chosen.warnings) as sitting:
        sitting.adopt(paradigm, chosen)
        if goals or not desktop:
            point(sitting, chosen.model, goals, desktop)
        else:
            Modes(sitting).run("mouse")
    return sitting.outcome


@contextmanager
def _sit(
    setup: Setup, display: Display, check: str, seconds: float | None, warnings: list[str]
) -> Iterator[Sitting]:
    # Another seed than in calibration, or the simulator would repeat the very noise that was trained on.
    setup = replace(setup, source=replace(setup.source, seed=setup.source.seed + 1))
    check_unused(setup.record)
    with connect(display, setup.source) as connection:
        if check:
            display.check(connection, before=check)
        display.warn_of_flashing(setup.profile)
        with Sitting(setup, display, connection, seconds) as sitting:
            sitting.warnings += warnings
            yield sitting


def _follow(
    setup: Setup, display: Display, model: Model, seconds: float | None, warnings: list[str]
) -> tuple[Outcome, Model]:
    check_unused(setup.record)
    with connect(display, setup.source) as connection:
        display.warn_of_flashing(setup.profile)
        session = live_session(
            setup, connection, "speller", Follower("Following another program's flashes."), model
        )
        session.time_limit = seconds
        for warning in (
            *warnings,
            *misfits(model, setup.settings.spelling, None, connection.source.info.simulated),
        ):
            session.warn(warning)
        outcome = display.run(session)
    assert session.decoder and session.decoder.model
    return outcome, session.decoder.model
