import os
from datetime import date

import pytest
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QLineEdit

from acquisition.errors import UserError
from bci_app.config.languages import load_language
from bci_app.config.profiles import Profile, profiles
from bci_app.config.recordings import recordings_of
from bci_app.config.settings import load_settings
from bci_app.decoding.training.verdict import judge
from bci_app.ui.application import application, spin
from bci_app.ui.home.progress import ProgressWindow
from bci_app.ui.home.window import Home
from bci_app.ui.settings.window import SettingsWindow


@pytest.fixture
def ada():
    application()
    Profile("Ada").make_current()
    return Profile("Ada")


def saved(profile):
    return load_settings([profile.settings_file])


def choose(box, value):
    box.setCurrentIndex(box.findData(value))
    box.activated.emit(box.currentIndex())


def answer(act):
    """Acts on the next question."""
    QTimer.singleShot(0, lambda: act(application().activeModalWidget()))


def press(home, control):
    control()
    job, home._job = home._job, None
    home._perform(job)


def test_only_what_was_touched_is_saved_and_only_on_save(ada):
    ada.remember("speller", pace=2)
    window = SettingsWindow(None, ada)
    controls = window.form.controls
    choose(controls["language.name"], "de")
    choose(controls["speller.pace"], 0)
    controls["speller.flash_ms"].setValue(120)
    controls["call.volume"].setValue(50)
    controls["language.predict"].click()
    assert window.phrases.lines.toPlainText().splitlines() == list(load_language("de").phrases)
    assert saved(ada).speller.pace == 2
    ada.remember("speller", saved_phrases=["Saved meanwhile"])
    window.ok.click()
    now = saved(ada)
    assert (now.language.name, now.language.predict, now.call.volume) == ("de", False, 0.5)
    assert (now.speller.pace, now.speller.flash_ms, now.speller.phrases) == (0, 120, None)
    assert now.speller.saved_phrases == ("Saved meanwhile",)


def test_phrases_and_groups_are_saved_unless_they_do_not_fit(ada):
    window = SettingsWindow(None, ada)
    page = window.phrases
    page.lines.setPlainText("x\n" * 36)
    window.ok.click()
    assert "has room for" in window.problem.text()
    assert not ada.settings_file
    page.lines.setPlainText("Tea, please\n\n  Stop  ")
    answer(lambda asked: (asked.findChild(QLineEdit).setText('My "TV".'), asked.ok.click()))
    page.add.click()
    page.lines.setPlainText("News")
    window.ok.click()
    assert saved(ada).speller.phrases == ("Tea, please", "Stop")
    assert saved(ada).speller.phrase_groups == load_language("en").groups | {'My "TV".': ("News",)}


def test_the_preview_flashes_only_when_asked(ada):
    window = SettingsWindow(None, ada)
    preview, seen = window.preview, set()
    choose(window.form.controls["speller.layout"], "classic")
    spin(lambda: seen.add(preview.scene.lit) or not preview.busy)
    assert len(seen - {()}) == 1
    window.flash.click()
    spin(lambda: seen.add(preview.scene.lit) or len(seen) > 3 or not preview.busy)
    assert len(seen) > 3
    choose(window.form.controls["speller.style"], "image")
    spin(lambda: not preview.busy)
    window.ok.click()
    assert "needs a picture" in preview.scene.alert
    assert not ada.settings_file


@pytest.mark.parametrize(
    ("typed", "enter", "erased"),
    [("", False, False), ("Ad", False, False), ("Ada", True, False), ("ada", False, True)],
)
def test_erasing_takes_the_name_and_a_click(ada, typed, enter, erased):
    def act(asked):
        asked.findChild(QLineEdit).setText(typed)
        QTest.keyClick(asked, Qt.Key.Key_Return) if enter else asked.ok.click()
        asked.hide()

    home = Home()
    home._perform(lambda: None)
    answer(act)
    press(home, home.entries["erase"].trigger)
    assert profiles() == [ada] * (not erased)
    assert ("Ada is erased" in home.message.text()) == erased


def test_unreadable_settings_are_repaired_with_one_button(ada):
    broken = '[device]\nsource = "cyton"\n[speller]\nflash_ms = 1,5\ngap_ms = -1\npause_s = 4\nwhat = 1\n'
    (ada.folder / "settings.toml").write_text(broken)
    home = Home()
    home._perform(lambda: None)
    assert "decimal comma" in home.message.text()
    press(home, home.buttons["repair"].click)
    assert (home.headset.currentText(), saved(ada).speller.pause_s) == ("OpenBCI Cyton", 4)
    assert (ada.folder / "settings.toml.damaged").read_text() == broken


def test_the_home_window_shows_the_verdict_and_no_flag(ada, model):
    def fail():
        raise UserError("Training stopped unexpectedly. Run `bci train` on the recording.")

    home = Home()
    home._perform(lambda: judge(model.header))
    assert home.verdict.text() == judge(model.header).summary
    home._perform(fail)
    assert (home.verdict.isHidden(), home.message.text()) == (
        True,
        "Training stopped unexpectedly. Calibrate again.",
    )


def test_progress_shows_the_days_and_deletes_only_old_recordings_when_told(ada):
    counts = '{"characters": 30, "selections": 20, "deletions": 2, "seconds": 600, "calls": 1}'
    (ada.folder / "usage.json").write_text(f'{{"{date.today()}": {counts}}}')
    (ada.folder / "recordings").mkdir()
    new, old = paths = [ada.folder / "recordings" / name for name in ("new.xdf", "old.xdf")]
    for path in paths:
        path.write_bytes(bytes(1_000_000))
    os.utime(old, (1e9, 1e9))
    window = ProgressWindow(None, ada)
    assert [window.table.item(0, column).text() for column in range(1, 6)] == ["10", "30", "3.0", "10%", "1"]
    assert "take 2 MB" in window.disk.text()
    answer(lambda asked: QTest.keyClick(asked, Qt.Key.Key_Return))
    window.delete.click()
    window.limit.setValue(1)
    window.ok.click()
    assert (recordings_of(ada), saved(ada).recordings.limit_mb) == (paths, 1)
    answer(lambda asked: asked.ok.click())
    window.delete.click()
    assert recordings_of(ada) == [new]
