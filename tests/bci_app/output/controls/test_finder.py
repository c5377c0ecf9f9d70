"""Here the test plays the process that asks, and the clock."""

from unittest.mock import Mock

import pytest

from bci_app.output.controls import finder
from bci_app.output.player import Player

BUTTON = [0, 0, 50, 20]


@pytest.fixture
def now(monkeypatch):
    monkeypatch.setattr(finder, "time", Mock(monotonic=Mock(return_value=100.0)))
    return finder.time.monotonic


@pytest.fixture
def controls(monkeypatch, now):
    monkeypatch.setattr(Player, "_keep_going", lambda self: None)
    return finder.ControlFinder()


def ask(controls):
    controls.ask()
    (order,) = controls._orders()
    return {"request": order["request"], "found": [BUTTON]}


def test_only_the_newest_request_is_answered(controls, now):
    assert controls.answer() == []
    older = ask(controls)
    now.return_value += 0.1
    newer = ask(controls)
    controls._hear(older)
    assert controls.answer() is None
    controls._hear(newer)
    assert controls.answer() == [tuple(BUTTON)]


def test_an_answer_after_the_limit_changes_nothing(controls, now):
    late = ask(controls)
    now.return_value += finder.TIME_LIMIT
    assert controls.answer() == []
    controls._hear(late)
    assert controls.answer() == []
