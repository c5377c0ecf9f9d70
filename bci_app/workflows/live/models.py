"""Which model a live run uses, and where it may not suit the run."""

from dataclasses import dataclass
from pathlib import Path

from acquisition.errors import UserError
from bci_app.config.learnt import History
from bci_app.config.profiles import Profile, profiles
from bci_app.decoding.model import Model, load_model
from bci_app.tasks.presentation import Timing
from bci_app.workflows.live.sessions import Setup

TIMING_TOLERANCE = 0.25


def model_kind(paradigm: str, simulated: bool) -> str:
    """Names a model in the person's folder. A trial with the simulator must not replace their real one."""
    return f"simulated-{paradigm}" if simulated else paradigm


@dataclass(frozen=True)
class Chosen:
    """A model that was named by its path has no `history`, and what it learns is not kept."""

    model: Model
    warnings: list[str]
    history: History | None = None


def choose_model(path: Path | None, setup: Setup, paradigm: str) -> Chosen:
    """The one at `path`, or else the person's own with all that it has learnt, faded by the days since."""
    if path:
        return Chosen(load_model(path), [])
    history, warnings = history_of(setup.profile, paradigm, setup.source.simulated)
    model, day, damaged = history.load()
    if model.can_learn and setup.settings.learning.enabled:
        model = model.faded(max((setup.today() - day).days, 0))
    return Chosen(model, warnings + damaged, history)


def history_of(profile: Profile, paradigm: str, simulated: bool) -> tuple[History, list[str]]:
    """That of the latest calibration, with a warning for each later one that was passed over as damaged."""
    kind = model_kind(paradigm, simulated)
    damaged: list[str] = []
    for each in profile.models(kind):
        try:
            load_model(each)
            return History(profile, kind, each), [
                f"Using an earlier calibration. {fault}" for fault in damaged
            ]
        except UserError as error:
            damaged.append(str(error))
    if damaged:
        raise UserError(damaged[0])
    if others := [each.name for each in profiles() if each.latest_model(kind)]:
        raise UserError(
            f"There is no {paradigm} model for '{profile.name}'. Choose with --user: {', '.join(others)}."
        )
    raise UserError(
        f"There is no {paradigm} model for '{profile.name}' yet. "
        f"Run `bci calibrate --paradigm {paradigm}` first, or give --model."
    )


def misfits(model: Model, paradigm: str, timing: Timing | None, simulated: bool) -> list[str]:
    header, found = model.header, []
    if not header.figures.response:
        found.append("This model's calibration found no response, so it will select little. Calibrate again.")
    if header.simulated and not simulated:
        found.append("This model was trained on a simulated participant. It won't fit a real person.")
    if header.paradigm not in (paradigm, "unknown"):
        found.append(
            f"This model was calibrated for the {header.paradigm}, and may do worse with the {paradigm}."
        )
    if timing and abs(timing.interval / header.interval - 1) > TIMING_TOLERANCE:
        found.append(
            f"This model was calibrated with a flash every {1000 * header.interval:.0f} ms, and may do worse "
            f"with one every {1000 * timing.interval:.0f} ms."
        )
    return found
