"""Fails unless every dependency has a wheel for each Python and system that we name, so that none needs a compiler."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
SYSTEMS = ("x86_64-pc-windows-msvc", "aarch64-apple-darwin", "x86_64-apple-darwin", "x86_64-manylinux_2_35")
OLDEST_MACOS = "14.0"
PROJECT = Path(__file__).resolve().parents[1] / "pyproject.toml"


def failure(python: str, system: str) -> str:
    command = [
        sys.executable,
        "-m",
        "uv",
        "pip",
        "compile",
        "--quiet",
        "--only-binary",
        ":all:",
        str(PROJECT),
    ]
    command += ["--extra", "voice", "--python-version", python, "--python-platform", system]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    return f"Python {python} on {system}: {done.stderr}" if done.returncode else ""


def main() -> None:
    with ThreadPoolExecutor(4) as pool:
        failures = list(pool.map(lambda case: failure(*case), product(PYTHONS, SYSTEMS)))
    if any(failures):
        sys.exit("\n".join(filter(None, failures)))
    print(f"Every dependency has a wheel, in all {len(failures)} cases.")


if __name__ == "__main__":
    main()
