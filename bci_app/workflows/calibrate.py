"""A whole calibration: check the electrodes, record, train, keep the model, and report."""

import logging
import math
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.read import read_recording
from bci_app.config.languages import load_language
from bci_app.decoding.model import Model, check_replaceable
from bci_app.decoding.training.recipe import Recipe
from bci_app.decoding.training.train import Progress, run_training
from bci_app.decoding.training.verdict import judge
from bci_app.report.files import save_page, unused_beside
from bci_app.runtime.outcome import Outcome
from bci_app.tasks.rest import WithRest
from bci_app.workflows.advisor import advised
from bci_app.workflows.live.bell import Bell
from bci_app.workflows.live.connection import Connection
from bci_app.workflows.live.interfaces import Display, connect
from bci_app.workflows.live.models import choose_model, model_kind
from bci_app.workflows.live.sessions import Setup, check_unused, live_session
from bci_app.workflows.live.task_builders import CALIBRATIONS
from bci_app.workflows.replacing import works

TRAINING = "Learning the response"


class NoModel(UserError):
    """A whole calibration gave no model. The same again would flash for minutes more, to the same end."""


@dataclass(frozen=True)
class Calibrated:
    """`path` is None if the model was not kept, and `report` if it could not be written."""

    outcome: Outcome
    model: Model
    path: Path | None
    report: Path | None


def run_calibration(
    setup: Setup,
    display: Display,
    path: Path | None = None,
    check: bool = True,
    paradigm: str = "speller",
    alone: bool = False,
) -> Calibrated:
    """For a person who may have been left `alone`, a fault that lasts rings the bell."""
    settings = setup.settings
    task = CALIBRATIONS[paradigm](settings, setup.source.seed if setup.source.simulated else None)
    task.language = load_language(settings.language.name)
    whole = WithRest(task, math.inf, settings.call.after_s) if alone else task
    check_unused(setup.record)
    if path:
        check_replaceable(path)
    with connect(display, setup.source) as connection:
        if check:
            check_electrodes(display, connection)
        display.warn_of_flashing(setup.profile)
        session = live_session(setup, connection, "calibration", whole, paradigm=paradigm)
        with (
            advised(task, session.outcome.recording, settings, setup.source.speed != 1),
            closing(Bell(display.outputs, settings, session.warn, setup.profile.name)) as bell,
        ):
            session.listeners.append(bell)
            outcome = display.run(session)
    return keep_model(setup, display, outcome, path, paradigm)


def check_electrodes(display: Display, connection: Connection) -> None:
    if (signal := display.check(connection, before="calibration")).hopeless:
        raise UserError(
            " ".join(["No electrode gives EEG, so there is nothing to calibrate on.", *signal.advice])
        )


def keep_model(
    setup: Setup, display: Display, outcome: Outcome, path: Path | None, paradigm: str
) -> Calibrated:
    """Trains on the calibration that has just been recorded, and says how it went."""
    if not outcome.finished or not outcome.recording:
        raise UserError(
            f"The calibration was stopped, so no model was made. What was recorded is in {outcome.recording}."
        )
    kind = model_kind(paradigm, setup.source.simulated)
    target, earlier = path or setup.profile.new_model(kind), path or setup.profile.latest_model(kind)
    working = earlier is not None and works(earlier)
    # A calibration that found nothing must not take the place of the person's working model.
    keep_anyway = path is not None and not working
    report = unused_beside(outcome.recording)
    lender = _speller_model(setup) if paradigm == "mouse" else None
    work = partial(
        train_and_report,
        outcome.recording,
        setup.settings.decoder,
        target,
        keep_anyway,
        report,
        lender=lender,
    )
    try:
        model = display.compute(load_language(setup.settings.language.name).say("learning"), work)
    except UserError as error:
        raise NoModel(str(error)) from error
    if not report.exists():
        outcome.warnings.append(f"No report was written. Try `bci report` on {outcome.recording}.")
    kept, verdict = keep_anyway or model.header.figures.response, judge(model.header)
    paragraphs = [verdict.summary, verdict.advice]
    if working and not kept:
        paragraphs.append("The earlier model was kept.")
        outcome.warnings.append(
            f"The new model was not saved, and the working one at {earlier} was left as it was. "
            f"What was recorded is in {outcome.recording}."
        )
    display.tell("\n\n".join(paragraphs))
    return Calibrated(outcome, model, target if kept else None, report if report.exists() else None)


def _speller_model(setup: Setup) -> Model | None:
    try:
        return choose_model(None, setup, "speller").model
    except UserError:
        return None


def train_and_report(
    recording: Path,
    recipe: Recipe,
    path: Path | None,
    keep_anyway: bool,
    report: Path,
    progress: Progress,
    lender: Model | None = None,
) -> Model:
    """The model is saved first, so that nothing that befalls the report can cost it.

    One that found no response is saved only with `keep_anyway`.
    """
    recordings = [read_recording(recording)]
    training = run_training(recordings, recipe, lambda share: progress(0.7 * share), lender)
    if path and (keep_anyway or training.model.header.figures.response):
        training.model.save(path)
    try:
        from bci_app.report.calibration import calibration_page

        save_page(report, calibration_page(recordings, training))
    except Exception as error:
        logging.getLogger(__name__).warning("The report failed: %s", error)
    progress(1.0)
    return training.model
