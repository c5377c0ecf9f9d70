import doctest
import shutil
import subprocess
import sys
from pathlib import Path

import mne
import pytest

import bci_app


@pytest.fixture
def run_examples(tmp_path, monkeypatch, calibration, spelling, model_file, feed, cut):
    shutil.copy(calibration.path, tmp_path / "calibration.xdf")
    shutil.copy(spelling.path, tmp_path / "spelling.xdf")
    shutil.copy(model_file, tmp_path / "model.npz")
    monkeypatch.chdir(tmp_path)

    def run(text):
        given = vars(feed) | {"bci_app": bci_app, "X": cut[0], "y": cut[1]}
        with mne.use_log_level("warning"):
            result = doctest.DocTestRunner().run(
                doctest.DocTestParser().get_doctest(text, given, "", None, 0)
            )
        assert result.attempted and not result.failed

    return run


@pytest.mark.parametrize("name", sorted(set(bci_app.__all__) - {"UserError"}))
def test_each_names_example_runs(name, run_examples):
    run_examples(getattr(bci_app, name).__doc__)


def test_the_manuals_examples_run(run_examples):
    run_examples((Path(__file__).parents[3] / "docs/research/python.md").read_text(encoding="utf-8"))


def test_the_names_are_listed_without_being_imported():
    code = "import sys, bci_app; assert 'numpy' not in sys.modules; print(*dir(bci_app))"
    listed = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert [name for name in listed if not name.startswith("_")] == bci_app.__all__
    assert not hasattr(bci_app, "trian")
