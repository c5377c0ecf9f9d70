import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from acquisition.errors import UserError
from acquisition.events import Cue, Flash, Trial
from bci_app.decoding.training.recipe import Recipe
from bci_app.decoding.training.train import run_training
from bci_app.report.calibration import calibration_page
from bci_app.report.files import OPENING, save_page, unused_beside
from tests.support.pages import Page
from tests.support.runs import bci

NAMES = (
    "<script>alert(1)</script>",
    r"$\nosuch{$",
    '"><img src=x>',
    "{{ 7*7 }}",
    "脳波",
    "a\x07b",
    "]]>-->",
    "&lt;",
)


def page_of(recording):
    return Page(calibration_page([recording], run_training([recording], Recipe())))


def test_names_and_items_stay_text_in_a_page_that_loads_nothing(calibration):
    def hostile(event):
        if isinstance(event, Flash | Trial):
            return replace(event, items=tuple(f"<iframe>{item}" for item in event.items))
        return replace(event, item=f"<iframe>{event.item}") if isinstance(event, Cue) else event

    page = page_of(
        replace(
            calibration,
            path=Path("<svg onload=x>.xdf"),
            info=replace(calibration.info, channels=NAMES),
            events=tuple(map(hostile, calibration.events)),
            warnings=("<link href=x>",),
        )
    )
    assert not {tag for tag, _ in page.tags} & {"script", "iframe", "svg", "link", "a"}
    for text in (*NAMES, "<iframe>B", "<svg onload=x>.xdf", "<link href=x>"):
        assert text in page.text
    assert len(page.images) == 9 and all(image["alt"] for image in page.images)
    assert {NAMES[1], "脳波", "a?b", "P300 window"} <= set(page.drawn_text())
    assert page.text.index("Simulated.") < page.text.index("Next step") < page.text.index("Signal quality")
    assert float(re.search(r"ratio is ([\d.]+) dB", page.text)[1]) > 1
    assert "measured on 9 selections among 36 items" in page.text
    assert 250 < int(re.search(r"median latency is (\d+) ms", page.text)[1]) < 500


def test_noise_gets_no_window_or_latency_and_a_dead_channel_is_named(calibration):
    noise = np.random.default_rng(0).normal(0, 10, calibration.data.shape)
    noise[2] = 0
    page = page_of(replace(calibration, data=noise))
    assert "No response" in page.text
    assert "median latency" not in page.text
    assert "P300 window" not in [*page.drawn_text(), *re.findall("P300 window", page.text)]
    assert f"{calibration.info.channels[2]} (flat): No signal" in page.text
    assert "left out: without signal" in page.text


def test_real_flashes_without_codes_give_expected_accuracy_and_bars(shared, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = bci("report", shared / "recordings/hackathon-1/a/run1.bdf", "--method", "icar")
    assert result["report"] == "run1_report.html"
    page = Page(Path(result["report"]).read_text(encoding="utf-8"))
    for text in (
        "expected from the AUC, not measured",
        "Too few channel names",
        "ICA-R",
        f"{result['auc']:.3f}",
    ):
        assert text in page.text
    assert "imulated" not in page.text and "Measured" not in page.drawn_text()


def test_a_page_replaces_a_page_and_nothing_else(tmp_path):
    path = unused_beside(tmp_path / "run.xdf")
    save_page(path, OPENING + "old")
    save_page(path, OPENING + "new \udcff")
    assert path.read_text().endswith("new ?")
    path.write_text("<!doctype html>\n<html>my notes")
    for taken in (path, tmp_path):
        with pytest.raises(UserError, match="is not a report"):
            save_page(taken, OPENING)
    assert path.read_text().endswith("my notes")
    assert unused_beside(tmp_path / "run.xdf").name == "run_report-2.html"
