"""The grid, which zooms in on the place to click. Its flashes, its speed and its model are the speller's."""

from acquisition.design import Design
from bci_app.config.languages import load_language
from bci_app.config.settings import Settings
from bci_app.tasks.grid.follower import GridFollower
from bci_app.tasks.grid.task import GridMouse
from bci_app.tasks.paradigm import PointingParadigm, PointingRun
from bci_app.tasks.speller import paradigm as speller
from bci_app.tasks.speller.adjustments import Adjustments
from bci_app.tasks.speller.building import schedule_of, timing_of


def _mouse(settings: Settings, run: PointingRun) -> GridMouse:
    adjustments = run.adjustments or Adjustments(settings.speller.pace)
    adaptive = settings.speller.schedule == "adaptive"
    timing = adjustments.timing(timing_of(settings))
    return GridMouse(
        run.desk,
        timing.quicker if adaptive and settings.speller.fit_timing else timing,
        schedule_of(settings),
        settings.stopping.max_repetitions,
        adaptive,
        adjustments.pause(settings.mouse.zoom_pause_s),
        settings.mouse.click_confidence,
        run.watchers.grid,
        run.seed,
        load_language(settings.language.name),
    )


PARADIGM = PointingParadigm(
    name="grid",
    title="Grid",
    design=Design(),
    follower=GridFollower,
    lender=speller.PARADIGM,
    way="grid",
    mouse=_mouse,
    magnifies=True,
)
