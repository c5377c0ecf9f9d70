"""Nothing is cut off or too faint, in any shipped language, on a small screen or a large one."""

import json
import os
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest
from PIL import Image, ImageSequence

from bci_app.config.toml import preset_names
from stimulus.qt import grid, theme
from tests.support.legibility import contrast

ROOT = Path(__file__).parents[3]


@pytest.mark.only_on("linux")  # Elsewhere Qt has no fonts without a screen.
@pytest.mark.parametrize(("width", "height", "scale"), [(1366, 768, 1), (3840, 2160, 2)])
def test_every_screen_fits_and_can_be_read(tmp_path, width, height, scale):
    (tmp_path / "screen.json").write_text(json.dumps({"screens": [{"width": width, "height": height}]}))
    screen = {
        "QT_QPA_PLATFORM": f"offscreen:configfile={tmp_path}/screen.json",
        "QT_SCALE_FACTOR": str(scale),
    }
    command = [sys.executable, "-m", "tests.support.legibility", *preset_names("languages")]
    done = subprocess.run(
        command, cwd=ROOT, env=os.environ | screen, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {"size": [width // scale, height // scale], "faults": []}


def test_every_colour_of_text_stands_out_from_what_it_is_put_on():
    inks = [theme.DIM, theme.FAINT, theme.MUTED, theme.TEXT, theme.ACCENT, theme.CUE, theme.GOOD, theme.BAD]
    pairs = [
        *product(inks, [theme.BACKGROUND, theme.PANEL]),
        (theme.CUE, theme.TO_COPY),
        (theme.TEXT, theme.LINE),
    ]
    pairs += [(ink, fill) for fill, ink in grid.PURPOSES.values()]
    assert [(ink.name(), fill.name()) for ink, fill in pairs if contrast(ink, fill) < 4.5] == []


@pytest.mark.only_on("linux")
def test_one_script_takes_every_picture_in_the_docs_and_the_animation_is_slow(tmp_path):
    subprocess.run(
        [sys.executable, "scripts/screenshots.py", tmp_path], cwd=ROOT, capture_output=True, check=True
    )
    taken = {path.name for path in tmp_path.iterdir()}
    assert {path.name for path in (ROOT / "docs/use/pictures").iterdir()} <= taken
    with Image.open(tmp_path / "speller.gif") as animation:
        assert min(frame.info["duration"] for frame in ImageSequence.Iterator(animation)) >= 500
