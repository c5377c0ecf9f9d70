"""Which model a live run uses, and where it may not suit the run."""

from pathlib import Path

from acquisition.errors import UserError
from bci_app.config.profiles import Profile, profiles
from bci_app.decoding.model import Model, load_model
from bci_app.tasks.presentation import Timing

TIMING_TOLERANCE = 0.25


def model_kind(paradigm: str, simulated: bool) -> str:
    """Names a model in the person's folder. A trial with the simulator must not replace their real one."""
    return f"simulated-{paradigm}" if simulated else paradigm


def choose_model(
    path: Path | None, profile: Profile, paradigm: str, simulated: bool
) -> tuple[Model, list[str]]:
    """With a warning for each later model of the person's that was passed over as damaged."""
    kind = model_kind(paradigm, simulated)
    damaged: list[str] = []
    for each in [path] if path else profile.models(kind):
        try:
            return load_model(each), [f"Using an earlier calibration. {fault}" for fault in damaged]
        except UserError as error:
            damaged.append(str(error))
    if damaged:
        raise UserError(damaged[0])
    if others := [each.name for each in profiles() if each.latest_model(kind)]:
        raise UserError(
            f"There is no {paradigm} model for '{profile.name}'. Choose with --user: {', '.join(others)}."
        )
    raise UserError(
        f"There is no {paradigm} model for '{profile.name}' yet. Run `bci calibrate` first, or give --model."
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
