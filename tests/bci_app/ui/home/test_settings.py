"""The settings window, opened from the home window."""

import tomllib

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QImage

from bci_app.config.languages import load_language
from bci_app.config.settings import load_settings
from bci_app.ui.settings import window
from tests.support.carer import at_home, choose, click, find, front, key, pick_file, until, write


@pytest.fixture(autouse=True)
def quick_voice(ada):
    """Qt's own stand-in. Listing the system's voices takes seconds."""
    ada.remember("output", voice_engine="mock")


def saved(profile):
    return load_settings([profile.settings_file])


def written(profile):
    tables = tomllib.loads(profile.settings_file.read_text())
    return {f"{table}.{name}": value for table, values in tables.items() for name, value in values.items()}


async def slide(name, *keys):
    await click(name)
    for code in keys:
        await key(code)


@at_home
async def test_each_control_saves_its_own_setting(home, ada, monkeypatch):
    monkeypatch.setattr(window, "control_obstacle", lambda: None)
    expected = written(ada)
    await click("Settings…", "Flashes tab")
    await choose("Layout", "Classic 6 × 6")
    await choose("Flash pattern", "Rows and columns")
    await choose("Look", "Green and larger")
    await write("Each flash", "120")
    await write("Dark between", "70")
    await write("Pause after a selection", "4")
    assert not find("Fit the pause and the pace to the person").isChecked()
    await click("Fit the pause and the pace to the person")
    await choose("The person's own speed", "2 steps slower")
    expected |= {
        "speller.layout": "classic",
        "speller.schedule": "row-column",
        "speller.style": "colour",
        "speller.flash_ms": 120,
        "speller.gap_ms": 70,
        "speller.pause_s": 4,
        "speller.fit_timing": True,
        "speller.pace": -2,
    }
    await click("Voice tab")
    await until(lambda: not find("Voice").busy)
    voice = find("Voice").itemText(find("Voice").count() - 1)
    await choose("Voice", voice)
    await slide("Slow to fast", Qt.Key.Key_Home, Qt.Key.Key_Right)
    await slide("Quiet to loud", Qt.Key.Key_End, Qt.Key.Key_Left)
    await click("Speak each sentence when it is finished", "Mark each selection with a sound")
    expected |= {
        "output.voice": voice,
        "output.voice_rate": -0.95,
        "output.volume": 0.95,
        "speller.speak_sentences": False,
        "output.selection_sound": False,
    }
    await click("Bell and rest tab")
    await slide("Bell, quiet to loud", Qt.Key.Key_Home)
    await write("A call also runs", "doorbell --twice ")
    await write("Ring if the signal is lost for", "90")
    await write("Rest when unattended for", "300")
    expected |= {
        "call.volume": 0.1,
        "call.command": "doorbell --twice",
        "call.after_s": 90,
        "rest.after_s": 300,
    }
    await click("More tab")
    await choose("Your language", "English")
    await choose("Mouse", "A grid that zooms in")
    await write("Pause after a zoom", "2")
    expected |= {"language.carer": "en", "mouse.pointer": "grid", "mouse.zoom_pause_s": 2}
    for switch, setting, value in (
        ("Start in private", "language.predict", False),
        ("Type into other applications", "output.type", True),
        ("Keep learning in use", "learning.enabled", False),
        ("Always calibrate in full", "calibration.full", True),
        ("Show their words on a second screen", "display.listener", True),
        ("Show live plots", "display.operator", True),
    ):
        await click(switch)
        assert front().form.get(setting) == value
        expected[setting] = value
    await click("Save")
    assert (written(ada), home.message.text()) == (expected, "The settings are saved.")


@at_home
async def test_only_what_was_touched_is_saved_and_only_on_save(home, ada):
    ada.remember("speller", pace=2)
    before = written(ada)
    await click("Settings…", "Mark each selection with a sound", "Cancel")
    assert (written(ada), home.message.text()) == (before, "")
    await click("Settings…", "Flashes tab")
    await choose("The person's own speed", "As set here")
    ada.remember("speller", saved_phrases=["Saved meanwhile"])
    await click("Save")
    assert written(ada) == before | {"speller.pace": 0, "speller.saved_phrases": ["Saved meanwhile"]}


@at_home
async def test_the_voice_and_the_phrases_change_only_with_another_language(home, ada):
    await click("Settings…")
    await until(lambda: not find("Voice").busy)
    voice = find("Voice").itemText(find("Voice").count() - 1)
    await choose("Voice", voice)
    await choose("Language", "English")
    await click("Save")
    assert saved(ada).output.voice == voice
    await click("Settings…")
    await choose("Language", "Deutsch")
    assert front().phrases.lines.toPlainText().splitlines() == list(load_language("de").phrases)
    await click("Save")
    now = saved(ada)
    assert (now.language.name, now.output.voice, now.speller.phrases) == ("de", "", None)


@at_home
async def test_what_would_fail_the_person_later_is_not_saved(home, ada, monkeypatch):
    monkeypatch.setattr(window, "control_obstacle", lambda: "Wayland forbids it.")
    before = written(ada)
    await click("Settings…", "More tab", "Type into other applications", "Save")
    assert front().problem.text() == "Wayland forbids it."
    await click("Type into other applications", "Bell and rest tab")
    await write("A call also runs", 'notify "Ada is calling')
    await click("Save")
    assert written(ada) == before
    assert "quote" in front().problem.text()
    await write("A call also runs", 'notify "Ada\'s calling"')
    await click("Save")
    assert saved(ada).call.command == 'notify "Ada\'s calling"'


@at_home
async def test_phrases_and_groups_are_saved_unless_they_do_not_fit(home, ada):
    groups = dict(load_language("en").groups)
    await click("Settings…", "Phrases tab")
    await write("Phrases", "x\n" * 36)
    await click("Save")
    assert "has room for" in front().problem.text()
    assert saved(ada).speller.phrases is None
    await write("Phrases", "Tea, please\n\n  Stop  ")
    await click("Remove group", "New group…")
    await write("Name", "Unwanted")
    await click("Cancel", "New group…")
    await write("Name", 'My "TV".')
    await click("Add")
    await write("Phrases", "News")
    await click("Save")
    assert saved(ada).speller.phrases == ("Tea, please", "Stop")
    assert saved(ada).speller.phrase_groups == groups | {'My "TV".': ("News",)}
    await click("Settings…", "Phrases tab")
    await choose("Group", 'My "TV".')
    assert find("Phrases").toPlainText() == "News"
    await click("Remove group", "Save")
    assert saved(ada).speller.phrase_groups == groups


@at_home
async def test_the_preview_flashes_only_when_asked(home, monkeypatch):
    def watch_until(condition):
        return until(lambda: seen.add(preview.scene.lit) or condition())

    monkeypatch.setattr("bci_app.ui.settings.preview.FLASH_SECONDS", 600)  # It must not stop by itself.
    await click("Settings…")
    preview = front().preview
    seen = set()
    await watch_until(lambda: not preview.busy)
    assert len(seen - {()}) == 1
    await click("Flash for 5 seconds")
    await watch_until(lambda: len(seen) > 3 or not preview.busy)
    assert len(seen) > 3
    await click("Stop the flashing")
    await until(lambda: not preview.busy)
    assert find("Flash for 5 seconds")


@at_home
async def test_the_look_of_a_picture_needs_a_picture_that_can_be_shown(home, ada, tmp_path):
    picture = QImage(8, 8, QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.red)
    picture.save(str(tmp_path / "face.png"))
    (tmp_path / "broken.png").write_text("no picture")
    await click("Settings…", "Flashes tab")
    await choose("Look", "A picture, such as a face")
    await until(lambda: not front().preview.busy)
    assert "needs a picture" in front().preview.scene.alert
    await choose("Look", "White")
    await click("Choose a picture…", "Cancel")
    assert find("Look").currentText() == "White"
    await click("Choose a picture…")
    await pick_file(tmp_path / "broken.png")
    await click("Save")
    assert "can't be shown" in front().problem.text()
    await click("Choose a picture…")
    await pick_file(tmp_path / "face.png")
    assert find("Look").currentText() == "A picture, such as a face"
    await click("Save")
    assert (saved(ada).speller.style, saved(ada).speller.image) == ("image", str(tmp_path / "face.png"))


@at_home
async def test_the_bell_and_the_voice_are_heard(sound_server, speech_server, home, ada):
    ada.remember("output", voice_engine=None)
    await click("Settings…", "Bell and rest tab", "Test the bell")
    assert front().problem.text() == ""
    await until(sound_server.rings)
    await click("Voice tab", "Test the voice")
    assert front().problem.text() == ""
    await until(speech_server.said)
    assert speech_server.said()[0].startswith("This is how I will sound")
