"""The mouse's grid on a real X desktop."""

from contextlib import closing

import pytest

from acquisition.events import Start
from acquisition.files.read import read_recording
from acquisition.simulator.participants import PARTICIPANTS
from bci_app.config.profiles import Profile
from bci_app.decoding.training.train import train
from bci_app.tasks.speller.paradigm import calibration_task
from tests.support.desktop import Desktop
from tests.support.editor import TEXT
from tests.support.listener import wait_until
from tests.support.runs import finish, simulated, simulated_session, spawn
from tests.support.wearer import Wearer, keen_participant

QUICK = {"flash_ms": 40, "gap_ms": 20, "pause_s": 0.5, "schedule": "row-column"}


@pytest.fixture
def speller_only(tmp_path, monkeypatch):
    monkeypatch.setitem(PARTICIPANTS, "keen", keen_participant())
    person = Profile()
    person.note_warned_of_flashing()
    setup = simulated(tmp_path / "calibration.xdf", "keen", calibration={"text": "BROWNS"}, speller=QUICK)
    simulated_session(setup, "calibration", calibration_task(setup.settings, 0)).run()
    train([read_recording(setup.record)], setup.settings.decoder).save(person.new_model("speller"))
    person.remember("speller", lower_case=True, **QUICK)
    person.remember("mouse", zoom_pause_s=0.5)
    # The person may connect to the markers too late for the first selection.
    person.remember("stopping", max_repetitions=8)


@pytest.mark.timeout(600)
def test_by_eeg_alone_a_person_picks_from_a_menu_drags_over_a_word_and_types_over_it(
    speller_only, x_display, tmp_path
):
    with Desktop(x_display, tmp_path) as desktop, closing(Wearer("headset", "keen")) as person:
        editor = desktop.open("editor")
        run = spawn(
            "mouse", "--pointer", "grid", "--source", "lsl:headset", "--publish", "--json", env=x_display
        )
        desktop.enter_context(run)
        desktop.callback(run.kill)
        wait_until(lambda: person.trial, 100)

        person.press(editor()["menu"], "<click>")
        person.press(wait_until(lambda: editor()["entry"]), "<click>")
        wait_until(lambda: editor()["text"] == TEXT)

        start, end = (editor()["gaps"][TEXT.index("cold") + letters] for letters in (0, 4))
        person.press(start, "<drag>")
        person.press(end, "<drop>")
        wait_until(lambda: editor()["selected"] == "cold")

        person.select("<speller>")
        person.write("ok")
        wait_until(lambda: editor()["text"].lower() == "the tea is ok today")
        assert wait_until(lambda: desktop.area("bci-app"))[2] < start[0]

        desktop.close_window("bci-app")
        wait_until(lambda: [each.paradigm for each in person.of(Start)][-2:] == ["speller", "grid"])
        flashing = person.heard[-1]
        wait_until(lambda: person.heard[-1] is not flashing)
        wait_until(lambda: desktop.do("key", "Escape") or run.poll() is not None)
        assert not finish(run)["finished"]
