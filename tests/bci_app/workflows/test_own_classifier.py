"""A researcher's estimator, named as module:factory."""

import re
import sys
import zipfile
from pathlib import Path
from types import ModuleType

import pytest

import bci_app
from acquisition.errors import UserError
from acquisition.events import Flash, Notice
from acquisition.files.read import read_recording
from bci_app.config.profiles import Profile
from bci_app.decoding.model import load_model
from tests.support.own_classifier import CODE, MODULE, SIM, write_module
from tests.support.runs import bci, picks

DOCS = Path(__file__).parents[3] / "docs/research/own-classifier.md"


@pytest.fixture
def own(calibration, tmp_path, monkeypatch):
    """Trains a factory of the module, which lies in the current folder. Gives the options to use it with."""
    write_module(tmp_path, monkeypatch)

    def train(factory):
        bci("train", calibration.path, "-o", "own.npz", "--method", f"{MODULE}:{factory}")
        return "--model", "own.npz", "--method", f"{MODULE}:{factory}"

    return train


def test_the_example_in_the_docs_trains_compares_spells_and_replays(calibration, own):
    Path("riemann.py").write_text(re.search(r"```python\n(.*?)```", DOCS.read_text(), re.DOTALL)[1])
    method = ("--method", "riemann:xdawn_tangent")
    ranking = bci("compare", calibration.path, *method, "--method", "ld")
    assert not ranking["failed"] and min(each["auc"] for each in ranking["methods"]) > 0.8
    assert bci("train", calibration.path, "-o", "m.npz", *method)["grade"] == "good"
    live = bci(
        "spell", *SIM, "--speed", "max", "--model", "m.npz", *method, "--text", "HI", "--record", "r.xdf"
    )
    assert (live["text"], live["warnings"]) == ("HI", [])
    assert picks(bci("replay", "r.xdf", "--headless", *method)) == picks(live)
    assert bci("report", "r.xdf")["method"] == "riemann:xdawn_tangent"


def test_a_factory_that_only_this_process_has_is_compared_too(calibration, monkeypatch):
    """As when it is defined in a notebook."""
    notebook = ModuleType("notebook")
    exec(CODE, vars(notebook))
    monkeypatch.setitem(sys.modules, "notebook", notebook)
    ranking = bci("compare", calibration.path, "--method", "notebook:lda", "--method", "ld")
    assert not ranking["failed"] and len(ranking["methods"]) == 2


@pytest.mark.parametrize("factory", ["lda", "forest"])
def test_its_scores_are_log_likelihood_ratios_and_the_same_each_time(own, factory):
    own(factory)
    bci("calibrate", *SIM, "--speed", "max", "--seed", 5, "--text", "QUICK", "--record", "other.xdf")
    first, second = (
        bci_app.evaluate("other.xdf", bci_app.load_model("own.npz", f"{MODULE}:{factory}")).scores
        for _ in range(2)
    )
    assert (first == second).all()
    targets = [flash.target for flash in read_recording(Path("other.xdf")).flashes]
    # For true ratios, the mean of the targets' scores is half their variance.
    assert first[targets].mean() == pytest.approx(first[targets].var() / 2, rel=0.7)


def test_nothing_is_imported_unless_the_user_names_it(calibration, own):
    options = own("lda")
    bci("spell", *SIM, "--speed", "max", *options, "--text", "A", "--record", "run.xdf")
    del sys.modules[MODULE]
    Profile().remember("decoder", method=f"{MODULE}:lda")  # as a backup might bring it
    for command in (
        ("evaluate", calibration.path, "--model", "own.npz"),
        ("evaluate", calibration.path, "--model", "own.npz", "--method", f"{MODULE}:forest"),
        ("spell", *SIM, "--model", "own.npz"),
        ("replay", "run.xdf", "--headless"),
        ("export", "run.xdf", "--model", "own.npz"),
    ):
        with pytest.raises(UserError, match=f"--method {MODULE}:lda"):
            bci(*command)
    with pytest.raises(UserError, match="only if you name it"):
        bci_app.load_model("own.npz")
    assert bci("report", "run.xdf")["kind"] == "session" and load_model(Path("own.npz")).estimator
    assert MODULE not in sys.modules
    with zipfile.ZipFile("own.npz") as file:
        assert not any(b"'|O'" in file.read(name)[:128] for name in file.namelist())


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("nowhere:make", "No module named 'nowhere'"),
        (f"{MODULE}:missing", "no attribute 'missing'"),
        (f"{MODULE}:number", "no fit method"),
    ],
)
def test_a_wrong_name_is_refused_before_any_flash(own, name, cause):
    with pytest.raises(UserError, match=cause):
        bci("calibrate", *SIM, "--speed", "max", "--method", name, "--record", "run.xdf")
    assert not Path("run.xdf").exists()


def test_one_that_raises_pauses_the_run_until_it_works_again(own):
    options = own("lda")
    sys.modules[MODULE].FAILING.update(range(20, 24))
    found = bci("spell", *SIM, "--speed", "max", *options, "--text", "HELLO", "--record", "run.xdf")
    assert found["text"] == "HELLO"
    assert found["warnings"] == [f"Earlier: The classifier {MODULE}:lda failed: RuntimeError: out of memory."]
    recording = read_recording(Path("run.xdf"))
    lost, restored = (e.time for e in recording.events if isinstance(e, Notice) and e.cause == "classifier")
    assert not [e for e in recording.events if isinstance(e, Flash) and lost + 0.2 < e.time < restored]


def test_one_that_goes_on_raising_ends_the_run_with_its_error(own):
    options = own("lda")
    sys.modules[MODULE].FAILING.update(range(20, 10_000))
    with pytest.raises(UserError, match=r"out of memory.*What was recorded is in"):
        bci("spell", *SIM, "--speed", "max", *options, "--text", "HELLO")
