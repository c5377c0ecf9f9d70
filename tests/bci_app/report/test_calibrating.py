from contextlib import closing
from pathlib import Path

from bci_app.decoding.model import load_model
from bci_app.ui.windows import Windows
from bci_app.workflows.calibrate import run_calibration
from tests.support.runs import bci, simulated

CALIBRATE = (
    "calibrate",
    "--source",
    "sim",
    "--participant",
    "good",
    "--speed",
    "max",
    "--headless",
    "--no-check",
)


def test_a_mouse_calibration_in_a_window_leaves_its_report_beside_the_recording(tmp_path):
    setup = simulated(tmp_path / "ring.xdf", calibration={"rounds": 1}, display={"operator": False})
    with closing(Windows(setup.settings, leisurely=False)) as display:
        done = run_calibration(setup, display, check=False, paradigm="mouse")
    assert done.report == tmp_path / "ring_report.html"
    assert "among 8 items" in done.report.read_text(encoding="utf-8")
    assert load_model(done.path).header.paradigm == "mouse"


def test_a_calibration_with_no_response_keeps_a_report_but_no_model():
    result = bci(*CALIBRATE, "--participant", "poor", "--text", "ABC", "--repetitions", 3)
    assert result["grade"] == "none" and result["model"] is None
    assert Path(result["report"]).parent == Path(result["recording"]).parent
    assert "No response" in Path(result["report"]).read_text(encoding="utf-8")


def test_a_failed_report_does_not_cost_the_model(monkeypatch):
    monkeypatch.setattr("bci_app.report.calibration.calibration_page", lambda *_: 1 / 0)
    result = bci(*CALIBRATE, "--text", "ABCD")
    assert result["report"] is None and "No report was written" in result["warnings"][-1]
    assert load_model(Path(result["model"])).header.figures.response
