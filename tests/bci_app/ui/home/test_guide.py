"""The guide that adds a person."""

from unittest.mock import Mock

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel

from bci_app.config.languages import load_language
from bci_app.config.profiles import Profile, profiles
from bci_app.config.settings import language_of
from bci_app.output.voice_list import SystemVoice
from bci_app.ui.guide import electrodes
from bci_app.ui.home import window
from bci_app.ui.settings import voices
from bci_app.ui.settings.sounds import SoundTests
from bci_app.workflows.own_settings import settings_of
from tests.support.carer import at_front, choose, click, find, front, key, until, write

SIMULATOR = "Simulator (no headset)"
WARNING = "I have read this warning"


@pytest.fixture(autouse=True)
def started(monkeypatch):
    """Stands in for Start's job, and for the loudspeaker."""
    monkeypatch.setitem(window.TASKS, "kiosk", Mock(return_value="It ran."))
    monkeypatch.setattr(voices, "system_voices", lambda *_: [SystemVoice("sapi", "Grandad")])
    for test in ("speak", "ring"):
        monkeypatch.setattr(SoundTests, test, Mock())
    return window.TASKS["kiosk"]


def names():
    return [profile.name for profile in profiles()]


def shown():
    return " ".join(each.text() for each in front().findChildren(QLabel) if each.isVisible())


@at_front
async def test_the_guide_leads_from_a_name_to_the_start(home, started):
    await click("Add a person…", "Next")
    await write("Name", "Eve\n")
    assert not find("Next").isEnabled()
    await choose("Headset", SIMULATOR)
    await click("Next")
    await until(lambda: "All electrodes are good." in shown())
    await click("Next", "Test the bell", "Test the voice")
    await until(lambda: not find("Voice").busy)
    await choose("Voice", "Grandad")
    assert (SoundTests.ring.call_count, SoundTests.speak.call_count) == (1, 2)
    await click("Next", "White", "Green and larger", "Next")
    assert "Step 5 of 6" in shown(), "the warning is not read"
    await click(WARNING, "Next", "Back", "Next")
    assert names() == ["Ada"]
    await click("Start")
    started.assert_called_once_with(Profile("Eve"))
    eve = settings_of(Profile("Eve"))[0]
    assert (eve.device.source, eve.speller.style) == ("sim", "colour")
    assert (eve.output.voice_engine, eve.output.voice) == ("sapi", "Grandad")
    assert Profile("Eve").warned_of_flashing
    assert (names(), home.person.currentText(), home.message.text()) == (["Eve", "Ada"], "Eve", "It ran.")
    await choose("Person", "Ada")
    assert names() == ["Ada", "Eve"]


@at_front
async def test_a_missing_headset_is_named_and_the_calibration_can_wait(home, started, monkeypatch):
    for module in ("headset", "live.connection"):
        monkeypatch.setattr(f"bci_app.workflows.{module}.usb_ports", list)
    await click("Add a person…")
    await write("Name", "Eve\n")
    await choose("Headset", "OpenBCI Cyton")
    await until(lambda: "Plug in its USB dongle." in shown())
    await click("Next")
    await until(lambda: "dongle was not found" in shown())
    await click("Next", "Next", "White", WARNING, "Next", "Calibrate later")
    assert settings_of(Profile("Eve"))[0].speller.style == "brighten"
    await until(lambda: home.headset_state.sign == "circle-x")
    await click("Start")
    assert home.message.text() == "The headset was not found, so nothing has started."
    started.assert_not_called()


@at_front
async def test_the_guide_changes_its_language_and_cancelling_leaves_nothing(home, monkeypatch):
    listen = Mock(wraps=electrodes.open_connection)
    monkeypatch.setattr(electrodes, "open_connection", listen)
    await click("Add a person…")
    await write("Name", "Ada\n")
    assert "already somebody called Ada" in shown()
    await write("Name", "Eva")
    await choose("Their language", "Français")
    await until(lambda: find("Their language").currentText() == "Français")
    await choose("Your language", "Deutsch")
    await until(lambda: "Wer wird das Headset tragen?" in shown())
    assert find("Name").text() == "Eva"
    await choose("Sprache dieser Fenster", "English")
    await until(lambda: "Who will wear the headset?" in shown())
    await click("Cancel")
    assert names() == ["Ada"]
    listen.assert_not_called()


@at_front
async def test_the_front_has_the_person_and_start_and_follows_their_language(home):
    assert {name for name, button in home.buttons.items() if button.isVisible()} == {"add", "kiosk"}
    await click("More", "Back", "Change")
    await until(lambda: home.headset.view().isVisible())
    await key(Qt.Key.Key_Escape)
    await click("Back")
    Profile("Eva").remember("language", name="de")
    await choose("Person", "Ada")
    await choose("Person", "Eva")
    assert home.windowTitle() == "Startseite – bci-app"
    await click("Mehr", "Letzten Bericht ansehen")
    assert home.message.text() == "Es gibt noch keinen Bericht. Jede Kalibrierung erstellt einen."
    Profile("Eva").remember("language", carer="fr")
    await choose("Person", "Eva")
    assert home.windowTitle() == "Accueil – bci-app"
    say = language_of(settings_of(Profile("Eva"))[0]).say
    assert (say("calling"), say("rest")) == (
        load_language("fr").say("calling"),
        load_language("de").say("rest"),
    )
