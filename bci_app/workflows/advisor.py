"""Tells a running calibration when it has enough data."""

from functools import partial
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.read import read_recording
from bci_app.decoding.training.recipe import Recipe
from bci_app.decoding.training.train import Progress, has_enough
from bci_app.runtime.background import Background


class RecordingAdvisor:
    """Reads the recording as far as it has got. Where the clock outruns real time it must answer `in_place`."""

    def __init__(self, path: Path, recipe: Recipe, in_place: bool) -> None:
        self._path, self._recipe, self._in_place = path, recipe, in_place
        self._work: Background[bool] | None = None

    def ask(self) -> None:
        self.close()
        if not self._in_place:
            self._work = Background(partial(_has_enough, self._path, self._recipe))

    def enough(self) -> bool | None:
        try:
            return self._work.poll() if self._work else _has_enough(self._path, self._recipe)
        except UserError:
            return False

    def close(self) -> None:
        if self._work:
            self._work.close()
        self._work = None


def _has_enough(path: Path, recipe: Recipe, progress: Progress = lambda share: None) -> bool:
    return has_enough([read_recording(path)], recipe, progress)
