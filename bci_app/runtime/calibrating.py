"""A whole calibration: check the electrodes, record, train, and keep the model."""

from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

from acquisition.errors import UserError
from bci_app.decoding.model import Model, check_replaceable
from bci_app.decoding.verdict import judge
from bci_app.runtime.advisor import RecordingAdvisor
from bci_app.runtime.front import Front
from bci_app.runtime.models import model_kind
from bci_app.runtime.outcome import Outcome
from bci_app.runtime.runs import Setup, check_unused, live_session
from bci_app.runtime.task_builders import CALIBRATIONS


@dataclass(frozen=True)
class Calibrated:
    """`path` is None if the model was not kept."""

    outcome: Outcome
    model: Model
    path: Path | None


def run_calibration(
    setup: Setup, front: Front, path: Path | None = None, check: bool = True, paradigm: str = "speller"
) -> Calibrated:
    task = CALIBRATIONS[paradigm](setup.settings, setup.source.seed if setup.source.simulated else None)
    check_unused(setup.record)
    if path:
        check_replaceable(path)
    with front.connect(setup.source) as rig, ExitStack() as stack:
        if check and (signal := front.check(rig, before="calibration")).hopeless:
            raise UserError(
                " ".join(["No electrode gives EEG, so there is nothing to calibrate on.", *signal.advice])
            )
        front.warn_of_flashing(setup.profile)
        session = live_session(setup, rig, "calibration", task, paradigm=paradigm)
        if setup.settings.calibration.text is None and session.outcome.recording:
            advisor = RecordingAdvisor(
                session.outcome.recording, setup.settings.decoder, setup.source.speed != 1
            )
            task.advisor = stack.enter_context(closing(advisor))
        outcome = front.run(session)
    if not outcome.finished or not outcome.recording:
        raise UserError(
            f"The calibration was stopped, so no model was made. What was recorded is in {outcome.recording}; "
            "`bci train` can use it."
        )
    model = front.train([outcome.recording], setup.settings.decoder)
    # A calibration that found nothing must not take the place of the person's working model.
    if not path and model.header.figures.response:
        path = setup.profile.new_model(model_kind(paradigm, setup.source.simulated))
    if path:
        model.save(path)
    verdict = judge(model.header)
    front.tell(f"{verdict.summary}\n\n{verdict.advice}")
    return Calibrated(outcome, model, path)
