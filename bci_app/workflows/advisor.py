"""Tells a running calibration when it has enough data."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.read import read_recording
from acquisition.recording import Recording
from bci_app.config.settings import Settings
from bci_app.decoding.training.recipe import Recipe
from bci_app.decoding.training.train import Progress, can_start, has_enough
from bci_app.runtime.background import Background
from bci_app.tasks.calibration import Calibration

Test = Callable[[Sequence[Recording], Recipe, Progress], bool]


@contextmanager
def advised(task: Calibration, recording: Path | None, settings: Settings, in_place: bool) -> Iterator[None]:
    """Lets the task end early, unless it cues a given text. It is short only if learning will make up for that."""
    if settings.calibration.text is not None or not recording:
        yield
        return
    learns = settings.learning.enabled and settings.decoder.can_learn
    if short := learns and not settings.calibration.full:
        task.shorten()
    test = can_start if short else has_enough
    with closing(RecordingAdvisor(recording, settings.decoder, in_place, test)) as task.advisor:
        yield


class RecordingAdvisor:
    """Reads the recording as far as it has got. Where the clock outruns real time it must answer `in_place`."""

    def __init__(self, path: Path, recipe: Recipe, in_place: bool, test: Test) -> None:
        self._judge, self._in_place = partial(_judge, test, path, recipe), in_place
        self._work: Background[bool] | None = None

    def ask(self) -> None:
        self.close()
        if not self._in_place:
            self._work = Background(self._judge)

    def enough(self) -> bool | None:
        try:
            return self._work.poll() if self._work else self._judge()
        except UserError:
            return False

    def close(self) -> None:
        if self._work:
            self._work.close()
        self._work = None


def _judge(test: Test, path: Path, recipe: Recipe, progress: Progress = lambda share: None) -> bool:
    return test([read_recording(path)], recipe, progress)
