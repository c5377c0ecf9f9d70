import errno
import json
import os
from dataclasses import replace

import numpy as np
import pytest

from acquisition.errors import UserError
from bci_app.decoding.model import load_model, model_from_bytes
from bci_app.decoding.stages.chain import Spatial


def test_the_file_is_plain_arrays_and_json_and_scores_the_same(model, model_file):
    with np.load(model_file, allow_pickle=False) as arrays:
        header = json.loads(str(arrays["header"]))
    assert (header["format"], header["rate"], header["channels"][0]) == (1, 256, "Fz")
    assert header["interval"] == pytest.approx(0.15)
    epochs = np.random.default_rng(0).normal(size=(3, 8, model.header.epoch.bins))
    np.testing.assert_array_equal(model_from_bytes(model.to_bytes(), "it").score(epochs), model.score(epochs))


@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.99])
def test_a_cut_off_model_gets_one_message(model, share):
    content = model.to_bytes()
    with pytest.raises(UserError, match="damaged or cut off"):
        model_from_bytes(content[: int(share * len(content))], "it")


def test_a_pickle_is_never_loaded(tmp_path):
    np.savez(tmp_path / "m.npz", header=np.array([{"format": 1}], dtype=object))
    with pytest.raises(UserError, match="not a bci-app model"):
        load_model(tmp_path / "m.npz")


def test_a_newer_format_says_to_upgrade(tmp_path):
    np.savez(tmp_path / "m.npz", header=json.dumps({"format": 99}))
    with pytest.raises(UserError, match="made by a newer"):
        load_model(tmp_path / "m.npz")


def test_a_model_replaces_a_model_but_never_a_recording(model, calibration, tmp_path):
    for _ in range(2):
        model.save(tmp_path / "m.npz")
    assert [path.name for path in tmp_path.iterdir()] == ["m.npz"]
    before = calibration.path.read_bytes()
    with pytest.raises(UserError, match="left alone"):
        model.save(calibration.path)
    assert calibration.path.read_bytes() == before


def test_a_model_never_replaces_a_folder(model, tmp_path):
    with pytest.raises(UserError, match="left alone"):
        model.save(tmp_path)


def test_a_pickle_is_not_even_unpacked(tmp_path):
    class Touch:
        def __reduce__(self):
            return (tmp_path / "unpickled").touch, ()

    np.savez(tmp_path / "m.npz", header=np.array([Touch()], dtype=object))
    with pytest.raises(UserError, match="not a bci-app model"):
        load_model(tmp_path / "m.npz")
    assert not (tmp_path / "unpickled").exists()


def test_a_model_that_unpacks_too_large_is_refused(model, monkeypatch):
    monkeypatch.setattr("bci_app.decoding.model.LARGEST_MODEL", 100)
    with pytest.raises(UserError, match="damaged"):
        model_from_bytes(model.to_bytes(), "it")


def test_a_model_without_its_guard_is_refused(model):
    with pytest.raises(UserError, match="damaged"):
        model_from_bytes(replace(model, stages=model.stages[1:]).to_bytes(), "it")


def test_a_model_whose_scores_are_no_numbers_is_refused(model):
    broken = Spatial(np.full((8, 8), np.nan))
    with pytest.raises(UserError, match="damaged"):
        model_from_bytes(replace(model, stages=(model.stages[0], broken, *model.stages[1:])).to_bytes(), "it")


def test_a_failed_save_leaves_the_earlier_model(model, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    model.save(tmp_path / "m.npz")
    before = (tmp_path / "m.npz").read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(UserError, match="can't be written"):
        replace(model, header=model.header.model_copy(update={"learnt": 1})).save(tmp_path / "m.npz")
    assert (tmp_path / "m.npz").read_bytes() == before
