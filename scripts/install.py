"""Installs bci-app into .venv, and puts it in the menu and on the desktop.

`install.bat` and `scripts/setup` start this. It must run under any Python 3, to say that one is too old.
"""

import argparse
import os
import platform
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

OLDEST = (3, 11)
NEWEST = (3, 14)
WHERE = "https://www.python.org/downloads/"
ROOT = Path(__file__).resolve().parents[1]
PYTHON = ROOT / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def unfit():
    """Why this Python won't do, if it won't."""
    advice = f"Install Python {NEWEST[0]}.{NEWEST[1]} from {WHERE} and try again."
    if sys.version_info[:2] < OLDEST:
        return f"Python {platform.python_version()} is too old for bci-app. {advice}"
    if os.name == "nt" and sysconfig.get_platform() != "win-amd64":
        return f"bci-app needs the Python that is marked 64-bit, and not ARM64 or 32-bit. {advice}"
    return None


def run(*words):
    if subprocess.call([str(PYTHON), "-m", *words], cwd=str(ROOT)):
        newer = f" Or use Python {NEWEST[0]}.{NEWEST[1]}: {WHERE}" if sys.version_info[:2] > NEWEST else ""
        sys.exit(f"The installation failed, as said above. Check the connection, and try again.{newer}")


def main():
    parser = argparse.ArgumentParser(description="Install bci-app.")
    parser.add_argument("--dev", action="store_true", help="add what the tests need")
    parser.add_argument("--shortcut", action="store_true", help="put it in the menu and on the desktop")
    wanted = parser.parse_args()
    problem = unfit()
    if problem:
        sys.exit(problem)
    print("Installing bci-app. This takes a few minutes. Leave this folder where it is.", flush=True)
    venv.create(ROOT / ".venv", with_pip=True, symlinks=os.name != "nt")
    install = ("pip", "install", "--quiet", "--disable-pip-version-check", "--prefer-binary")
    run(*install, "--editable", ".[dev]" if wanted.dev else ".")
    if subprocess.call(
        [str(PYTHON), "-m", *install, "--only-binary", "piper-tts,onnxruntime", "--editable", ".[voice]"],
        cwd=str(ROOT),
    ):
        print("The natural voices can't be had here, as said above. The computer's own voices will speak.")
    if wanted.dev:
        # The benchmarks' peer. It asks for a NumPy older than ours, and works with ours.
        run(*install, "--no-deps", "toeplitzlda", "blockmatrix")
    if wanted.shortcut:
        run("bci_app.cli", "shortcut")
        print("Done. Open bci-app from the desktop or the menu.")
    else:
        print(f"Done. To open bci-app, run {PYTHON.with_name('bci')}")


if __name__ == "__main__":
    main()
