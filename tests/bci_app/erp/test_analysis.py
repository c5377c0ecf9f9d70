from dataclasses import replace

import numpy as np
import pytest

from acquisition.errors import UserError
from bci_app.erp.analysis import analyse
from bci_app.erp.clusters import group, match
from bci_app.erp.epochs import P300, TIMES
from bci_app.erp.estimate import Method
from bci_app.erp.summary import summary_json
from bci_app.report.erp import erp_page
from tests.bci_app.erp.planted import recording


def unlabelled(run):
    return replace(run, events=tuple(replace(flash, target=None) for flash in run.flashes))


@pytest.mark.parametrize("extractor", ["ld", "icar"])
def test_each_trials_n170_is_timed(extractor):
    latencies = np.random.default_rng(0).uniform(0.15, 0.19, 50)
    analysis = analyse([recording(-10, latencies, 0.02, noise=1.5)], Method(window=(0.13, 0.21)), extractor)
    assert (analysis.component.channel, analysis.singles.channel) == ("Pz", "Pz")
    assert analysis.component.latency == pytest.approx(0.17, abs=0.01)
    assert np.median(np.abs(analysis.singles.latencies - latencies)) < 0.005
    assert np.median(analysis.singles.amplitudes) == pytest.approx(-10, rel=0.2)
    assert not analysis.p300.response


def test_groups_match_labels_that_they_never_saw():
    run = recording(15, 0.35, 0.06, noise=3)
    known = analyse([run], Method(), features="amplitudes").clustering
    assert known.match.accuracy > 0.9 > 0.65 > known.match.chance
    blind = analyse([unlabelled(run)], Method(), features="amplitudes")
    assert blind.clustering.members == known.members
    assert blind.clustering.match is None
    assert summary_json(blind)["trials"] == 200
    assert "Groups of like epochs" in erp_page([run], blind)


def test_derivatives_group_by_slope_whatever_the_offset():
    random, rising = np.random.default_rng(0), np.arange(120) % 3 == 0
    epochs = (
        60 * np.outer(rising, TIMES - np.mean(P300))
        + random.normal(0, 100, (120, 1))
        + random.normal(0, 1, (120, len(TIMES)))
    )
    assert match(group(epochs, P300, "derivatives"), rising).accuracy > 0.95
    assert match(group(epochs, P300, "amplitudes"), rising).p > 0.05


def test_mistakes_name_the_next_step():
    run = recording(count=40)
    with pytest.raises(UserError, match="--cluster needs no labels"):
        analyse([unlabelled(run)], Method())
    with pytest.raises(UserError, match="Choose from Fz, Cz, Pz, Oz"):
        analyse([run], Method(channel="T7"))
    run.data[0] = 0
    with pytest.raises(UserError, match="Fz was flat"):
        analyse([run], Method(channel="fz"))
    run.data[:] = 0
    with pytest.raises(UserError, match="Too few flashes"):
        analyse([run], Method(), features="amplitudes")
