"""Seeded runs with the simulated participant, and the `bci` command."""

import json
import math
import subprocess
import sys
import time
from pathlib import Path

from typer.testing import CliRunner

from bci_app.cli.main import app
from bci_app.profiles import Profile
from bci_app.runtime.runs import Setup
from bci_app.runtime.sources import SourceRequest
from bci_app.settings import load_settings

BCI = str(Path(sys.executable).with_name("bci"))


def simulated(record, participant="good", seed=0, speed=math.inf, **tables):
    settings = load_settings(flags=tables)
    return Setup(SourceRequest("sim", participant=participant, seed=seed), settings, Profile(), record, speed)


def bci(*words):
    """Runs the command in this process, which spares the imports, and gives its JSON."""
    result = CliRunner().invoke(app, [*map(str, words), "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def spawn(*words, **options):
    return subprocess.Popen(
        [BCI, *map(str, words)], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def finish(process, seconds=200):
    """The JSON of a spawned command that is expected to succeed."""
    try:
        out, err = process.communicate(timeout=seconds)
    finally:
        process.kill()
    assert process.returncode == 0, err
    return json.loads(out)


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


def picks(report):
    return [(selection["item"], selection["flashes"]) for selection in report["selections"]]
