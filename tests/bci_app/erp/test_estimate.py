from typing import get_args

import numpy as np
import pytest

from bci_app.erp.combiners import Combiner, combine
from bci_app.erp.epochs import FINE, Trials
from bci_app.erp.estimate import Method, estimate
from bci_app.erp.filters import Filter
from tests.bci_app.erp.planted import CHANNELS, bump, dataset, trials


@pytest.fixture(scope="module")
def planted():
    return trials(count=400)


@pytest.mark.parametrize("combiner", get_args(Combiner))
@pytest.mark.parametrize("kind", get_args(Filter))
def test_every_method_finds_a_planted_p300(planted, kind, combiner):
    found = estimate(planted, CHANNELS, True, Method(kind, combiner))
    assert found.channel == "Pz"
    assert found.latency == pytest.approx(0.38, abs=0.015)
    assert found.amplitude == pytest.approx(8, rel=0.15)


@pytest.mark.parametrize(("latency", "width"), [(0.28, 0.03), (0.4, 0.06), (0.58, 0.08)])
def test_the_causal_filter_leaves_no_mark_on_the_peak(latency, width):
    found = estimate(trials(10, latency, width, noise=0.01, count=40), CHANNELS, True, Method("none"))
    assert found.latency == pytest.approx(latency, abs=0.005)
    assert found.amplitude == pytest.approx(10, rel=0.03)


def test_the_band_covers_a_wave_unlike_the_prior():
    covered = []
    for seed in range(12):
        late, early = dataset(6, 0.55, 0.09, seed=seed), dataset(-4, 0.35, 0.025, noise=1e-6, seed=seed)
        found = estimate(
            Trials.of(late.epochs + early.epochs, late.labels), CHANNELS, True, Method(channel="Pz")
        )
        truth = 6 * bump(FINE, 0.55, 0.09) - 4 * bump(FINE, 0.35, 0.025)
        covered.append((found.low <= truth) & (truth <= found.high))
        assert np.mean(found.high - found.low) < 4
    assert np.mean(covered) > 0.9


def test_a_trough_counts_fully_only_behind_the_ear():
    trough, crest = dataset(-8, 0.34, 0.03, noise=2), dataset(5, 0.5, 0.04, noise=1e-6)
    both = Trials.of(trough.epochs + crest.epochs, trough.labels)
    assert estimate(both, CHANNELS, True, Method()).amplitude == pytest.approx(5, abs=1)
    muse = estimate(both, ("AF7", "AF8", "TP9", "TP10"), True, Method())
    assert (muse.channel, muse.amplitude) == ("TP9", pytest.approx(-8, abs=1))
    assert estimate(trials(-8), ("1", "2", "3", "4"), True, Method()).amplitude < -6


@pytest.mark.parametrize("combiner", ["weighted", "iterated", "bayes"])
def test_weights_keep_artefacts_out(combiner):
    data = dataset()
    clean = combine(Trials.of(data.epochs, data.labels), "mean").wave
    data.epochs[np.flatnonzero(data.labels)[:4], :, 25:35] += 200
    spoilt = Trials.of(data.epochs, data.labels)
    assert np.abs(combine(spoilt, "mean").wave - clean).max() > 10
    assert np.abs(combine(spoilt, combiner).wave - clean).max() < (3 if combiner == "weighted" else 1.5)
