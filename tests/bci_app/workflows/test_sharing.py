"""Recordings, exports and the terminal hold what this run needs, and nothing else of the person's."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from acquisition.events import Decision, Start, Text
from acquisition.files.read import read_recording
from bci_app.cli.terminal import outcome_lines
from bci_app.config.profiles import Profile
from bci_app.config.settings import Settings
from bci_app.tasks.paradigms import speller_task
from bci_app.tasks.speller.building import make_keyboard
from bci_app.tasks.speller.document import Document
from bci_app.tasks.speller.editor import Draft
from bci_app.tasks.speller.transcript import Transcript
from bci_app.workflows.bids import Entry
from bci_app.workflows.export import export_recording
from tests.support.person import spell
from tests.support.runs import bci

SECRETS = {
    "speller": {"saved_phrases": ["zq phrase"], "phrases": ["zq first"], "image": "/home/zq/face.png"},
    "call": {"command": ["/zq/notify", "zq-token"]},
    "output": {"voice": "zq's voice"},
}
ITEMS = (*"AB_.", "<word:ABBA>", "<backspace>", "<delete-word>", "<clear>", "<undo>", "<undo>", "<private>")


def test_a_recording_holds_no_earlier_text_and_no_personal_setting(model_file):
    (Profile().make_private() / "text.txt").write_text("Dear zqzq. My PIN is zqz")
    outcome, _ = spell(model_file, "<backspace>", "A", "_", "B", capitals=False, **SECRETS)
    recording = read_recording(outcome.recording)
    events = [replace(each, model=None) if isinstance(each, Start) else each for each in recording.events]
    assert "zq" not in str(events).lower()
    assert recording.start.settings["speller"]["flash_ms"] == 100
    replayed = bci("replay", outcome.recording, "--headless")
    assert (outcome.text, replayed["text"]) == ("Dear zqzq. My PIN is zqa b", "a b")
    assert replayed["selections"] == outcome.as_json()["selections"]


@given(
    st.sampled_from(["", "zq", "zq zq", "Zq. "]), st.booleans(), st.lists(st.sampled_from(ITEMS), max_size=12)
)
def test_whatever_is_selected_a_replay_has_the_end_of_the_text_and_nothing_earlier(earlier, cleared, items):
    document = Document(Draft(earlier))
    if cleared:
        document.apply("<clear>")
    keyboard = make_keyboard(Settings(), document)
    keyboard.predictor = None
    speller, transcript = speller_task(Settings(), keyboard=keyboard), Transcript()
    for number, item in enumerate(items):
        speller.advance(number)
        decision = Decision(number, number, item, 12, 0.99)
        recorded = not keyboard.private
        for event in speller.outbox if recorded else ():
            transcript.note(event)
        speller.outbox.clear()
        speller.handle(decision, number)
        for event in (decision, *speller.outbox) if recorded else ():
            transcript.note(event)
        speller.outbox.clear()
        assert "q" not in transcript.typed
        assert keyboard.private or not recorded or keyboard.draft.text.endswith(transcript.typed)
        assert earlier or keyboard.private or not recorded or keyboard.draft.text == transcript.typed


def test_an_export_of_an_old_recording_leaves_the_earlier_text_out(calibration, tmp_path):
    earlier = "zq " * 1000
    start = replace(calibration.start, format=2, text=earlier, settings=SECRETS)
    events = (start, Text(0.0, 0, earlier, style="english"), *calibration.events[1:])
    decisions = [Decision(calibration.times[9], number, item, 12, 0.99) for number, item in enumerate("NO")]
    files, _ = export_recording(replace(calibration, events=events), decisions, tmp_path, None, Entry())
    assert not any(b"zq" in file.read_bytes() for file in files if file.suffix != ".bdf")
    (table,) = Path(tmp_path, "sourcedata").iterdir()
    assert [row["text"] for row in csv.DictReader(table.read_text().splitlines())] == ["n", "no"]


@pytest.mark.parametrize("then", [(), ("<private>", "B")])
def test_the_terminals_summary_holds_nothing_private(model_file, then):
    outcome, _ = spell(model_file, "A", "<private>", "Q", "Z", *then)
    lines = [line for line in outcome_lines(outcome) if not line.startswith(("Recording", "Warning"))]
    assert not set("QZqz") & set("".join(lines))
    assert ("Text: AB" in lines) == bool(then)
