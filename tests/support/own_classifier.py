"""A researcher's module of estimators, written to a test's folder."""

import sys

MODULE = "own_estimators"
SIM = ("--source", "sim", "--participant", "good", "--headless")
CODE = """
import time

from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import RandomForestClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

FAILING = set()  # the numbers of the single epochs on which it raises
SECONDS = [0.0]  # that a single epoch takes
SEEN = []


def flat(epochs):
    if len(epochs) == 1:
        SEEN.append(None)
        time.sleep(SECONDS[0])
        if len(SEEN) in FAILING:
            raise RuntimeError("out of memory")
    return epochs.reshape(len(epochs), -1)


def lda():
    print("Chatter must not spoil the JSON.")
    return make_pipeline(FunctionTransformer(lambda X: flat(X)), LinearDiscriminantAnalysis("lsqr", 0.5))


def forest():
    return make_pipeline(FunctionTransformer(flat), RandomForestClassifier(20, min_samples_leaf=10))


def number():
    return 3
"""


def write_module(folder, monkeypatch):
    (folder / f"{MODULE}.py").write_text(CODE)
    monkeypatch.chdir(folder)
    monkeypatch.setattr(sys, "path", list(sys.path))
    sys.modules.pop(MODULE, None)
