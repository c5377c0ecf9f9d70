"""Runs the steps that a participant has left. Each is an ordinary calibration or exercise."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import partial
from pathlib import Path

from acquisition.errors import UserError
from acquisition.events import Ending, Study
from acquisition.files.read import read_recording
from bci_app.config.languages import load_language
from bci_app.config.protocol import LOCAL_TABLES, Protocol
from bci_app.config.settings import Settings
from bci_app.decoding.training.recipe import Recipe
from bci_app.decoding.training.train import Progress, train
from bci_app.runtime.outcome import Outcome
from bci_app.tasks.paradigms import model_owner
from bci_app.workflows.calibrate import run_calibration
from bci_app.workflows.live.interfaces import Display, connect
from bci_app.workflows.live.sessions import Setup
from bci_app.workflows.start import run_speller
from bci_app.workflows.study.folder import StudyFolder
from bci_app.workflows.study.plan import Step, steps_for

OpenDisplay = Callable[[Settings], AbstractContextManager[Display]]


def run_study(
    protocol: Protocol, folder: StudyFolder, setup: Setup, open_display: OpenDisplay, check: bool
) -> Iterator[tuple[Step, Outcome]]:
    """Gives each step as it ends, and goes no further once one is stopped. That one is run afresh next time.

    Each has a display of its own, since the look of the flashes may be the very condition.
    """
    left = [
        step
        for step in steps_for(protocol, folder.participant.number)
        if not folder.recording_of(step.number)
    ]
    for step in left:
        own = _setup_for(step, protocol, folder, setup)
        first = step is left[0]
        with open_display(own.settings) as display:
            if not first and own.source.speed == 1:
                display.take_break(protocol.break_s)
            outcome = _run_step(step, folder, own, display, check and first)
        if outcome.ending is not Ending.STOPPED:
            if not outcome.recording:
                raise UserError(f"'{step.name}' was not recorded. Free some space, and run this again.")
            folder.note_done(step.number, outcome.recording)
        yield step, outcome
        if outcome.ending is Ending.STOPPED:
            return


def _setup_for(step: Step, protocol: Protocol, folder: StudyFolder, setup: Setup) -> Setup:
    local = {table: getattr(setup.settings, table) for table in LOCAL_TABLES}
    local["output"] = setup.settings.output.model_copy(update={"type": False})
    participant = folder.participant
    seed = zlib.crc32(f"{participant.seed} {participant.number} {step.number}".encode()) % 10**6
    # A stand-in is calibrated on one half of its person's recording, and spells on the other.
    source = replace(setup.source, seed=seed, half=1 if step.condition else 0)
    return replace(
        setup,
        source=source,
        settings=step.settings.model_copy(update=local),
        record=folder.new_recording(step.number, step.name),
        study=Study(protocol.name, folder.person, step.name, step.number),
    )


def _run_step(step: Step, folder: StudyFolder, setup: Setup, display: Display, check: bool) -> Outcome:
    assert setup.record
    model = setup.record.with_suffix(".npz")
    if not step.condition:
        return run_calibration(
            setup, display, model, check, model_owner(setup.settings.spelling).name
        ).outcome
    calibration = folder.recording_of(step.calibration)
    assert calibration
    learning = load_language(setup.settings.language.name).say("learning")
    display.compute(learning, partial(_train, calibration, setup.settings.decoder, model))
    if check:
        with connect(display, setup.source) as connection:
            display.check(connection, before="spelling")
    return run_speller(setup, display, model, step.condition.text, step.condition.seconds)[0]


def _train(calibration: Path, recipe: Recipe, path: Path, progress: Progress) -> Path:
    train([read_recording(calibration)], recipe, progress).save(path)
    return path
