import sys

from tests.support.own_classifier import MODULE, SIM, write_module
from tests.support.runs import bci


def test_a_slow_estimator_is_named_at_once_and_pauses_the_run(calibration, tmp_path, monkeypatch):
    write_module(tmp_path, monkeypatch)
    method = ("--method", f"{MODULE}:lda")
    bci("train", calibration.path, "-o", "own.npz", *method)
    sys.modules[MODULE].SECONDS[0] = 0.8
    found = bci(
        "spell", *SIM, "--model", "own.npz", *method, "--text", "HELLO", "--seconds", 14, "--repetitions", 10
    )
    said = " ".join(found["warnings"])
    assert "ms for a flash" in said and "too slow to keep up" in said
    assert found["text"] == "" and found["flashes"] < 50
