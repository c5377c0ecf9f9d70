"""A trained decoder, and its file: arrays and a JSON header in an `.npz`. Never a pickle."""

import io
import json
import zipfile
import zlib
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from acquisition.design import Design
from acquisition.errors import UserError
from acquisition.files.storage import write_atomically
from bci_app.decoding.epochs import EpochSpec, advanced
from bci_app.decoding.online.answer_evidence import WordScores
from bci_app.decoding.online.evidence import Response
from bci_app.decoding.online.tuning import CURRENT
from bci_app.decoding.stages.chain import STAGES, Stage, run_stages
from bci_app.decoding.stages.estimator import Estimator
from bci_app.decoding.stages.guard import Guard, most
from bci_app.decoding.stages.matched import Matched

MODEL_FORMAT = 1
LARGEST_MODEL = 2**29  # bytes once unpacked; a 64-channel model takes under a thousandth of this
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
# A flipped bit in a ZIP file's directory may ask for a password or a newer version, which are RuntimeErrors.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    MemoryError,
    RuntimeError,
    TypeError,
    ValueError,
)
# Days in which what was learnt loses half of its weight. A recording holds the model as faded, so no replay needs it.
HALF_LIFE = 2.0


class Figures(BaseModel):
    """Cross-validated on the calibration. `response`: the AUC beats chance beyond reasonable doubt."""

    auc: float
    flashes: int
    targets: int
    folds: int
    response: bool

    @property
    def chance_error(self) -> float:
        """The standard error of the AUC, if there were no response."""
        return float(np.sqrt((self.flashes + 1) / (12 * self.targets * (self.flashes - self.targets))))


class Header(BaseModel):
    """`interval` is the seconds from flash to flash in calibration. `slope` and `offset` take the last
    stage's output to a log-likelihood ratio. `left_out` says what was wrong with each unused channel.
    `learnt` counts the flashes learnt from in use, which `figures` know nothing of. In use the response was last
    `gain` times as large as in calibration, relative to the noise, and `lag` seconds later.
    `words` is for yes or no. `inverted` is the sign of the calibration's EEG, as in `StreamInfo`."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    format: int = MODEL_FORMAT
    method: str
    recipe: dict[str, Any]
    channels: tuple[str, ...]
    rate: float
    epoch: EpochSpec
    paradigm: str
    interval: float
    flash_duration: float | None
    display_delay: float | None
    window: tuple[float, float] | None
    simulated: bool
    slope: float
    offset: float
    response: Response
    figures: Figures
    left_out: dict[str, str] = {}
    learnt: int = 0
    gain: float = Field(default=1.0, gt=0)
    lag: float = 0.0
    words: WordScores | None = None
    design: Design | None = None
    inverted: bool | None = None


@dataclass(frozen=True, eq=False)
class Model:
    """A chain of `stages` from an epoch to a score, and the `header` that scales it. Learning gives a new one."""

    header: Header
    stages: tuple[Stage, ...]

    def score(self, epochs: np.ndarray) -> np.ndarray:
        """For each of (flashes, channels, bins) in µV, the log-likelihood ratio of target to non-target."""
        return self._scored(self.stages[0].apply(epochs), self.header.lag)

    def score_at(self, epochs: np.ndarray, lags: np.ndarray) -> np.ndarray:
        """(lags, flashes): the scores if the response came that many seconds later than in calibration."""
        clean = self.stages[0].apply(epochs)
        if self.estimator:
            # It may be too slow to try at every lag.
            return np.tile(self._scored(clean, 0.0), (len(lags), 1))
        return np.array([self._scored(clean, float(lag)) for lag in lags])

    def _scored(self, clean: np.ndarray, lag: float) -> np.ndarray:
        output = run_stages(self.stages[1:], advanced(clean, self.header.epoch, lag))
        return self.header.slope * output + self.header.offset

    def judge(self, epoch: np.ndarray) -> tuple[np.ndarray, float | None]:
        """For one (channels, bins) in µV: whether each channel failed, and the score unless most did."""
        guard = self.guard
        failed = guard.failed(epoch[None])
        if most(failed[0]):
            return failed[0], None
        return failed[0], float(self._scored(guard.clean(epoch[None], failed), self.header.lag)[0])

    @property
    def guard(self) -> Guard:
        """The first stage, which mends failed channels and damps artefacts."""
        assert isinstance(self.stages[0], Guard)
        return self.stages[0]

    @property
    def estimator(self) -> Estimator | None:
        """The last stage, if that is a researcher's own."""
        return self.stages[-1] if isinstance(self.stages[-1], Estimator) else None

    def ready(self, method: str | None) -> "Model":
        """Ready to score. An estimator is fitted now, which raises `UserError` unless `method` is its name."""
        if not self.estimator:
            return self
        estimator = replace(self.estimator, named=method == str(self.estimator.name))
        estimator.fitted  # noqa: B018
        return Model(self.header, (*self.stages[:-1], estimator))

    @property
    def can_learn(self) -> bool:
        """Whether it ends in a matched filter, the one classifier that learns in use."""
        return isinstance(self.stages[-1], Matched)

    @property
    def matched(self) -> Matched:
        """The last stage of a model that can learn."""
        assert isinstance(self.stages[-1], Matched)
        return self.stages[-1]

    @property
    def memory(self) -> float:
        """How many flashes all that it has learnt is still worth."""
        return float(self.matched.counts.sum())

    def components(self, epochs: np.ndarray) -> np.ndarray:
        """From (flashes, channels, bins) in µV, the (flashes, components, bins) that the last stage sees."""
        guard, *middle, _ = self.stages
        return run_stages(middle, advanced(guard.apply(epochs), self.header.epoch, self.header.lag))

    def learn(
        self,
        components: np.ndarray,
        labels: np.ndarray,
        weight: float = 1.0,
        added_variance: float = 0.0,
        fully_in_use: float = CURRENT.learning.fully_in_use,
    ) -> "Model":
        """A new model that has learnt from these `components` too. A negative `weight` unlearns them.

        `components` is (flashes, components, bins), and `labels` (flashes,) of bool. `added_variance` goes to that of
        the response, in units of one epoch's: in full once the share `fully_in_use` of the memory is from use.
        """
        learnt = self.header.learnt + int(np.sign(weight)) * len(labels)
        header = self.header.model_copy(update={"learnt": learnt})
        added_variance *= min(learnt / fully_in_use / self.memory, 1)
        matched = self.matched.learn(components, labels, weight, added_variance)
        return Model(header, (*self.stages[:-1], matched))

    def keeping(self, share: float, least_memory: float) -> "Model":
        """It scores as before, but what it knows counts for only this share against what it learns next.

        It keeps `least_memory` flashes' worth, if it has so many.
        """
        if not self.can_learn:
            return self
        share = min(max(share, least_memory / self.memory), 1)
        return Model(self.header, (*self.stages[:-1], self.matched.faded(share)))

    def faded(self, days: float) -> "Model":
        """For the start of a run, so many days after the last."""
        return self.keeping(0.5 ** (max(days, 0) / HALF_LIFE), CURRENT.learning.least_memory)

    def to_bytes(self) -> bytes:
        """The `.npz` file: the header as JSON, and each stage's arrays as `<its number>.<field>`."""
        header = self.header.model_dump(mode="json") | {"stages": [type(s).__name__ for s in self.stages]}
        arrays = {
            f"{number}.{name}": getattr(stage, name)
            for number, stage in enumerate(self.stages)
            for name in _saved_fields(type(stage))
        }
        file = io.BytesIO()
        np.savez_compressed(file, header=np.array(json.dumps(header)), **arrays)
        return file.getvalue()

    def save(self, path: Path) -> None:
        """Writes the file whole or not at all. Raises `UserError` rather than replace anything but a model."""
        check_replaceable(path)
        write_atomically(path, self.to_bytes())


def check_replaceable(path: Path) -> None:
    """A model may replace a model, but a slip of the hand must not cost a recording."""
    try:
        if path.exists() and (path.is_dir() or path.stat().st_size):
            load_model(path)
    except (UserError, OSError):
        raise UserError(
            f"{path} exists and is not a model, so it was left alone. Choose another name."
        ) from None


def load_model(path: Path) -> Model:
    """Raises `UserError` if the file is missing, unreadable, damaged or of a newer format. It imports nothing."""
    try:
        return _read(path, str(path))
    except FileNotFoundError:
        raise UserError(f"There is no model at {path}. Make one with `bci train REC -o {path}`.") from None
    except OSError as error:
        raise UserError(f"The model {path} can't be read: {error.strerror}.") from None


def model_from_bytes(content: bytes, name: str) -> Model:
    """As `load_model`, from what `Model.to_bytes` gave. Errors call it `name`."""
    return _read(io.BytesIO(content), name)


def _saved_fields(kind: type[Stage]) -> list[str]:
    return [field.name for field in fields(kind) if field.metadata.get("saved", True)]


def _fits_together(model: Model) -> bool:
    epoch = np.zeros((1, len(model.header.channels), model.header.epoch.bins))
    if estimator := model.estimator:
        given = run_stages(model.stages[:-1], epoch)
        shaped = estimator.epochs.shape == (len(estimator.labels), *given.shape[1:])
        return shaped and str(estimator.name) == model.header.method
    score = model.score(epoch)
    return score.shape == (1,) and bool(np.isfinite(score).all())


def _read(file: Path | io.BytesIO, name: str) -> Model:
    try:
        with zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_MODEL:
                raise ValueError("too large")
            # Python unpacks the other methods without any bound on memory.
            if any(member.compress_type not in _METHODS for member in archive.infolist()):
                raise ValueError("not packed as NumPy does it")
            arrays = {
                member.removesuffix(".npy"): np.load(io.BytesIO(archive.read(member)), allow_pickle=False)
                for member in archive.namelist()
            }
        values = json.loads(str(arrays["header"]))
        if values["format"] > MODEL_FORMAT:
            raise UserError(f"{name} was made by a newer bci-app (model format {values['format']}). Upgrade.")
        kinds = [STAGES[kind] for kind in values["stages"]]
        stages = [
            kind(*(arrays[f"{number}.{name}"] for name in _saved_fields(kind)))
            for number, kind in enumerate(kinds)
        ]
        model = Model(Header.model_validate(values), tuple(stages))
        if kinds[0] is not Guard or Estimator in kinds[:-1] or not _fits_together(model):
            raise ValueError("its arrays don't fit")
    except _DAMAGE:
        raise UserError(
            f"{name} is not a bci-app model, or it is damaged or cut off. Calibrate or train again."
        ) from None
    return model
