import csv
from dataclasses import replace

import numpy as np
import pytest

from acquisition.errors import UserError
from bci_app.config.settings import load_recipe
from bci_app.decoding.model import load_model
from bci_app.decoding.training.comparison import compare
from tests.support.runs import bci


def test_it_ranks_saves_the_winner_and_survives_a_method_that_fails(calibration, tmp_path):
    broken = tmp_path / "b&roken.toml"
    broken.write_text("band_hz = [1, 120]")
    outputs = ("-o", tmp_path / "m.npz", "--csv", tmp_path / "r.csv", "--report", tmp_path / "r.html")
    result = bci("compare", calibration.path, "--method", "ld,matched", "--method", broken, *outputs)
    best, second = result["methods"]
    assert best["auc_low"] < best["auc"] < best["auc_high"]
    assert best["auc"] >= second["auc"] > 0.8
    assert load_model(tmp_path / "m.npz").header.method == result["best"] == best["method"]
    assert "too slowly" in result["failed"][str(broken)]
    with (tmp_path / "r.csv").open() as file:
        assert [row["method"] for row in csv.DictReader(file)] == [best["method"], second["method"]]
    page = (tmp_path / "r.html").read_text()
    assert "b&amp;roken" in page
    assert "b&roken" not in page


def test_it_keeps_the_electrodes_that_carry_the_response(calibration):
    data = np.random.default_rng(0).normal(0, 15, calibration.data.shape).astype("f4")
    data[[3, 5]] = calibration.data[[3, 5]]
    result = compare([replace(calibration, data=data)], [load_recipe("matched")], 2, lambda share: None)
    assert result.model.header.channels == ("Pz", "PO7")
    with pytest.raises(UserError, match="only 8 usable"):
        compare([calibration], [load_recipe("ld")], 9, lambda share: None)


def test_choosing_channels_does_not_lift_noise_above_chance(calibration):
    noise = np.random.default_rng(1).normal(0, 10, calibration.data.shape).astype("f4")
    result = compare([replace(calibration, data=noise)], [load_recipe("matched")], 2, lambda share: None)
    low, high = result.entries[0].interval
    assert low < 0.5 < high
