"""Linear classifiers on (flashes, features). Each returns weights and a bias."""

import numpy as np


def bayesian_lda(features: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, float]:
    """Ridge regression on the labels, its strength set by maximising the evidence (MacKay's updates)."""
    mean = features.mean(axis=0)
    centred, wanted = features - mean, labels - labels.mean()
    powers, axes = np.linalg.eigh(centred.T @ centred)
    powers, along = np.maximum(powers, 0), axes.T @ (centred.T @ wanted)
    ridge = powers.mean() + 1e-12
    for _ in range(200):
        weights = along / (powers + ridge)
        determined = (powers / (powers + ridge)).sum()
        residual = max(wanted @ wanted - 2 * weights @ along + powers @ weights**2, 1e-12)
        noise = residual / (len(labels) - determined)
        # Where the labels can't be predicted, the ridge would grow for ever.
        previous, ridge = ridge, min(noise * determined / (weights @ weights + 1e-300), 1e4 * powers[-1])
        ridge += 1e-12
        if abs(ridge - previous) < 1e-4 * previous:
            break
    weights = axes @ (along / (powers + ridge))
    return weights, float(-weights @ mean)


def linear_svm(features: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, float]:
    from sklearn.svm import LinearSVC

    mean = features.mean(axis=0)
    scale = (features - mean).std() or 1.0
    svm = LinearSVC(C=0.003, class_weight="balanced", dual=False).fit((features - mean) / scale, labels)
    weights = svm.coef_[0] / scale
    return weights, float(svm.intercept_[0] - weights @ mean)
