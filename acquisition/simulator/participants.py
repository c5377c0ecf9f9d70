"""The simulated people. A run's seed changes their noise and jitter, never who they are."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Wave:
    """One component of the evoked response: a Gaussian in time with a fixed scalp pattern.

    Its peak at `sites[0]` is `amplitude` µV, or `attended` µV when the watched item lit up and the person
    noticed. `latency`, `width` and the latency's `jitter` (both standard deviations) are in seconds.
    `spread` is in head radii.
    """

    amplitude: float
    attended: float
    latency: float
    width: float
    jitter: float
    sites: tuple[str, ...]
    spread: float


@dataclass(frozen=True)
class Participant:
    """`background` is the 1/f noise in µV/√Hz at 1 Hz, and `alpha` is in µV rms.

    `blinks` and `lapses` are counts a minute; `cadence` is steps a second, 0 when seated.
    """

    n100: Wave
    p200: Wave
    p300: Wave
    background: float
    alpha: float
    alpha_hz: float
    blinks: float
    lapses: float
    cadence: float = 0.0

    @property
    def waves(self) -> tuple[Wave, ...]:
        return self.n100, self.p200, self.p300


_GOOD = Participant(
    n100=Wave(-3.0, -6.1, latency=0.110, width=0.018, jitter=0.006, sites=("PO7", "PO8"), spread=0.6),
    p200=Wave(1.2, 3.4, latency=0.195, width=0.026, jitter=0.010, sites=("Cz",), spread=0.9),
    p300=Wave(0.0, 10.7, latency=0.330, width=0.055, jitter=0.025, sites=("Pz", "Cz"), spread=0.8),
    background=3.2,
    alpha=2.2,
    alpha_hz=10.6,
    blinks=8.0,
    lapses=0.4,
)
_AVERAGE = Participant(
    n100=Wave(-2.8, -5.2, latency=0.115, width=0.018, jitter=0.007, sites=("PO8", "PO7"), spread=0.6),
    p200=Wave(1.1, 3.0, latency=0.205, width=0.028, jitter=0.012, sites=("Cz", "FCz"), spread=0.9),
    p300=Wave(0.0, 8.9, latency=0.360, width=0.060, jitter=0.035, sites=("Pz", "CPz"), spread=0.85),
    background=3.4,
    alpha=2.6,
    alpha_hz=9.7,
    blinks=12.0,
    lapses=0.8,
)
_POOR = Participant(
    n100=Wave(-2.4, -4.0, latency=0.125, width=0.020, jitter=0.008, sites=("O1", "PO8"), spread=0.6),
    p200=Wave(0.9, 2.1, latency=0.220, width=0.030, jitter=0.015, sites=("FCz",), spread=0.9),
    p300=Wave(0.0, 6.3, latency=0.410, width=0.070, jitter=0.045, sites=("CPz", "P2"), spread=0.85),
    background=3.8,
    alpha=3.2,
    alpha_hz=9.1,
    blinks=18.0,
    lapses=1.5,
)

PARTICIPANTS: dict[str, Participant] = {
    "good": _GOOD,
    "average": _AVERAGE,
    "poor": _POOR,
    "walking": replace(_AVERAGE, cadence=1.8),
}
