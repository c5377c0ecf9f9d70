"""A first look at a stream's values, for what its description gets wrong or leaves out.

`data` is (channels, samples) throughout.
"""

from collections.abc import Sequence

import numpy as np

# Standard deviations in microvolts. Scalp EEG has 5 to 50, and a loose electrode some thousands.
_VOLTS_BELOW = 5e-3
_NO_EEG_BELOW = 0.2
_MICROVOLTS_ABOVE = 1e6


def spread(data: np.ndarray) -> np.ndarray:
    """Each channel's standard deviation, leaving out missing values; 0 if all are missing."""
    return np.ma.masked_invalid(data.astype(np.float64)).std(axis=1).filled(0.0)


def unit_correction(data: np.ndarray) -> float | None:
    """The factor that makes microvolts of `data`, which was taken for microvolts. None while it is flat."""
    spreads = spread(data)
    spreads = spreads[(spreads > 0) & ~counts(data)]
    if not spreads.size:
        return None
    typical = np.median(spreads)
    return 1e6 if typical < _VOLTS_BELOW else 1e-6 if typical > _MICROVOLTS_ABOVE else 1.0


def doubts(data: np.ndarray, names: Sequence[str]) -> list[str]:
    """Warnings about channels that carry no EEG, from about a second of microvolts."""
    findings = {
        "Counting, like a packet number": counts(data),
        "Flat or far too small for EEG": (spread(data) < _NO_EEG_BELOW) & np.isfinite(data).any(axis=1),
        "Switching between a few values, like a trigger": switches(data),
    }
    return [
        f"{finding}: {', '.join(np.array(names)[found])}. Check the wiring, or leave out what is not EEG."
        for finding, found in findings.items()
        if found.any()
    ]


def switches(data: np.ndarray) -> np.ndarray:
    """(channels,): whether each takes only two or three values."""
    return np.array([1 < len(np.unique(row[np.isfinite(row)])) <= 3 for row in data])


def counts(data: np.ndarray) -> np.ndarray:
    """(channels,): whether each mostly rises in equal steps."""
    steps = np.diff(data.astype(np.float64), axis=1)
    steady = (steps[:, 1:] > 0) & np.isclose(steps[:, 1:], steps[:, :-1], rtol=1e-3, atol=0)
    return steady.sum(axis=1) > 0.7 * steps.shape[1]
