"""From trials to the estimate: combine, fit the model, filter, and measure the peak."""

from dataclasses import astuple, dataclass, replace
from typing import Any

import numpy as np

from acquisition.errors import UserError
from bci_app.erp.combiners import Combiner, combine
from bci_app.erp.epochs import FINE, P300, TO_FINE, Trials, Window
from bci_app.erp.filters import Filter, apply_filter
from bci_app.erp.model import fit_model
from bci_app.erp.peak import fine_errors, locate, looks_upside_down, measure, smoother_for

STEADY_LATENCY = 0.05  # the standard error, as a share of the latency
STEADY_AMPLITUDE = 0.10  # the standard error, as a share of the amplitude
Z95 = 1.96  # standard errors to either side of a 95% band


@dataclass(frozen=True)
class Method:
    """How to estimate, and in which `window` (seconds) to seek the peak. `channel` None is where it is largest."""

    filter: Filter = "kalman"
    combiner: Combiner = "iterated"
    channel: str | None = None
    window: Window = P300


@dataclass(frozen=True, eq=False)
class Estimate:
    """What targets add to the EEG on `channel`, with its 95% band at each time, in seconds and µV.

    The filter's delay is already taken off `times` and `latency`. The errors are standard errors, as shares
    of their values. Without a `response`, all four measures are None.
    The four arrays are (times,).
    """

    trials: int
    targets: int
    channel: str
    times: np.ndarray
    wave: np.ndarray
    low: np.ndarray
    high: np.ndarray
    response: bool
    latency: float | None = None
    amplitude: float | None = None
    latency_error: float | None = None
    amplitude_error: float | None = None
    sign_in_doubt: bool = False

    @property
    def steady(self) -> bool:
        """Whether the latency is known to `STEADY_LATENCY`, and the amplitude to `STEADY_AMPLITUDE`."""
        if self.latency_error is None or self.amplitude_error is None:
            return False
        return self.latency_error <= STEADY_LATENCY and self.amplitude_error <= STEADY_AMPLITUDE

    def peak_json(self) -> dict[str, Any]:
        """The peak in ms and µV, with its errors as shares. Without a response every value is None."""
        return {
            "channel": self.channel if self.response else None,
            "latency_ms": None if self.latency is None else round(1000 * self.latency),
            "amplitude_uv": _rounded(self.amplitude, 2),
            "latency_error": _rounded(self.latency_error, 3),
            "amplitude_error": _rounded(self.amplitude_error, 3),
        }

    def as_json(self) -> dict[str, Any]:
        """The counts, the verdicts and the peak, without the wave."""
        return {
            "trials": self.trials,
            "targets": self.targets,
            "response": self.response,
            "steady": self.steady,
            "sign_in_doubt": self.sign_in_doubt,
            "p300": self.peak_json(),
        }


def estimate(trials: Trials, channels: tuple[str, ...], response: bool, method: Method) -> Estimate | None:
    """The wave and its peak, or None while there are too few trials. `response` is the permutation test's."""
    average = combine(trials, method.combiner)
    if average is None:
        return None
    names = [channels[row] for row in average.rows]
    if method.channel is not None and method.channel not in names:
        raise UserError(
            f"{method.channel} was flat or missing in nearly every trial. Choose another channel."
        )
    row = names.index(method.channel) if method.channel else None
    place = locate(average, names, method.window, row)
    model = fit_model(average, place.time)
    filtered = apply_filter(average, model, method.filter, place.row)
    wave = TO_FINE @ filtered.wave
    margin = Z95 * fine_errors(filtered.doubt)
    measures = astuple(measure(filtered, place.sign, method.window)) if response else ()
    targets = int(trials.labels.sum())
    name = names[place.row]
    found = Estimate(
        len(trials), targets, name, FINE, wave, wave - margin, wave + margin, response, *measures
    )
    smooth = average.wave @ smoother_for(average).T
    return replace(found, sign_in_doubt=response and looks_upside_down(smooth, FINE, names))


def _rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits)
