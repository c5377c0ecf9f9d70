"""Which model a live run uses, and where it may not suit the run."""

import timeit
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from acquisition.design import design_of
from acquisition.errors import UserError
from bci_app.config.learnt import History, checksum_of, learnt_versions
from bci_app.config.profiles import Profile, profiles
from bci_app.config.settings import Settings
from bci_app.config.store import Store
from bci_app.decoding.model import Model, load_model
from bci_app.decoding.stages.estimator import EstimatorError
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
    method = setup.settings.decoder.method
    if path:
        model = load_model(path).ready(method)
        return Chosen(model, other_decoder(model, setup.settings))
    history, warnings = history_of(setup.profile, paradigm, setup.source.simulated)
    model, day, damaged = history.load()
    if model.can_learn and setup.settings.learning.enabled:
        model = model.faded(max((setup.today() - day).days, 0))
    return Chosen(model.ready(method), warnings + damaged + other_decoder(model, setup.settings), history)


def other_decoder(model: Model, settings: Settings) -> list[str]:
    """A warning if the settings ask for another decoder than the model's. They count only in training."""
    header = model.header
    asked = settings.decoder.for_design(design_of(header)).model_dump(mode="json")
    differing = [
        key
        for key in sorted(settings.decoder.model_fields_set - {"method"})
        if header.recipe.get(key, asked[key]) != asked[key]
    ]
    if not differing:
        return []
    wanted = asked["method"] if asked["method"] != header.method else f"another {', '.join(differing)}"
    return [
        f"The settings ask for {wanted}, but the model is {header.method} as it was trained, and that is what "
        "runs. Calibrate or train with these settings to change it."
    ]


def history_of(profile: Profile, paradigm: str, simulated: bool) -> tuple[History, list[str]]:
    """That of the latest calibration that can be had, with a warning for each that is damaged."""
    kind = model_kind(paradigm, simulated)
    store = profile.store()
    damaged: list[str] = []
    for each in profile.models(kind):
        if readable := _readable(store, each, damaged):
            history = History(profile, kind, readable)
            if not damaged:
                return history, store.take_warnings()
            return _orphans(profile, kind) or history, [
                f"Using an earlier model. {fault}" for fault in damaged
            ]
    if damaged and (orphans := _orphans(profile, kind)):
        return orphans, [f"Using what was learnt from it. {damaged[0]}"]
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


def has_model(profile: Profile, paradigm: str, simulated: bool) -> bool:
    """One that can be read."""
    kind = model_kind(paradigm, simulated)
    store = profile.store()
    for each in profile.models(kind):
        with suppress(UserError):
            return bool(store.read(each, load_model))
        if store.read_copy(each, load_model):
            return True
    return bool(profile.models(kind) and _orphans(profile, kind))


def _readable(store: Store, calibration: Path, damaged: list[str]) -> Path | None:
    """Without a good copy, a damaged calibration stays where it is, so that the carer is told until they redo it."""
    try:
        store.read(calibration, load_model)
        return calibration
    except UserError as error:
        if not store.read_copy(calibration, load_model):
            damaged.append(str(error))
            return None
    store.load(calibration, load_model)
    return calibration if _opens(calibration) else store.copy_of(calibration)


def _orphans(profile: Profile, kind: str) -> History | None:
    """What was last learnt, if the calibration that it grew from can no longer be read."""
    readable = {checksum_of(each) for each in profile.models(kind) if _opens(each)}
    versions = [each for each in learnt_versions(profile, kind) if _opens(each.path)]
    if not versions or versions[0].checksum in readable:
        return None
    oldest = [each for each in versions if each.checksum == versions[0].checksum][-1]
    return History(profile, kind, oldest.path, oldest.checksum)


def _opens(path: Path) -> bool:
    try:
        load_model(path)
    except UserError:
        return False
    return True


def misfits(model: Model, paradigm: str, timing: Timing | None, simulated: bool) -> list[str]:
    header = model.header
    found = []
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
    if timing and model.estimator and (seconds := _seconds_to_score(model)) > timing.interval:
        found.append(
            f"The classifier {header.method} is too slow: it takes {1000 * seconds:.0f} ms for a flash, and one "
            f"comes every {1000 * timing.interval:.0f} ms. In real time the run will keep pausing."
        )
    return found


def _seconds_to_score(model: Model) -> float:
    """The better of two tries, since a first call often has things to set up."""
    assert model.estimator
    score = partial(model.estimator.apply, model.estimator.epochs[:1])
    try:
        return min(timeit.repeat(score, number=1, repeat=2))
    except EstimatorError:
        return 0.0  # The first flash will pause the run.
