import ctypes
import json
import os
import plistlib
import signal
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path
from unittest.mock import Mock

import pytest
from PIL import Image
from typer.testing import CliRunner

from acquisition.errors import UserError
from acquisition.files.storage import write_atomically
from bci_app.cli import main, windowed
from bci_app.config.profiles import Profile
from bci_app.output.shortcuts import linux, macos, windows
from bci_app.output.shortcuts.base import MARK, RUN_MODULE
from bci_app.output.shortcuts.entries import add_shortcut, remove_shortcut, starts_at_login
from bci_app.workflows import people
from tests.support.listener import wait_until
from tests.support.runs import bci

AWKWARD = 'Zoë\'s "100%u" $HOME `id` a=b\\n'


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch, set_home):
    folder = tmp_path / "a person"
    (folder / "Desktop").mkdir(parents=True)
    set_home(folder)
    for name in ("XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_DESKTOP_DIR", "DBUS_SESSION_BUS_ADDRESS"):
        monkeypatch.delenv(name, raising=False)
    return folder


@pytest.fixture
def link(home, monkeypatch):
    """Stands in for Windows' shell link, which stores its description as UTF-16."""
    com, link = Mock(com_error=OSError), Mock()
    folders = {2: home / "Programs", 7: home / "Startup", 16: home / "Desktop"}

    def save(path, remember):
        Path(path).parent.mkdir(exist_ok=True)
        Path(path).write_bytes(link.SetDescription.call_args.args[0].encode("utf-16-le"))

    com.shell.SHGetFolderPath = lambda window, number, token, flags: str(folders[number & 0xFF])
    com.CoCreateInstance.return_value = link
    link.QueryInterface.return_value.Save = save
    for name in ("pythoncom", "win32com", "win32com.shell"):
        monkeypatch.setitem(sys.modules, name, com)
    return link


def apple_tool(program, *words):
    """Stands in for osacompile and codesign."""
    if program == "osacompile":
        contents = Path(words[1], "Contents")
        write_atomically(contents / "Info.plist", plistlib.dumps({"CFBundleExecutable": "applet"}))
        write_atomically(contents / "MacOS/applet", b"applet")
        write_atomically(contents / "Resources/Scripts/main.scpt", words[3].encode())
    else:
        write_atomically(Path(words[-1], "Contents/_CodeSignature/CodeResources"), b"signed")


@pytest.fixture
def use(monkeypatch, link):
    monkeypatch.setattr(macos, "_run", apple_tool)

    def use(system):
        for module in ("bci_app.output.shortcuts.entries", "bci_app.cli.windowed"):
            monkeypatch.setattr(f"{module}.this_system", lambda: system)

    return use


@pytest.fixture
def heard(tmp_path, monkeypatch):
    """Puts a Python that notes its arguments at an awkward path, and gives what it was started with."""
    program, note = tmp_path / AWKWARD, tmp_path / "arguments"
    program.write_text(f"#!/bin/sh\nprintf '%s\\n' \"$@\" > '{note}.new' && mv '{note}.new' '{note}'\n")
    program.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(program))
    return lambda: wait_until(note.exists, 10) and note.read_text().splitlines()


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_version_is_the_installed_one():
    result = CliRunner().invoke(main.app, ["--version"])
    assert (result.exit_code, result.stdout) == (0, f"bci-app {metadata.version('bci-app')}\n")


@pytest.mark.parametrize("system", [linux, macos, windows])
def test_entries_are_made_renewed_and_removed_apart_from_the_login_entry(system, use, home, data_folder):
    use(system)
    made = bci("shortcut")["made"]
    assert len(made) == 2
    assert bci("shortcut")["made"] == made
    login = add_shortcut(["spell"], at_login=True)
    assert bci("shortcut", "--remove") == {"made": [], "removed": made, "kept": []}
    assert not any(Path(path).exists() for path in made)
    with Image.open(*files(data_folder)) as icon:
        assert icon.format.lower() == system.ICON_FORMAT
    assert remove_shortcut(at_login=True) == (login, [])
    assert not files(home) | files(data_folder)


@pytest.mark.parametrize("system", [linux, macos, windows])
def test_somebody_elses_entry_is_neither_replaced_nor_removed(system, use, home):
    use(system)
    place = system.places(False)[1]
    system.parts(place)[0].parent.mkdir(parents=True, exist_ok=True)
    system.parts(place)[0].write_text("mine")
    before = files(home)
    with pytest.raises(UserError, match="in the way"):
        add_shortcut()
    assert remove_shortcut() == ([], [place])
    assert files(home) == before


def test_a_line_break_is_refused(home):
    with pytest.raises(UserError, match="line break"):
        add_shortcut(["a\nExec=b"])
    assert not files(home)


@pytest.mark.only_on("linux")
def test_a_login_entry_on_linux_passes_paths_and_arguments_as_text(heard, home):
    [entry] = add_shortcut(["spell", "--user", AWKWARD], at_login=True)
    assert entry == home / ".config/autostart/bci-app.desktop"
    subprocess.run(["gio", "launch", entry], check=True)
    assert heard() == [*RUN_MODULE, "spell", "--user", AWKWARD]


def test_the_entry_opens_the_home_window_without_the_path(x_display, home):
    entry = bci("shortcut")["made"][1]
    bare = x_display | {"PATH": "/usr/bin:/bin", "HOME": str(home)}
    with subprocess.Popen(["gio", "launch", entry], env=bare, cwd=home, start_new_session=True) as launcher:
        try:
            search = ["xdotool", "search", "--sync", "--onlyvisible", "--name", "^Home"]
            assert subprocess.check_output(search, env=x_display, timeout=60)
        finally:
            os.killpg(launcher.pid, signal.SIGKILL)


@pytest.mark.only_on("linux")
def test_an_applet_runs_it_on_macos_and_the_same_one_does_at_login(use, heard, home, tmp_path):
    def run(bundle, variables):
        script = (bundle / "Contents/Resources/Scripts/main.scpt").read_text("utf-8")
        # An AppleScript string escapes as one of JSON does.
        line = json.loads(script.removeprefix("do shell script "))
        (tmp_path / "arguments").unlink(missing_ok=True)
        subprocess.run(["sh", "-c", line], env=os.environ | variables, check=True)
        return heard()

    use(macos)
    bundle = add_shortcut()[0]
    info = plistlib.loads((bundle / "Contents/Info.plist").read_bytes())
    assert (bundle / "Contents/Resources" / info["CFBundleIconFile"]).read_bytes().startswith(b"icns")
    assert run(bundle, {}) == [*RUN_MODULE]
    entry, at_login = add_shortcut(["spell", AWKWARD], at_login=True)
    agent = plistlib.loads(entry.read_bytes())
    assert agent["ProgramArguments"] == [str(at_login / "Contents/MacOS/applet")]
    assert run(at_login, agent["EnvironmentVariables"]) == [*RUN_MODULE, "spell", AWKWARD]
    assert sorted(files(at_login).values()) == sorted(files(bundle).values())
    (bundle / "Contents/notes.txt").write_text("mine")
    remove_shortcut()
    assert list(files(bundle).values()) == [b"mine"]


def test_a_released_bundle_and_agent_are_still_ours(use, home):
    use(macos)
    bundle, (entry, _) = macos.places(False)[0], macos.places(True)
    write_atomically(bundle / "Contents/Info.plist", plistlib.dumps({"CFBundleGetInfoString": MARK}))
    write_atomically(bundle / "Contents/MacOS/bci-app", b"#!/bin/sh")
    write_atomically(entry, plistlib.dumps({"Comment": MARK, "ProgramArguments": ["python", "--user=Ana"]}))
    add_shortcut()
    assert [path.name for path in (bundle / "Contents/MacOS").iterdir()] == ["applet"]
    assert starts_at_login("--user=Ana")


def test_what_windows_is_asked(use, link, home, monkeypatch):
    use(windows)
    monkeypatch.setattr(sysconfig, "get_path", lambda name: str(home))
    assert add_shortcut() == [home / "Programs/bci-app.lnk", home / "Desktop/bci-app.lnk"]
    link.SetPath.assert_called_with(str(Path(sys.executable).with_name("pythonw.exe")))
    link.SetArguments.assert_called_with("-P -m bci_app.cli.windowed")
    (home / "bci-window.exe").touch()
    assert add_shortcut(["--user", 'A "B" 5% $C'], at_login=True) == [home / "Startup/bci-app.lnk"]
    link.SetPath.assert_called_with(str(home / "bci-window.exe"))
    link.SetArguments.assert_called_with(r'--user "A \"B\" 5% $C"')
    with pytest.raises(UserError, match="%path%"):
        add_shortcut(["5% of %path%"])


@pytest.mark.parametrize(
    ("words", "error", "shown"),
    [
        (["--version"], None, None),
        (["--wrong"], None, "No such option"),
        ([], KeyboardInterrupt(), None),
        ([], UserError("Qt lacks libraries"), "Qt lacks libraries"),
        ([], ImportError("DLL load failed"), "DLL load failed"),
    ],
)
def test_without_a_console_a_failure_gets_a_dialog(words, error, shown, use, monkeypatch):
    use(windows)
    windll = Mock()
    with monkeypatch.context() as patch:
        patch.setattr(ctypes, "windll", windll, raising=False)
        patch.setattr("bci_app.ui.platform.platform", Mock(side_effect=error))
        for name in ("signal.signal", "logging.basicConfig"):
            patch.setattr(name, Mock())
        for name, value in {"argv": ["bci-window", *words], "stdout": None, "stderr": None}.items():
            patch.setattr(sys, name, value)
        with pytest.raises((SystemExit, ImportError)):
            windowed.main()
    messages = [call.args[1] for call in windll.user32.MessageBoxW.call_args_list]
    assert [shown in message for message in messages] == ([True] if shown else [])


@pytest.mark.parametrize("system", [linux, macos])
def test_a_dialogs_message_is_an_argument_and_never_code(system, monkeypatch):
    monkeypatch.setattr(subprocess, "run", run := Mock())
    system.alert(AWKWARD)
    [call] = run.call_args_list
    assert call.args[0][-1] == AWKWARD


@pytest.mark.only_on("linux")
def test_the_kiosk_starts_at_login_until_it_is_removed():
    (entry,) = bci("shortcut", "--kiosk", "--user", "Ana")["made"]
    assert Path(entry).parent.name == "autostart"
    assert all(word in Path(entry).read_text() for word in ("start", "--kiosk", "--resume", "--user=Ana"))
    assert bci("shortcut", "--kiosk", "--remove")["removed"] == [entry]


@pytest.mark.parametrize("system", [linux, macos, windows])
def test_the_kiosk_at_login_follows_its_person_and_nobody_else(use, link, system):
    use(system)
    link.GetArguments = lambda: link.SetArguments.call_args.args[0]
    person, other = Profile(AWKWARD), Profile(AWKWARD[:-1])
    for each in (person, other):
        each.make_private()
    bci("shortcut", "--kiosk", "--user", person.name)
    people.erase(people.rename(other, "Bo"))
    assert starts_at_login(f"--user={person.name}")
    renamed = people.rename(person, "Cy Dee")
    assert starts_at_login("--user=Cy Dee")
    people.erase(renamed)
    assert not any(place.exists() for place in system.places(at_login=True))
