"""A whole calibration: check the electrodes, record, train, keep the model, and report."""

import logging
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from acquisition.channels import match_channels
from acquisition.errors import UserError
from acquisition.events import Ending
from acquisition.files.read import read_recording
from bci_app.config.languages import load_language
from bci_app.config.settings import Settings
from bci_app.decoding.model import Model, check_replaceable
from bci_app.decoding.training.recipe import Recipe
from bci_app.decoding.training.train import Progress, run_training
from bci_app.decoding.training.verdict import judge
from bci_app.report.files import save_page, unused_beside
from bci_app.runtime.outcome import Outcome
from bci_app.tasks.follower import FOLLOWING, Follower
from bci_app.tasks.paradigm import FlashingParadigm
from bci_app.tasks.paradigms import calibration_of, find, known
from bci_app.tasks.sitting.alarm import By
from bci_app.tasks.sitting.causes import NO_RESPONSE
from bci_app.tasks.sitting.machine import Input, Machine, State
from bci_app.workflows.advisor import advising
from bci_app.workflows.live.call_listener import CallListener
from bci_app.workflows.live.connection import Connection
from bci_app.workflows.live.interfaces import Display, connect
from bci_app.workflows.live.models import choose_model, has_model, model_kind
from bci_app.workflows.live.sessions import Setup, check_unused, live_session
from bci_app.workflows.live.sitting import Sitting
from bci_app.workflows.replacing import works
from stimulus.scene import Scene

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
) -> Calibrated:
    check_unused(setup.record)
    if path:
        check_replaceable(path)
    # A layout or a text that won't do is refused before the headset is touched.
    calibration_of(paradigm)(setup.settings)
    setup.settings.decoder.check_code()
    with (
        connect(display, setup.source) as connection,
        Sitting(setup, display, connection, Machine(State.CALIBRATING, None)) as sitting,
    ):
        return calibrate(sitting, paradigm, check, path, setup.record)


def follow_calibration(
    setup: Setup, display: Display, path: Path | None, paradigm: str, seconds: float | None
) -> Calibrated:
    """On the cued flashes of another program. It ends with that program's `stop` marker, or when it is stopped.

    The electrodes aren't checked, since that program may begin at once.
    """
    check_unused(setup.record)
    if path:
        check_replaceable(path)
    setup.settings.decoder.check_code()
    with connect(display, setup.source) as connection:
        display.warn_of_flashing(setup.profile)
        follower = Follower(FOLLOWING, language=load_language(setup.settings.language.name))
        session = live_session(setup, connection, "calibration", follower, paradigm=paradigm)
        session.time_limit = seconds
        outcome = display.run(session)
    return keep_model(setup, display, replace(outcome, ending=Ending.DONE), path, paradigm)


def calibrate(
    sitting: Sitting,
    paradigm: str,
    check: bool,
    path: Path | None = None,
    record: Path | None = None,
    alone: bool = False,
) -> Calibrated:
    """The calibration goes to `record` and the model to `path`, or else both to the person's folder."""
    setup = sitting.setup
    display = sitting.display
    with sitting.waiting():
        if check:
            check_electrodes(display, sitting.connection)
        display.warn_of_flashing(setup.profile)
        if not has_model(setup.profile, paradigm, setup.source.simulated):
            display.instruct(first_scene(setup.settings, paradigm))
    sitting.machine.take(Input.UNCALIBRATED)
    outcome = _record(sitting, paradigm, record or setup.profile.new_recording("calibration"), alone)
    with sitting.waiting():
        return keep_model(setup, display, outcome, path, paradigm)


def first_scene(settings: Settings, paradigm: str) -> Scene:
    """The calibration as it will begin, standing still, with what the person is to do."""
    task = calibration_of(paradigm)(settings)
    return replace(task.advance(0.0), instruction=task.language.say(task.INSTRUCTION), progress=None)


def _record(sitting: Sitting, paradigm: str, record: Path, alone: bool) -> Outcome:
    """The person can call with an earlier model, or once this calibration has found a response.

    Until then, time rings the bell, unless a carer has asked for a given text, whose length is their affair.
    """
    setup = replace(sitting.setup, record=record)
    alarm = sitting.alarm
    # In a study everybody sees the same grid, whatever models they have.
    earlier = None if setup.study else _model_to_call_with(sitting, paradigm)
    with advising(record, setup.settings, setup.source.speed != 1, lends=not earlier) as advisor:
        listener = CallListener(
            sitting.connection.source.info, lambda: earlier or (advisor.model if advisor else None)
        )
        task = calibration_of(paradigm)(setup.settings, sitting.seed, advisor, lambda: listener.ready)
        stage = sitting.stage(task, find(paradigm, FlashingParadigm))
        session = live_session(
            setup, sitting.connection, "calibration", stage, paradigm=paradigm, markers=sitting.markers
        )
        session.sinks.append(listener)

        def hear_calls() -> None:
            if listener.ready:
                alarm.clear(NO_RESPONSE, By.MENDING)
            for decision in listener.take_decisions():
                session.report(decision)

        session.on_scene.append(hear_calls)
        if advisor or alone:
            alarm.raise_cause(NO_RESPONSE, sitting.language.say("no_response"))
        outcome = sitting.run(session)
    alarm.clear(NO_RESPONSE, By.MENDING)
    return outcome


def _model_to_call_with(sitting: Sitting, paradigm: str) -> Model | None:
    for each in (paradigm, sitting.setup.settings.spelling):
        with suppress(UserError):
            model = choose_model(None, sitting.setup, each).model
            match_channels(model.header.channels, sitting.connection.source.info.channels)
            return model
    return None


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
    target = path or setup.profile.new_model(kind)
    earlier = path or setup.profile.latest_model(kind)
    working = earlier is not None and works(earlier)
    # A calibration that found nothing must not take the place of the person's working model.
    keep_anyway = path is not None and not working
    report = unused_beside(outcome.recording)
    lender = _lent_model(setup, paradigm)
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
    kept = keep_anyway or model.header.figures.response
    verdict = judge(model.header)
    paragraphs = [verdict.summary, verdict.advice]
    if working and not kept:
        paragraphs.append("The earlier model was kept.")
        outcome.warnings.append(
            f"The new model was not saved, and the working one at {earlier} was left as it was. "
            f"What was recorded is in {outcome.recording}."
        )
    display.tell("\n\n".join(paragraphs))
    return Calibrated(outcome, model, target if kept else None, report if report.exists() else None)


def _lent_model(setup: Setup, paradigm: str) -> Model | None:
    """The person's model of another paradigm, for this one's training to draw on."""
    record = known(paradigm)
    if isinstance(record, FlashingParadigm) and record.lender and not setup.study:
        with suppress(UserError):
            return choose_model(None, setup, record.lender.name).model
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
