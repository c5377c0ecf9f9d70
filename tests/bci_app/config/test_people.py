import json
import os
from contextlib import closing
from zipfile import ZipFile

import pytest

from acquisition.errors import UserError
from bci_app.config.backups import MANIFEST, back_up, restore
from bci_app.config.people import erase, rename
from bci_app.config.profiles import Profile, profiles
from bci_app.config.recordings import delete_recordings, recordings_of
from bci_app.workflows.spell.text_store import TextStore


@pytest.fixture
def ada():
    profile = Profile("Ada")
    profile.make_current()
    (profile.folder / "recordings").mkdir()
    (profile.folder / "recordings/old.xdf").write_bytes(bytes(range(256)))
    os.utime(profile.folder / "recordings/old.xdf", (1e9, 1e9))
    (profile.folder / "text.txt").write_text("HELLO")
    return profile


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("[!.]*") if path.is_file()}


def test_a_backup_is_private_and_comes_back_beside_the_person(ada, tmp_path):
    back_up(ada, tmp_path / "a.zip")
    before = contents(ada.folder)
    (ada.folder / "text.txt").write_text("NEWER")
    copies = [restore(tmp_path / "a.zip") for _ in range(2)]
    assert os.name == "nt" or (tmp_path / "a.zip").stat().st_mode & 0o777 == 0o600
    assert [each.name for each in copies] == ["Ada restored", "Ada restored 2"]
    assert contents(copies[0].folder) == before
    assert recordings_of(copies[0], older_than_days=90)
    assert (ada.folder / "text.txt").read_text() == "NEWER"


def test_a_backup_may_leave_out_recordings_but_not_lie_with_the_person(ada, tmp_path):
    with pytest.raises(UserError, match="erased with the person"):
        back_up(ada, ada.folder / "a.zip")
    back_up(ada, tmp_path / "a.zip", recordings=False)
    erase(ada)
    assert restore(tmp_path / "a.zip") == ada
    assert [path.name for path in contents(ada.folder)] == ["text.txt"]


def test_a_damaged_backup_is_restored_whole_or_not_at_all(ada, tmp_path):
    path, before = tmp_path / "a.zip", contents(ada.folder)
    back_up(ada, path)
    whole, refused = path.read_bytes(), 0
    for place in range(0, len(whole), 3):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :])
        try:
            copy = restore(path)
        except UserError:
            refused += 1
        else:
            assert contents(copy.folder) == before
            erase(copy)
        assert list(ada.folder.parent.iterdir()) == [ada.folder]
    assert refused


@pytest.mark.parametrize("manifest", [None, {"format": 1, "name": "Bo", "files": {"../../Ada/new": 0}}])
def test_a_wrong_archive_changes_nothing(ada, tmp_path, data_folder, manifest):
    before = contents(data_folder)
    with ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("person/../../Ada/new", "x")
        if manifest:
            archive.writestr(MANIFEST, json.dumps(manifest))
    with pytest.raises(UserError, match="not a backup"):
        restore(tmp_path / "a.zip")
    assert contents(data_folder) == before


def test_renaming_takes_nobodys_place_and_erasing_leaves_no_name(ada, data_folder):
    Profile("Bo").make_private()
    before = contents(ada.folder)
    with pytest.raises(UserError, match="already somebody"):
        rename(ada, "Bo")
    renamed = rename(ada, "../Cy")
    assert (profiles(), contents(renamed.folder)) == ([renamed, Profile("Bo")], before)
    erase(renamed)
    assert (profiles(), contents(data_folder)) == ([Profile("Bo")], {})


@pytest.mark.parametrize("where", ["", "simulated"])
def test_nothing_is_done_while_the_speller_runs(ada, tmp_path, where):
    before = contents(ada.folder)
    with closing(TextStore(ada.folder / where)):
        for job in (
            lambda: erase(ada),
            lambda: rename(ada, "Bo"),
            lambda: back_up(ada, tmp_path / "a.zip"),
            lambda: delete_recordings(ada, recordings_of(ada)),
        ):
            with pytest.raises(UserError, match="speller is running"):
                job()
    assert contents(ada.folder) == before
