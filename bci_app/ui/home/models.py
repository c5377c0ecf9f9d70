"""Takes a person back to an earlier day's model."""

from collections.abc import Callable, Iterator
from datetime import date
from functools import partial

from acquisition.errors import UserError
from bci_app.config.learnt import History
from bci_app.tasks.paradigm import AskingParadigm, Paradigm, PointingParadigm
from bci_app.tasks.paradigms import paradigms, typing_paradigm
from bci_app.ui.translation import tr
from bci_app.workflows.live.models import history_of
from bci_app.workflows.live.sessions import Setup


def with_models(setup: Setup) -> list[Paradigm]:
    """Those that are calibrated for this person: the one that they spell in, and those for pointing and asking."""
    pointing = [each for each in paradigms(PointingParadigm) if each.calibration]
    return [typing_paradigm(setup.settings), *pointing, *paradigms(AskingParadigm)]


def earlier_days(setup: Setup) -> Iterator[tuple[str, Callable[[], str]]]:
    """The title of each, and what goes back to it. That asks nothing, since it loses nothing."""
    for paradigm in with_models(setup):
        try:
            history = history_of(setup.profile, paradigm.name, setup.source.simulated)[0]
        except UserError:
            continue
        for version in history.earlier():
            yield f"{tr(paradigm.title)}: {tr(version.title)}", partial(_go_back, history, version.number)


def _go_back(history: History, number: int) -> str:
    version = history.go_back(number, date.today())
    return f"Back to the model of {tr(version.title)}. The one that was in use is kept, in the same list."
