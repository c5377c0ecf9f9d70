"""The table of paradigms and the table of cells."""

import re
from pathlib import Path

import pytest

import bci_app
from acquisition.design import design_of
from acquisition.errors import UserError
from acquisition.events import Kind, Lesson, Start, Trial, decode, encode
from bci_app.config.toml import PRESETS, preset_names, read_toml
from bci_app.tasks.cells import MOUSE_CELLS, SPELLER_CELLS, Cost, cell_of
from bci_app.tasks.grid import pages as grid
from bci_app.tasks.paradigm import Paradigm, TypingParadigm
from bci_app.tasks.paradigms import find, known, model_owner, paradigms
from bci_app.tasks.ring import pages as ring


@pytest.mark.parametrize("name", ["speller", "serial", "mouse", "grid", "yes-no", "oddball"])
def test_a_released_paradigms_old_files_have_the_design_of_its_record(name):
    assert design_of(Start(0, "any", name)) == known(name).design


def test_no_module_compares_a_paradigms_name():
    names = "|".join(each.name for each in paradigms(Paradigm))
    comparison = re.compile(rf'(paradigm|owner|name) (==|!=|in|not in) \(?"({names})"')
    root = Path(bci_app.__file__).parents[1]
    files = [
        path for package in ("acquisition", "bci_app", "stimulus") for path in (root / package).rglob("*.py")
    ]
    assert files and not [path for path in files if comparison.search(path.read_text("utf-8"))]


def test_a_name_is_looked_up_among_those_that_can_do_the_job():
    assert model_owner("grid").name == "speller"
    with pytest.raises(UserError, match="Did you mean 'serial'"):
        find("seriel", TypingParadigm)
    with pytest.raises(UserError, match=r"'oddball' for this\. Choose from: speller, serial"):
        find("oddball", TypingParadigm)


@pytest.mark.parametrize("language", preset_names("languages"))
def test_every_cell_has_a_label_in_every_language(language):
    labels = read_toml(PRESETS / "languages" / f"{language}.toml")["labels"]
    assert not [cell.name for cell in (*SPELLER_CELLS, *MOUSE_CELLS) if not labels.get(cell.name)]


def test_all_that_the_mouse_offers_has_an_entry():
    offered = {*grid.ACTIONS, *grid.MENU, *ring.MENU, *ring.SECOND_MENU}
    assert all(cell_of(item).cost is not Cost.TEXT for item in offered)


@pytest.mark.parametrize("kind", list(Kind))
def test_a_trials_marker_gives_its_kind_by_name_and_by_the_released_keys(kind):
    lesson = Lesson("A", "<call>", offered=True) if kind is Kind.LESSON else None
    trial = Trial(1.0, 0, ("A", "<call>"), 2, kind=kind, lesson=lesson)
    marker = encode(trial)
    assert decode(1.0, marker) == trial == decode(1.0, marker.replace(f'"kind":"{kind}",', ""))
