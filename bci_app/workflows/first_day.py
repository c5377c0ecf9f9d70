"""Calibrates a person who is started before they have a model."""

from dataclasses import replace

from bci_app.decoding.training.verdict import Verdict, judge
from bci_app.workflows.calibrate import NoModel, run_calibration
from bci_app.workflows.live.interfaces import Display
from bci_app.workflows.live.models import model_kind
from bci_app.workflows.live.sessions import Setup, check_unused


class NoResponse(NoModel):
    def __init__(self, verdict: Verdict) -> None:
        super().__init__(f"{verdict.summary} {verdict.advice}")
        self.verdict = verdict


def is_first_day(setup: Setup) -> bool:
    return not setup.profile.models(model_kind(setup.settings.spelling, setup.source.simulated))


def calibrate_first(setup: Setup, display: Display, check: bool) -> list[str]:
    """Gives its warnings. `setup.record` is left for the typing that follows."""
    check_unused(setup.record)
    done = run_calibration(
        replace(setup, record=None), display, check=check, paradigm=setup.settings.spelling, alone=True
    )
    if not done.path:
        raise NoResponse(judge(done.model.header))
    return done.outcome.warnings
