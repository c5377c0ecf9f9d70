"""Training, saving and loading."""

import warnings
from collections.abc import Iterable
from pathlib import Path

from acquisition.errors import UserError
from bci_app.api.recordings import AnyRecording, FilePath, unwrap_recording
from bci_app.config.settings import load_recipe
from bci_app.decoding import model as model_file
from bci_app.decoding.training import train as training
from bci_app.decoding.training.recipe import Recipe


class TrainedModel:
    """One person's decoder, which using it never changes. Public: `method`, `channels`, `auc` and `save()`."""

    def __init__(self, model: model_file.Model) -> None:
        self._model = model

    @property
    def method(self) -> str:
        """The decoder preset."""
        return self._model.header.method

    @property
    def channels(self) -> tuple[str, ...]:
        """The channels that it needs. They are matched by name, in any order and letter case."""
        return self._model.header.channels

    @property
    def auc(self) -> float:
        """For single flashes, cross-validated on the training recordings."""
        return self._model.header.figures.auc

    def save(self, path: FilePath) -> None:
        """Write the file that `bci --model` takes. It replaces a model, but no other file."""
        self._model.save(Path(path))

    def __repr__(self) -> str:
        return f"<{self.method} model: {len(self.channels)} channels, AUC {self.auc:.3f}>"


def train(recordings: AnyRecording | Iterable[AnyRecording], method: str | None = None) -> TrainedModel:
    """Train and cross-validate as `bci train` does, on one or more recordings, paths or MNE Raws (in volts).

    `method` is a decoder preset or your own `module:factory`; None is the best preset.
    The result has `method`, `channels`, `auc` and
    `save(path)`. A warning tells of channels that were left out, and of finding no response.

    >>> model = bci_app.train("calibration.xdf", method="lda")
    >>> model.auc > 0.7
    True
    >>> model.save("lda.npz")
    """
    several = isinstance(recordings, Iterable) and not isinstance(recordings, str)
    found = [unwrap_recording(each) for each in (recordings if several else [recordings])]  # type: ignore
    if not found:
        raise UserError("There is no recording to train on. Give at least one.")
    model = training.train(found, load_recipe(method or Recipe().method))
    for channel, fault in model.header.left_out.items():
        warnings.warn(f"Channel {channel} is {fault}, so it was left out.", stacklevel=2)
    if not model.header.figures.response:
        warnings.warn("No clear response to the targets was found: the AUC may be chance.", stacklevel=2)
    return TrainedModel(model)


def load_model(path: FilePath, method: str | None = None) -> TrainedModel:
    """Read a model from `bci calibrate`, `bci train` or `save`. The result is as from `train`.

    A model of your own classifier opens only if `method` is its `module:factory`, which is then imported.

    >>> bci_app.load_model("model.npz").method
    'matched'
    """
    return TrainedModel(model_file.load_model(Path(path)).ready(method))


def unwrap_model(model: TrainedModel | FilePath) -> model_file.Model:
    """The decoder's own model, from the public one or from a path."""
    return (model if isinstance(model, TrainedModel) else load_model(model))._model
