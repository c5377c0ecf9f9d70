"""Puts the English trigram into our wheel. It is a data file of pocketsphinx, which lacks wheels for some systems."""

import hashlib
import subprocess
import sys
import tempfile
from importlib import metadata
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

VERSION = "5.1.1"
MODEL = "pocketsphinx/model/en-us/en-us.lm.bin"
LICENCE = f"pocketsphinx-{VERSION}.dist-info/licenses/LICENSE"
SHA256 = "db21d0642286677699e6dbc859d2e5395570222361999387ce60f6e1d01995d6"
# Any of its wheels will do, since none of its code is run.
ANY_WHEEL = ("--only-binary=:all:", "--platform=win_amd64", "--python-version=3.13", "--no-deps")


class Trigram(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._downloads = tempfile.TemporaryDirectory()
        folder = self._pocketsphinx()
        if hashlib.sha256((folder / MODEL).read_bytes()).hexdigest() != SHA256:
            raise RuntimeError("The English trigram is damaged. Run `pip cache purge`, and install again.")
        files = {
            str(folder / MODEL): "bci_trigram/en-us.lm.bin",
            str(folder / LICENCE): "bci_trigram/LICENSE",
        }
        build_data["force_include"] |= files
        build_data["force_include_editable"] |= files

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._downloads.cleanup()

    def _pocketsphinx(self) -> Path:
        """Where it is a build requirement, the installer has fetched it already."""
        for installed in metadata.distributions(name="pocketsphinx"):
            if installed.version == VERSION:
                return Path(str(installed.locate_file("")))
        install = [sys.executable, "-m", "pip", "install", "--target", self._downloads.name, *ANY_WHEEL]
        if subprocess.run([*install, "--no-compile", f"pocketsphinx=={VERSION}"]).returncode:
            raise RuntimeError(
                "The English trigram can't be downloaded. Check the connection, and install again."
            )
        return Path(self._downloads.name)
