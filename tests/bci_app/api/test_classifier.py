import pickle

import mne
import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import DataConversionWarning, NotFittedError
from sklearn.metrics import roc_auc_score
from sklearn.utils import estimator_checks, get_tags
from sklearn.utils.class_weight import compute_sample_weight

from bci_app import P300Classifier, UserError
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


def test_epochs_that_are_sorted_by_class_do_as_well(cut, fitted):
    X, y = cut
    order = np.argsort(y[:400], kind="stable")
    scores = clone(fitted).fit(X[order], y[order]).decision_function(X[400:])
    assert scores == pytest.approx(fitted.decision_function(X[400:]), abs=0.6)


@pytest.mark.parametrize("factor", [1e-6, 1e3])
def test_a_change_of_unit_after_fitting_is_made_up_for_with_a_warning(cut, fitted, factor):
    with pytest.warns(UserWarning, match="another unit"):
        scores = fitted.decision_function(factor * cut[0])
    assert scores == pytest.approx(fitted.decision_function(cut[0]))


def test_whole_weights_repeat_and_a_weight_of_nothing_leaves_out(cut, fitted):
    X, y = cut
    weights = np.random.default_rng(0).integers(0, 3, 400)
    wrong = np.where(weights, y[:400], ~y[:400])
    weighted = clone(fitted).fit(X[:400], wrong, weights).decision_function(X[400:])
    repeated = (
        clone(fitted).fit(X[:400].repeat(weights, 0), y[:400].repeat(weights)).decision_function(X[400:])
    )
    assert weighted == pytest.approx(repeated, abs=0.3)


def test_balanced_weights_move_only_the_odds(cut, fitted):
    X, y = cut
    balanced = clone(fitted).fit(X[:400], y[:400], compute_sample_weight("balanced", y[:400]))
    shift = balanced.decision_function(X) - fitted.decision_function(X)
    assert shift == pytest.approx(np.log((~y[:400]).sum() / y[:400].sum()))


def test_every_error_is_a_value_error_and_a_user_error(cut, fitted):
    X, y = cut
    for call in (
        lambda: clone(fitted).fit(X[:30], y[:30]),
        lambda: clone(fitted).set_params(method="none").fit(X, y),
        lambda: clone(fitted).fit(X, None),
        lambda: clone(fitted).fit(X, np.linspace(0, 1, len(y))),
        lambda: clone(fitted).fit(X, y, -np.ones(len(y))),
        lambda: clone(fitted).fit(X, y, y),
        lambda: fitted.predict(1j * X),
        lambda: fitted.predict("text"),
    ):
        with pytest.raises(ValueError) as caught:
            call()
        assert isinstance(caught.value, UserError)


@pytest.mark.parametrize(
    "check",
    [
        "check_estimator_cloneable",
        "check_estimator_repr",
        "check_estimator_tags_renamed",
        "check_valid_tag_types",
        "check_no_attributes_set_in_init",
        "check_do_not_raise_errors_in_init_or_set_params",
        "check_parameters_default_constructible",
        "check_get_params_invariance",
        "check_set_params",
        "check_mixin_order",
        "check_estimators_unfitted",
        "check_complex_data",
    ],
)
def test_scikit_learns_checks_that_need_no_epochs(check):
    getattr(estimator_checks, check)("P300Classifier", P300Classifier(250))


def test_scikit_learns_rules_whose_checks_have_only_flat_data(cut, fitted):
    X, y = cut
    tags = get_tags(fitted)
    assert tags.input_tags.three_d_array and not (
        tags.input_tags.two_d_array or tags.classifier_tags.multi_class
    )
    frozen = X[:400].copy()
    frozen.flags.writeable = False
    classifier = clone(fitted)
    assert classifier.fit(frozen, list(y[:400])) is classifier and classifier.n_features_in_ == X.shape[1]
    before = pickle.dumps(classifier.get_params())
    scores = classifier.decision_function(X[:20])
    assert scores == pytest.approx(fitted.decision_function(X[:20]))
    assert scores[::-1] == pytest.approx(classifier.decision_function(X[19::-1]))
    assert scores == pytest.approx([classifier.decision_function(each[None])[0] for each in X[:20]])
    assert pickle.dumps(classifier.get_params()) == before
    with pytest.warns(DataConversionWarning):
        classifier.fit(frozen, y[:400, None])
