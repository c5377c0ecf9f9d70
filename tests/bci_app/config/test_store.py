import os
import shutil
import time

import pytest

from acquisition.errors import UserError
from bci_app.config.contents import KINDS
from bci_app.config.profiles import Profile
from bci_app.config.recordings import make_room
from bci_app.workflows.own_settings import settings_of


@pytest.fixture
def store():
    Profile().make_private()
    with Profile().store() as store:
        yield store


def number(path):
    return int(path.read_bytes())


def test_a_damaged_file_is_kept_and_its_last_good_copy_takes_its_place(store):
    store.save(path := store.folder / "usage.json", b"7")
    path.write_bytes(b"x")
    assert (store.load(path, number), path.read_bytes()) == (7, b"7")
    assert "last good copy" in store.take_warnings()[0]
    assert (store.folder / "usage.json.damaged").read_bytes() == b"x"


def test_a_file_that_somebody_deleted_does_not_come_back(store):
    store.save(path := store.folder / "text.txt", b"7")
    path.unlink()
    assert (store.load(path, number), store.copy_of(path).exists()) == (None, False)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind.limit], ids=lambda kind: kind.pattern)
def test_a_file_past_its_limit_is_not_read(store, kind):
    store.save(path := store.folder / kind.pattern.replace("*", "x"), b"7")
    os.truncate(path, kind.limit + 1)
    read = []
    store.load(path, read.append)
    assert path not in read and "MB, the limit" in store.take_warnings()[0]


def test_a_job_that_fails_warns_once_and_is_tried_until_a_newer_one_works(store):
    done = []

    def job(name):
        if "room" not in done:
            raise UserError("No room.")
        done.append(name)

    for name in ("old", "new"):
        store.later("text", lambda name=name: job(name), "Not saved.")
    store.later("other", lambda: done.append("room"))
    store.close()
    assert (done, store.take_warnings()) == (["room", "new"], ["Not saved. No room."])


@pytest.mark.only_on("linux", "darwin")
def test_a_folder_that_vanishes_comes_back_private(store, data_folder):
    shutil.rmtree(data_folder)
    store.save(store.folder / "models/learnt/speller/1.npz", b"7")
    assert store.folder.stat().st_mode & 0o777 == 0o700


def test_a_file_that_a_virus_scanner_holds_is_saved_a_moment_later(store, monkeypatch):
    replace, refusals = os.replace, [PermissionError(13, "In use")] * 2

    def scanned(*paths):
        if refusals:
            raise refusals.pop()
        replace(*paths)

    monkeypatch.setattr(os, "replace", scanned)
    store.save(path := store.folder / "text.txt", b"7")
    assert number(path) == 7


def test_only_a_new_person_has_old_recordings_deleted():
    Profile("Old").folder.mkdir(parents=True)
    for name in ("Old", "New"):
        Profile(name).remember("speller", pace=1)
    assert [settings_of(Profile(name))[0].recordings.keep_mb for name in ("Old", "New")] == [None, 15000]


def test_room_is_made_by_the_oldest_use_and_never_by_a_calibration_or_an_open_run(store):
    kept = [
        "2026-01-01_090000_calibration.xdf",
        "2026-01-01_090100_oddball.xdf",
        "2026-01-01_mine_speller.xdf",
    ]
    use = [f"2026-01-0{day}_100000_speller.xdf" for day in (2, 3, 4)]
    for name in (*kept, *use):
        store.save(path := store.folder / "recordings" / name, bytes(1000))
        os.utime(path, (time.time() - (name != use[-1]) * 3600,) * 2)
    for megabytes, left in ((0.005, use[1:]), (0.001, use[2:])):
        make_room(Profile(), megabytes)
        assert sorted(each.name for each in path.parent.iterdir()) == sorted(kept + left)
