"""What differs between systems. These run on each."""

import json
import subprocess
import sys
import time

import pytest

from acquisition.clock import unix_time
from acquisition.shell import joined, quoted

WORDS = [r"C:\Program Files\Bell\ring.exe", "C:\\ends in\\", "a&b", "José's", 'say "hi"', "", "plain"]


def test_the_systems_own_prompt_splits_a_command_line_into_the_same_words():
    line = joined([sys.executable, "-c", "import json, sys; print(json.dumps(sys.argv[1:]))", *WORDS])
    assert json.loads(subprocess.run(line, shell=True, capture_output=True, check=True).stdout) == WORDS


@pytest.mark.parametrize(
    ("word", "written"),
    [(r"C:\bell.exe", r"C:\bell.exe"), ("lsl:My EEG", '"lsl:My EEG"'), ("a&b", '"a&b"'), ("", '""')],
)
def test_windows_keeps_backslashes_and_gets_double_quotes(monkeypatch, word, written):
    monkeypatch.setattr(sys, "platform", "win32")
    assert quoted(word) == written


def test_unix_time_is_the_wall_clocks():
    before, now, after = time.time(), unix_time(), time.time()
    assert before - 0.02 <= now <= after + 0.02
