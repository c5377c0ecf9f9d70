import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.errors import UserError
from acquisition.signal import Chunk
from bci_app.decoding.epochs import Epocher, EpochSpec

SPEC = EpochSpec((0.5, 16), -0.2, 0.8, 40)


def waves(rate, seconds=12):
    times = np.arange(int(seconds * rate)) / rate
    return np.array([10 * np.sin(2 * np.pi * 3 * times), 5 * np.cos(2 * np.pi * 7 * times)], "f4"), times


def cut(data, times, onset, rate=250, cuts=()):
    epocher = Epocher(SPEC, rate, len(data))
    for part in np.split(np.arange(len(times)), sorted(set(cuts))):
        epocher.forget(onset)
        if len(part):
            epocher.push(Chunk(data[:, part], times[part]))
    return epocher.cut(onset)


@given(
    st.lists(st.integers(0, 2900), max_size=30), st.floats(0.1, 10), st.integers(0, 2500), st.integers(0, 300)
)
def test_chunking_changes_nothing_even_around_gaps_and_nan(cuts, onset, gap, length):
    data, times = waves(250)
    data[1, 700:705] = np.nan
    kept = np.r_[:gap, gap + length : len(times)]
    whole, pieces = (
        cut(data[:, kept], times[kept], onset, cuts=[c for c in each if c < len(kept)]) for each in ((), cuts)
    )
    np.testing.assert_array_equal(whole, pieces)


def test_nothing_after_the_epoch_matters():
    data, times = waves(250)
    changed = np.where(times > 5.81, 1e4, data)
    np.testing.assert_array_equal(cut(data, times, 5), cut(changed, times, 5))


@pytest.mark.parametrize("rate", [125, 240, 500, 2048])
def test_the_epoch_is_the_same_at_another_rate(rate):
    np.testing.assert_allclose(cut(*waves(rate), 8.013, rate), cut(*waves(256), 8.013, 256), atol=0.3)


def test_a_large_offset_leaves_no_transient():
    data, times = waves(250)
    np.testing.assert_allclose(cut(data + 60_000, times, 0.5), cut(data, times, 0.5), atol=0.01)


def test_a_short_gap_is_bridged_and_a_long_one_spoils_only_its_own_epochs():
    data, times = waves(250)
    short, long = np.r_[:1300, 1303:3000], np.r_[:1300, 1400:3000]
    np.testing.assert_allclose(cut(data[:, short], times[short], 5), cut(data, times, 5), atol=0.2)
    assert cut(data[:, long], times[long], 5) is None
    np.testing.assert_allclose(cut(data[:, long], times[long], 10), cut(data, times, 10), atol=0.05)


@pytest.mark.parametrize("value", [0, 187_500, np.nan])
def test_a_dead_channel_is_marked(value):
    data, times = waves(250)
    data[0, 1300:1400] = value
    assert np.isnan(cut(data, times, 5)).all(axis=1).tolist() == [True, False]


def test_an_epoch_outside_the_samples_is_none():
    assert cut(*waves(250), -1) is None
    assert cut(*waves(250), 11.5) is None


def test_too_low_a_rate_is_explained():
    with pytest.raises(UserError, match=r"10 Hz.*at least 40 Hz"):
        Epocher(SPEC, 10, 2)
