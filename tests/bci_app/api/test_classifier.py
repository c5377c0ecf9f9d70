import pickle

import mne
import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.metrics import roc_auc_score

from bci_app import P300Classifier
from bci_app.config.toml import preset_names


@pytest.fixture(scope="module")
def fitted(cut, feed):
    return P300Classifier(feed.sfreq).fit(cut[0][:400], cut[1][:400])


@pytest.mark.parametrize("method", preset_names("decoders"))
def test_every_preset_learns_from_short_epochs_and_pickles(cut, feed, method):
    X, y = cut[0][:, :, 25:170], cut[1]
    classifier = clone(P300Classifier(feed.sfreq, 25 / feed.sfreq, method)).fit(X[:300], y[:300])
    assert roc_auc_score(y[300:], pickle.loads(pickle.dumps(classifier)).decision_function(X[300:])) > 0.7


@pytest.mark.parametrize("unit", [1e-15, 1e-6, 1e3])
def test_neither_the_unit_nor_the_labels_matter(cut, fitted, unit):
    X, y = cut
    other = clone(fitted).fit(unit * X[:400], np.where(y, "hit", "miss")[:400])
    np.testing.assert_allclose(other.predict_proba(unit * X), fitted.predict_proba(X)[:, ::-1], atol=1e-6)
    assert ((other.predict(unit * X) == "hit") == fitted.predict(X)).all()
    assert fitted.predict_proba(X[400:])[:, 1].mean() == pytest.approx(y.mean(), abs=0.06)


def test_epochs_bring_their_own_times_and_channel_order(cut, feed, fitted):
    X, y = cut
    info = mne.create_info([*feed.channels, "eye"], feed.sfreq, ["eeg"] * len(feed.channels) + ["eog"])
    epochs = mne.EpochsArray(
        np.pad(X, ((0, 0), (0, 1), (50, 0))), info, tmin=-50 / feed.sfreq, verbose="error"
    )
    classifier = P300Classifier().fit(epochs[:400], y[:400])
    scores = classifier.decision_function(epochs.reorder_channels(epochs.ch_names[::-1]))
    assert np.corrcoef(scores, fitted.decision_function(X))[0, 1] > 0.999
    # As scikit-learn splits them.
    assert classifier.decision_function([epochs[0], epochs[1]]) == pytest.approx(scores[:2])


def test_dead_signal_says_nothing(cut, fitted):
    X = cut[0][:3].copy()
    X[0], X[1], X[2, 0, 9] = 0, np.nan, np.inf
    shares = fitted.predict_proba(X)[:, 1]
    assert shares[:2] == pytest.approx([cut[1][:400].mean()] * 2) and np.isfinite(shares[2])


def test_bad_input_is_named(cut, fitted):
    X, y = cut
    with pytest.raises(NotFittedError):
        clone(fitted).predict(X)
    for call, cause in (
        (lambda: P300Classifier().fit(X, y), "sfreq"),
        (lambda: clone(fitted).fit(X, np.arange(len(y)) % 3), "two labels"),
        (lambda: clone(fitted).fit(X, y[1:]), "a label for each"),
        (lambda: fitted.predict(X[0]), "epochs, channels, times"),
        (lambda: fitted.predict(X[:, 1:]), "channels, but had"),
        (lambda: fitted.predict(X[:, :, :100]), "must cover"),
    ):
        with pytest.raises(ValueError, match=cause):
            call()
