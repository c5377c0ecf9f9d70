"""The ring, which steers the pointer."""

from collections.abc import Callable
from random import Random

from acquisition.design import Design
from bci_app.config.languages import load_language
from bci_app.config.settings import Settings
from bci_app.tasks.calibration import Advisor, Calibration
from bci_app.tasks.paradigm import PointingParadigm, PointingRun
from bci_app.tasks.presentation import Timing
from bci_app.tasks.ring.calibration import RingCalibration
from bci_app.tasks.ring.follower import RingFollower
from bci_app.tasks.ring.pages import ring_layout
from bci_app.tasks.ring.task import Mouse
from bci_app.tasks.speller import paradigm as speller
from stimulus.ring import DIRECTIONS
from stimulus.schedule import Schedule, in_turn, shuffled

CUE_PAUSE = 2.0  # seconds
ORDERS: dict[str, Schedule] = {"fixed": in_turn, "shuffled": shuffled}


def ring_calibration_task(
    settings: Settings,
    seed: int | None = None,
    advisor: Advisor | None = None,
    can_call: Callable[[], bool] = lambda: False,
) -> Calibration:
    random = Random(seed)
    rounds = [random.sample(DIRECTIONS, len(DIRECTIONS)) for _ in range(settings.calibration.rounds)]
    return RingCalibration(
        ring_layout(),
        rounds,
        # A repetition holds one target here, and two in the speller.
        2 * settings.calibration.repetitions,
        CUE_PAUSE,
        _timing(settings),
        ORDERS[settings.mouse.order],
        seed,
        settings.calibration.rest_s,
        advisor,
        can_call,
        load_language(settings.language.name),
    )


def _mouse(settings: Settings, run: PointingRun) -> Mouse:
    return Mouse(
        run.desk,
        _timing(settings, run.calibrated_at),
        ORDERS[settings.mouse.order],
        settings.mouse.speed,
        settings.mouse.click_confidence,
        run.watchers.ring,
        run.seed,
        run.reaction,
        load_language(settings.language.name),
    )


def _timing(settings: Settings, calibrated_at: float | None = None) -> Timing:
    """A model fits the pace at which it was calibrated, so that holds unless somebody has set another."""
    seconds = settings.mouse.flash_ms / 1000
    if calibrated_at and "flash_ms" not in settings.mouse.model_fields_set:
        seconds = round(calibrated_at, 3)
    return Timing(seconds, seconds)


PARADIGM = PointingParadigm(
    name="mouse",
    title="Mouse",
    design=Design(steers=True),
    follower=RingFollower,
    calibration=ring_calibration_task,
    lender=speller.PARADIGM,
    way="ring",
    mouse=_mouse,
)
