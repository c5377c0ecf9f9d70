import pytest
from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QWidget

from bci_app.ui.application import application
from bci_app.ui.home.markers import MarkerQuestion, open_recording
from tests.acquisition.files.formats.test_research_sets import write_set


@pytest.mark.parametrize(
    ("roles", "allowed", "total", "labels"),
    [
        ({"8": "Target", "7": "Non-target"}, True, "Targets: 1. Non-targets: 1.", [False, True]),
        ({}, True, "EEG alone", []),
        ({"8": "Target"}, False, "Choose both kinds", None),
    ],
)
def test_the_user_picks_which_markers_are_flashes(tmp_path, roles, allowed, total, labels):
    application()
    parent, timer, seen = QWidget(), QTimer(), []

    def answer():
        if (question := parent.findChild(MarkerQuestion)) and question.isVisible():
            for text, role in roles.items():
                question.roles[text].setCurrentText(role)
            seen.append((question.ok.isEnabled(), total in question.total.text()))
            (question.ok if question.ok.isEnabled() else question.cancel).click()

    timer.timeout.connect(answer)
    timer.start(20)
    recording = open_recording(parent, write_set(tmp_path / "run.set"))
    timer.stop()
    assert seen == [(allowed, True)]
    assert (recording and [flash.target for flash in recording.flashes]) == labels
