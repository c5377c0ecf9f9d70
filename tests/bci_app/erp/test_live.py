import json

import numpy as np
import pytest

from acquisition.files.read import find_recordings, read_recording
from bci_app.erp.analysis import analyse
from bci_app.erp.epochs import P300, Trials
from bci_app.erp.estimate import Method
from bci_app.erp.live import SPEC, LiveErp
from bci_app.erp.permutation import has_response
from tests.bci_app.erp.planted import CHANNELS, dataset, recording, trials


def run(epochs, labels):
    live, estimates = LiveErp(CHANNELS), []
    for epoch, label in zip(epochs, labels, strict=True):
        live.add(epoch, label)
        estimates.append(live.estimate)
    return estimates


def test_a_run_becomes_steady_and_its_recording_gives_the_same():
    data = dataset(12, count=140)
    estimates = run(data.epochs, data.labels)
    assert estimates[10] is None
    assert not next(filter(None, estimates)).steady
    assert estimates[-1].steady
    again = analyse([recording(12, count=140)], Method()).p300
    assert again.as_json() == estimates[-1].as_json()
    np.testing.assert_allclose(again.wave, estimates[-1].wave, atol=1e-4)


def test_without_a_response_nothing_is_measured():
    found = analyse([recording(0)], Method()).p300
    assert (found.response, found.steady, found.latency, found.amplitude) == (False, False, None, None)
    assert set(found.as_json()["p300"].values()) == {None}


def test_dead_bridged_and_flat_channels_do_no_harm():
    data = dataset(12, count=100)
    data.epochs[:, 0] = np.nan
    data.epochs[:, 3] = data.epochs[:, 1]
    data.epochs[20:45, 2] = np.nan
    data.epochs[50] = np.nan
    found = run(data.epochs, data.labels)[-1]
    assert (found.trials, found.channel, found.amplitude) == (99, "Pz", pytest.approx(12, rel=0.25))
    flat = run(np.zeros((40, 4, SPEC.bins)), np.arange(40) % 3 == 0)[-1]
    assert not flat.response
    assert np.isfinite([flat.low, flat.high]).all()
    json.dumps(flat.as_json(), allow_nan=False)


def test_shuffled_labels_seldom_get_a_yes_at_any_point_of_a_run():
    data, random = dataset(), np.random.default_rng(1)
    assert has_response(Trials.of(data.epochs, data.labels), P300)
    assert (
        sum(has_response(Trials.of(data.epochs, random.permutation(data.labels)), P300) for _ in range(100))
        <= 5
    )


def test_a_wave_outside_the_window_is_no_response():
    assert not has_response(trials(15, 0.12, 0.025), P300)
    assert not has_response(trials(15, 0.38), (0.13, 0.2))


@pytest.mark.parametrize(
    ("case", "channel", "latency", "sign"), [("muse-visual", "TP", 0.34, -1), ("hackathon-2", "EEG", 0.47, 1)]
)
def test_real_responses_are_found(shared, case, channel, latency, sign):
    found = analyse(
        [read_recording(path) for path in find_recordings([shared / "recordings" / case])], Method()
    ).p300
    assert found.channel.startswith(channel)
    assert found.latency == pytest.approx(latency, abs=0.03)
    assert sign * found.amplitude > 3
