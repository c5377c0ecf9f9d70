"""What differs between systems when we start a program, or tell somebody what to type."""

import re
import shlex
import subprocess
import sys
from collections.abc import Iterable

# For `creationflags`. On Windows a program that has no console would open one for each child.
NO_WINDOW: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def quoted(word: str) -> str:
    """As one word of a command line on this system."""
    if sys.platform != "win32":
        return shlex.quote(word)
    if re.fullmatch(r"[\w.:/\\-]+", word):
        return word
    # The standard library adds quotes only for a space, where the prompt needs them for & and | too.
    return '"' + subprocess.list2cmdline([f" {word}"])[2:]


def joined(words: Iterable[str]) -> str:
    """The command line that this system splits into these words."""
    return " ".join(map(quoted, words))
