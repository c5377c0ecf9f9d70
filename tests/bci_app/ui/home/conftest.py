import pytest

from bci_app.config.profiles import Profile
from bci_app.ui.application import application
from bci_app.ui.home import actions
from bci_app.ui.home.window import Home


@pytest.fixture
def ada():
    profile = Profile("Ada")
    profile.make_current()
    profile.remember("device", source="sim")
    return profile


@pytest.fixture
def home(ada, monkeypatch, tmp_path, caplog, set_home):
    """The window outlives a fault of the program's, and only logs it. Here that fails the test."""
    set_home(tmp_path)  # where the file dialogs open
    monkeypatch.setattr(actions, "streaming_headsets", lambda: {"lsl:Amp": "Amp, over LSL"})
    application()
    window = Home()
    yield window
    window.deleteLater()
    assert [record.exc_info for record in caplog.get_records("call") if record.exc_info] == []
