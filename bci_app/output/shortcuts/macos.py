"""App bundles, and a launch agent for login.

macOS gives a permission to the program that is responsible for a process, and a shell script is none. So each
bundle is an AppleScript applet, which stays while bci-app runs. They are all alike, and share their permissions.
"""

import plistlib
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from xml.parsers.expat import ExpatError

from acquisition.errors import UserError
from acquisition.files.storage import write_atomically
from bci_app.output.shortcuts.base import MARK, NAME, RUN_MODULE

ICON_FORMAT = "icns"
IDENTIFIER = f"local.{NAME}"
ARGUMENTS = "BCI_APP_ARGUMENTS"  # an applet takes none of its own, so launchd passes them in this variable
# In Contents. The second is the script that stood in place of the applet in version 0.2.
OWN_FILES = ("Info.plist", f"MacOS/{NAME}", "MacOS/applet", "PkgInfo")
OWN_FOLDERS = ("Resources", "_CodeSignature")


def places(at_login: bool) -> list[Path]:
    if at_login:
        return [Path.home() / "Library/LaunchAgents" / f"{IDENTIFIER}.plist", _bundle_for_login()]
    return [Path.home() / folder / f"{NAME}.app" for folder in ("Applications", "Desktop")]


def parts(place: Path) -> list[Path]:
    if place.suffix == ".plist":
        return [place]
    contents = place / "Contents"
    within = [path for folder in OWN_FOLDERS for path in (contents / folder).rglob("*") if path.is_file()]
    return [*(contents / name for name in OWN_FILES), *within]


def write(place: Path, arguments: Sequence[str], icon: Path) -> None:
    if place.suffix == ".plist":
        _write_agent(place, arguments)
    else:
        _write_bundle(place, () if place == _bundle_for_login() else arguments, icon)


def ends_with(place: Path, argument: str) -> bool:
    try:
        agent = plistlib.loads(place.read_bytes())
        passed = agent.get("EnvironmentVariables", {}).get(ARGUMENTS)
        return (shlex.split(passed) if passed else agent["ProgramArguments"])[-1] == argument
    except (OSError, ValueError, LookupError, ExpatError):
        return False


def alert(message: str) -> None:
    script = f'on run argv\ndisplay alert "{NAME}" message (item 1 of argv) as critical\nend run'
    subprocess.run(["/usr/bin/osascript", "-e", script, message])


def _bundle_for_login() -> Path:
    return Path.home() / "Library/Application Support" / f"{NAME}.app"


def _write_agent(place: Path, arguments: Sequence[str]) -> None:
    agent = {
        "Label": IDENTIFIER,
        "Comment": MARK,
        "ProgramArguments": [str(_bundle_for_login() / "Contents/MacOS/applet")],
        "EnvironmentVariables": {ARGUMENTS: shlex.join(arguments)},
        "RunAtLoad": True,
        # launchd throttles an agent that isn't interactive, which would make flashes late.
        "ProcessType": "Interactive",
    }
    write_atomically(place, plistlib.dumps(agent))


def _write_bundle(place: Path, arguments: Sequence[str], icon: Path) -> None:
    command = shlex.join([sys.executable, *RUN_MODULE, *arguments])
    # bci-app shows its own errors.
    line = f'eval "set -- ${ARGUMENTS}"; {command} "$@" >/dev/null 2>&1 || true'
    literal = line.replace("\\", "\\\\").replace('"', '\\"')
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, place.name)
        _run("osacompile", "-o", str(draft), "-e", f'do shell script "{literal}"')
        info = draft / "Contents/Info.plist"
        keys = plistlib.loads(info.read_bytes())
        keys.pop("CFBundleIconName", None)  # It would outrank our icon.
        keys |= {
            "CFBundleName": NAME,
            "CFBundleIdentifier": IDENTIFIER,
            "CFBundleIconFile": "icon.icns",
            "CFBundleGetInfoString": MARK,
            "LSUIElement": True,  # or the Dock would show it beside the program's own windows
            "NSBluetoothAlwaysUsageDescription": "To receive EEG from a wireless headset.",
        }
        info.write_bytes(plistlib.dumps(keys))
        shutil.copy(icon, draft / "Contents/Resources/icon.icns")
        _run("codesign", "--force", "--sign", "-", str(draft))
        # A file left from an earlier bundle would break the signature.
        for part in parts(place)[1:]:
            part.unlink(missing_ok=True)
        shutil.copytree(draft, place, dirs_exist_ok=True)


def _run(*command: str) -> None:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise UserError(f"The shortcut can't be made. {command[0]} says: {done.stderr.strip()}")
