"""Ongoing brain activity: spatially correlated 1/f noise and occipital alpha."""

import numpy as np

from acquisition.simulator import scalp
from acquisition.simulator.grid import FRAME, RATE
from acquisition.simulator.participants import Participant

# As in real speller recordings, power falls a little faster than 1/f, and one broad component holds most
# of the variance.
_SLOPE = 1.25
_SHARE_OF_POWER = {1.8: 0.80, 0.6: 0.10, 0.3: 0.02}  # by the distance over which it stays correlated
_SHARE_OF_ELECTRODE = 0.01

# The generators of the evoked waves are never silent. Noise with a wave's own pattern passes every spatial
# filter that the wave passes, so no number of channels makes single trials clean.
_SHARE_OF_GENERATOR = (0.03, 0.03, 0.10)

_ALPHA_SITES = ("PO7", "POz", "PO8")
_ALPHA_SPREAD = 0.65
_ALPHA_BANDWIDTH = 0.7

# How the level changes from frame to frame, as the standard deviation of its logarithm.
_NOISE_SWING = 0.15
_ALPHA_SWING = 0.45


class BackgroundEeg:
    """Makes frames which, added up at half overlap, give noise without seams or repeats."""

    def __init__(
        self, person: Participant, channels: tuple[str, ...], bandwidth: float, rng: np.random.Generator
    ) -> None:
        self._rng = rng
        noise = _noise_patterns(person, channels)
        alpha = np.column_stack([scalp.pattern(channels, (site,), _ALPHA_SPREAD) for site in _ALPHA_SITES])
        self._mixing = np.hstack([noise, alpha])
        self._is_alpha = np.arange(self._mixing.shape[1]) >= noise.shape[1]

        hz = np.arange(0, bandwidth, RATE / FRAME)
        pink = person.background**2 * np.hypot(hz, 0.3) ** -_SLOPE / (1 + (hz / 45) ** 4)
        peak = np.exp(-0.5 * ((hz - person.alpha_hz) / _ALPHA_BANDWIDTH) ** 2)
        peak *= person.alpha**2 / (_ALPHA_BANDWIDTH * np.sqrt(2 * np.pi))
        density = np.where(self._is_alpha[:, None], peak, pink)
        self._magnitudes = np.sqrt(density * RATE * FRAME) / 2
        # Its square and that of its neighbour sum to one, which keeps the variance level.
        self._window = np.sin(np.pi * (np.arange(FRAME) + 0.5) / FRAME)

    def frame(self) -> np.ndarray:
        """The next frame, (channels, FRAME) in µV."""
        sources, bins = self._magnitudes.shape
        spectra = self._rng.standard_normal((sources, 2 * bins)).view(np.complex128) * self._magnitudes
        noise, alpha = (self._rng.lognormal(-(swing**2), swing) for swing in (_NOISE_SWING, _ALPHA_SWING))
        mixing = self._mixing * np.where(self._is_alpha, alpha, noise)
        return mixing @ np.fft.irfft(spectra, FRAME) * self._window


def _noise_patterns(person: Participant, channels: tuple[str, ...]) -> np.ndarray:
    """(channels, sources). Adding channels leaves the covariance of the earlier ones as it is."""
    apart = scalp.distances(channels, channels)
    covariance = _SHARE_OF_ELECTRODE * np.eye(len(channels))
    for reach, share in _SHARE_OF_POWER.items():
        covariance += share * np.exp(-0.5 * (apart / reach) ** 2)
    for wave, share in zip(person.waves, _SHARE_OF_GENERATOR, strict=True):
        pattern = scalp.pattern(channels, wave.sites, wave.spread)
        covariance += share * np.outer(pattern, pattern)
    return np.linalg.cholesky(covariance)
