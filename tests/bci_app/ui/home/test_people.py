"""Choosing, adding, renaming, backing up, restoring and erasing a person, and teaching their words."""

import shutil
from threading import Event
from zipfile import ZipFile

import pytest
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QDialog, QLabel

from acquisition.shell import quoted
from bci_app.config import backups
from bci_app.config.profiles import Profile, profiles
from bci_app.config.settings import load_settings
from bci_app.tasks.speller.language.own_words import OwnWords
from bci_app.ui.home import words
from bci_app.workflows.own_settings import settings_of
from tests.support.carer import at_home, choose, click, find, front, key, pick_file, until, write

MORE = "Back up and more"


@pytest.fixture(autouse=True)
def belongings(ada):
    (ada.folder / "text.txt").write_text("Hello")
    (ada.folder / "recordings").mkdir()
    (ada.folder / "recordings/run.xdf").write_bytes(b"EEG")


def names():
    return [profile.name for profile in profiles()]


def packed(path):
    with ZipFile(path) as archive:
        return {name.removeprefix("person/") for name in archive.namelist()}


@at_home
async def test_a_person_is_backed_up_renamed_and_restored(home, tmp_path):
    await click(MORE, "Back up…", "Choose where…")
    await pick_file(tmp_path / "ada.zip")
    assert home.message.text() == f"Ada is backed up in {tmp_path / 'ada.zip'}."
    assert {"text.txt", "recordings/run.xdf"} <= packed(tmp_path / "ada.zip")
    await click(MORE, "Rename…")
    await write("Name", "Eve")
    await click("Rename")
    assert (names(), home.person.currentText()) == (["Eve"], "Eve")
    await click(MORE, "Restore…")
    await pick_file(tmp_path / "ada.zip")
    texts = {each.name: (each.folder / "text.txt").read_text() for each in profiles()}
    assert (home.person.currentText(), texts) == ("Ada", {"Ada": "Hello", "Eve": "Hello"})


@at_home
async def test_a_backup_can_leave_out_the_recordings(home, tmp_path):
    await click(MORE, "Back up…", "Include the recordings (0 MB)", "Choose where…", "Save")
    (backup,) = tmp_path.glob("Ada *.zip")
    assert "text.txt" in packed(backup)
    assert "recordings/run.xdf" not in packed(backup)


@at_home
async def test_a_backup_gets_the_ending_that_restore_looks_for_and_replaces_only_when_told(home, tmp_path):
    earlier = tmp_path / "monday.zip"
    earlier.write_text("earlier")
    await click(MORE, "Back up…", "Choose where…")
    await pick_file(tmp_path / "monday")
    await click("No")
    assert earlier.read_text() == "earlier"
    await click("Save", "Yes")
    assert "text.txt" in packed(earlier)


@at_home
async def test_cancelling_changes_nothing_and_leaves_no_dialog_behind(home, tmp_path):
    def files():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    before = files()
    await click(MORE, "Back up…", "Cancel")
    await click(MORE, "Back up…", "Choose where…", "Cancel")
    await click(MORE, "Restore…", "Cancel")
    await click("Import words", "A list of names…", "Cancel")
    await click("Replay a recording…", "Cancel")
    for entry, name in (("Rename…", "Eve"), ("Erase…", "Ada")):
        await click(MORE, entry)
        await write("Name", name)
        await click("Cancel")
    assert (files(), home.message.text()) == (before, "")
    await until(lambda: not home.findChildren(QDialog))


@at_home
async def test_erasing_takes_the_name_and_a_click_and_a_backup_undoes_it(home, ada, tmp_path):
    backups.back_up(ada, tmp_path / "ada.zip")
    await click(MORE, "Erase…", "Erase for good")
    await write("Name", "Ad")
    await click("Erase for good")
    await write("Name", "Ada\n")
    assert front() is home
    assert names() == ["Ada"]
    await click(MORE, "Erase…")
    await write("Name", "ada")
    await click("Erase for good")
    assert not ada.folder.exists()
    assert "Ada is erased" in home.message.text()
    assert not find("Start just once").isEnabled()
    await click(MORE, "Restore…")
    await pick_file(tmp_path / "ada.zip")
    assert names() == ["Ada"]
    assert find("Start just once").isEnabled()


@at_home
async def test_writing_and_names_are_imported(home, ada, tmp_path):
    (tmp_path / "letter.txt").write_text("Tea at four")
    (tmp_path / "names.txt").write_text("Xaverine\n")
    await click("Import words", "The person's earlier writing…")
    await pick_file(tmp_path / "letter.txt")
    await click("Import words", "A list of names…")
    await pick_file(tmp_path / "names.txt")
    assert "Names added: 1" in home.message.text()
    imported = OwnWords.load(ada.folder / "imported.json")
    assert (imported.lexicon.words, list(imported.names)) == (["at", "four", "tea"], ["xaverine"])


@at_home
async def test_the_carer_says_who_is_who_in_a_chat_and_has_a_word_forgotten(home, ada, tmp_path):
    chat = "1/2/25, 8:01 - Bo: Gladly\n1/2/25, 8:02 - Bo: Soon\n1/2/25, 8:03 - Mum: Warm soup\n"
    (tmp_path / "chat.txt").write_text(chat)
    for answer in ("Cancel", "Import"):
        assert not (ada.folder / "imported.json").exists()
        await click("Import words", "The person's earlier writing…")
        await pick_file(tmp_path / "chat.txt")
        await until(lambda: front().windowTitle() == "Which of these is Ada?")
        await choose("Author", "Mum")
        await click(answer)
    await click("Import words", "Forget a word…", "Cancel", "Import words", "Forget a word…")
    await write("Word", "soup")
    await click("Forget")
    await until(lambda: "Forgotten: soup" in home.message.text())
    assert OwnWords.load(ada.folder / "imported.json").lexicon.words == ["warm"]


@at_home
async def test_slow_work_keeps_a_note_in_front_that_esc_does_not_close(home, tmp_path, monkeypatch):
    import_words = words.import_words
    working = Event()
    looked = Event()
    in_front = []

    def slowly(*arguments):
        working.set()
        looked.wait(60)
        return import_words(*arguments)

    def look():
        if working.is_set():
            timer.stop()
            QTest.keyClick(front().windowHandle(), Qt.Key.Key_Escape)
            in_front.append(front().windowType())
            looked.set()

    monkeypatch.setattr(words, "import_words", slowly)
    timer = QTimer(interval=5, timeout=look)
    timer.start()
    (tmp_path / "names.txt").write_text("Xaverine\n")
    await click("Import words", "A list of names…")
    await pick_file(tmp_path / "names.txt")
    assert in_front == [Qt.WindowType.SplashScreen]


@at_home
async def test_the_headset_is_chosen_from_those_known_and_those_found(home, ada):
    await until(lambda: home.headset.findData("lsl:Amp") >= 0)
    for title, source in (("OpenBCI Cyton", "cyton"), ("Amp, over LSL", "lsl:Amp")):
        await choose("Headset", title)
        assert load_settings([ada.settings_file]).device.source == source


@at_home
async def test_unreadable_settings_are_repaired_with_one_button(home, ada):
    broken = '[device]\nsource = "cyton"\n[speller]\nflash_ms = 1,5\ngap_ms = -1\npause_s = 4\nwhat = 1\n'
    ada.settings_file.write_text(broken)
    shutil.rmtree(ada.folder / "last-good")
    await choose("Person", "Ada")
    assert "decimal comma" in home.message.text() and find("Start just once").isEnabled()
    await click("Repair the settings")
    assert home.headset.currentText() == "OpenBCI Cyton"
    assert load_settings([ada.settings_file]).speller.pause_s == 4
    assert (ada.folder / "settings.toml.damaged").read_text() == broken


@at_home
async def test_a_backups_command_is_shown_before_it_is_turned_on(home, ada, tmp_path):
    ada.remember("call", command=["notify", "<b>token"])
    ada.remember("output", voice_engine="mock")
    backups.back_up(ada, tmp_path / "ada.zip")
    await click(MORE, "Restore…")
    await pick_file(tmp_path / "ada.zip")
    await until(lambda: front().windowTitle() == "Run this at each call?")
    assert "notify " + quoted("<b>token") in [each.text() for each in front().findChildren(QLabel)]
    await click("Leave it off")
    assert not settings_of(Profile("Ada restored"))[0].call.command
    await click("Settings…", "Turn it on", "Cancel")
    assert settings_of(Profile("Ada restored"))[0].call.command


@at_home
async def test_a_person_is_renamed_by_keyboard_alone(home):
    await key(find(MORE).shortcut()[0].key(), Qt.KeyboardModifier.AltModifier)
    await until(lambda: front() is not home)
    while front().activeAction() is not find("Rename…"):
        await key(Qt.Key.Key_Down)
    for code in (Qt.Key.Key_Return, "E", Qt.Key.Key_Return):
        await key(code)
    assert names() == ["E"]
