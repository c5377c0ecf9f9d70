"""What the home window offers for yes or no. Each gives the words to show afterwards."""

from contextlib import closing

from acquisition.errors import UserError
from bci_app.config.languages import load_language
from bci_app.config.profiles import Profile
from bci_app.decoding.training.verdict import Verdict
from bci_app.tasks.yes_no.paradigm import PARADIGM
from bci_app.ui.home.actions import model_of, setup_for, verdict_on
from bci_app.ui.windows import Windows
from bci_app.workflows.live.sessions import Setup
from bci_app.workflows.yes_no.run import calibrate_by_ear, run_check, run_questions
from bci_app.workflows.yes_no.trust import describe_check

OWN_WINDOW = {"output": {"type": False}}


def calibrate(profile: Profile) -> Verdict:
    setup = setup_for(profile, OWN_WINDOW)
    with closing(Windows(setup.settings)) as display:
        return verdict_on(setup, calibrate_by_ear(setup, display))


def check(profile: Profile) -> str:
    setup = _calibrated(profile)
    with closing(Windows(setup.settings)) as display:
        outcome, found = run_check(setup, display, check=True)
    return (
        describe_check(found, load_language(setup.settings.language.name)) if found else outcome.warnings[-1]
    )


def ask(profile: Profile) -> str:
    setup = _calibrated(profile)
    with closing(Windows(setup.settings)) as display:
        outcome = run_questions(setup, display, check=True)
    answered = f"{len(outcome.text)} of {len(outcome.decisions)} questions were answered."
    return "\n".join([answered, *outcome.warnings[:2]])


def _calibrated(profile: Profile) -> Setup:
    setup = setup_for(profile, OWN_WINDOW)
    if not model_of(setup, PARADIGM.name):
        raise UserError("Yes or no has a calibration of its own. Choose Calibrate by ear first.")
    return setup
