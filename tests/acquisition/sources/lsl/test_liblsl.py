import os
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pylsl
import pytest

from acquisition.sources.lsl import liblsl

WITHOUT_LIBLSL = """
from acquisition.errors import UserError
from acquisition.publisher import Publisher
from acquisition.sources.boards.source import BoardConnection, BoardSource
from acquisition.sources.lsl.source import LslSource

BoardSource("synthetic", BoardConnection()).close()
for attempt in (lambda: LslSource(None), lambda: Publisher("name", None)):
    try:
        attempt()
    except UserError as error:
        print(error)
"""

ALONE = """
from acquisition.publisher import Publisher
from acquisition.signal import StreamInfo
from acquisition.sources.lsl.source import LslSource

publisher = Publisher("only", StreamInfo("only", ("Cz",), 100.0))
print(LslSource(None, markers="").info.name)
"""


def run(script, **environment):
    return subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=True,
    )


def test_without_liblsl_the_rest_works_and_the_message_gives_the_fix(tmp_path):
    broken = tmp_path / "liblsl.so"
    broken.write_text("not a library")
    result = run(WITHOUT_LIBLSL, PYLSL_LIB=str(broken))
    assert [("conda install" in line, "PYLSL_LIB" in line) for line in result.stdout.splitlines()] == [
        (True, True)
    ] * 2
    assert result.stderr == ""


def test_the_one_stream_there_is_needs_no_name(tmp_path):
    # A session of its own hides the streams of tests that run beside this one.
    config = tmp_path / "lsl_api.cfg"
    shared = Path(os.environ["LSLAPICFG"]).read_text()
    config.write_text(shared.replace("[lab]", f"[lab]\nSessionID = alone{os.getpid()}"))
    assert run(ALONE, LSLAPICFG=str(config)).stdout == "only\n"


@pytest.mark.parametrize(
    ("config", "network", "confined"),
    [
        (None, False, True),
        (None, True, False),
        ("named.cfg", False, False),
        ("lsl_api.cfg", False, False),
        ("home/lsl_api/lsl_api.cfg", False, False),
    ],
)
def test_lsl_stays_on_this_computer_unless_told_otherwise(
    tmp_path, monkeypatch, set_home, config, network, confined
):
    # Nothing here reaches liblsl: the config that it would be given is only looked at.
    monkeypatch.setattr(pylsl, "set_config_content", configure := mock.Mock())
    monkeypatch.chdir(tmp_path)
    set_home(tmp_path / "home")
    monkeypatch.setenv("LSLAPICFG", str(tmp_path / "named.cfg"))
    if config:
        (tmp_path / config).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / config).touch()
    liblsl.load(network)
    assert configure.called == (config is None)
    assert ("ResolveScope = machine" in str(configure.call_args)) == confined
