import json
from typing import get_args

import numpy as np
import pytest
from typer.testing import CliRunner

from acquisition.errors import UserError
from bci_app.cli.commands import erp as command
from bci_app.cli.main import app
from bci_app.erp.combiners import Combiner
from bci_app.erp.filters import Filter
from tests.bci_app.erp.planted import RATE, recording


def bci(*arguments):
    return CliRunner().invoke(app, ["erp", *map(str, arguments)], catch_exceptions=False).stdout


@pytest.fixture
def file(tmp_path):
    run = recording(10)
    np.savetxt(tmp_path / "run.csv", run.data.T, "%.3f", ",", header="Fz,Cz,<b>Pz,Oz", comments="")
    rows = [f"{flash.time}\t0\t{'target' if flash.target else 'nontarget'}\n" for flash in run.flashes]
    (tmp_path / "run_events.tsv").write_text("onset\tduration\ttrial_type\n" + "".join(rows))
    return tmp_path / "run.csv"


def test_json_and_page(file):
    page = file.with_name("erp.html")
    found = json.loads(bci(file, "--rate", RATE, "--window", "300-460", "--cluster", "-o", page, "--json"))
    assert (found["trials"], found["p300"]["channel"]) == (200, "<b>Pz")
    assert found["p300"]["latency_ms"] == pytest.approx(380, abs=15)
    assert found["p300"]["amplitude_uv"] == pytest.approx(10, rel=0.2)
    assert len(found["single_trials"]["trials"]) == 50
    assert sum(group["size"] for group in found["clusters"]["groups"]) == 200
    text = page.read_text()
    assert text.count("<img") == 6
    assert "&lt;b&gt;Pz" in text
    assert "<b>" not in text


def test_words_and_a_file_that_is_no_report(file):
    assert "P300 on Cz: +" in bci(file, "--rate", RATE, "--channel", "cz", "--filter", "pca")
    with pytest.raises(UserError, match="not a report"):
        bci(file, "--rate", RATE, "--report", file)


@pytest.mark.parametrize("text", ["", "170", "200-130", "0.13-0.2", "-100-200", "700-900", "nan-inf"])
def test_bad_windows_are_refused(text):
    with pytest.raises(UserError, match="130-200"):
        command.parse_window(text)


def test_the_command_offers_every_method():
    assert get_args(command.Filter)[0] == Filter
    assert get_args(command.Combiner)[0] == Combiner
