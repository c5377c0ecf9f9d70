"""The check that every control is pressed can itself fail."""

import re
from pathlib import Path

import pytest
from PyQt6.QtWidgets import QPushButton

from bci_app.ui.application import application
from bci_app.ui.questions import Question
from tests.support.carer import click, operate
from tests.support.pressed import PRESSED


def test_the_tests_in_the_table_exist():
    source = "".join(path.read_text("utf-8") for path in Path(__file__).parent.rglob("test_*.py"))
    listed = {test for tests in PRESSED.values() for test in tests}
    assert listed - set(re.findall(r"def (test_\w+)", source)) == set()


def test_a_control_that_no_test_presses_fails():
    application()
    question = Question(None, "Add a person", "Next", QPushButton("Brand new"))
    with pytest.raises(AssertionError, match="Brand new"):
        operate(question.ask, click("Next"))


def test_a_test_that_leaves_its_control_unpressed_fails(monkeypatch, request):
    application()
    monkeypatch.setitem(PRESSED["Add a person"], request.node.name, ["Cancel"])
    with pytest.raises(AssertionError, match="Cancel"):
        operate(Question(None, "Add a person", "Next").ask, click("Next"))
