"""Seeded runs with the simulated participant, and the `bci` command."""

import json
import shlex
import subprocess
import sysconfig
from pathlib import Path

from typer.testing import CliRunner

from bci_app.cli.main import app
from benchmarks.people.runs import simulated, simulated_session, train_for_each_paradigm

__all__ = [
    "BCI",
    "bci",
    "finish",
    "limit_files_to",
    "picks",
    "simulated",
    "simulated_session",
    "spawn",
    "train_for_each_paradigm",
]

BCI = str(Path(sysconfig.get_path("scripts"), "bci"))


def bci(*words):
    """Runs the command in this process, which spares the imports, and gives its JSON."""
    result = CliRunner().invoke(app, [*map(str, words), "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def spawn(*words, **options):
    return subprocess.Popen(
        [BCI, *map(str, words)], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


def finish(process, seconds=200):
    """The JSON of a spawned command that is expected to succeed. Any failure shows all that the command said."""
    try:
        out, err = process.communicate(timeout=seconds)
    except subprocess.TimeoutExpired as late:
        # Its helpers may hold the pipes open after it is killed, so only what has come so far is shown.
        process.kill()
        process.wait()
        out = (late.stdout or b"").decode(errors="replace")
        err = (late.stderr or b"").decode(errors="replace")
        raise _failure(f"was killed after {seconds} s", process, out, err) from None
    finally:
        process.kill()
    if process.returncode != 0:
        raise _failure("failed", process, out, err)
    try:
        return json.loads(out)
    except json.JSONDecodeError:
        raise _failure("printed something other than one JSON object", process, out, err) from None


def _failure(what, process, out, err):
    return AssertionError(
        f"The command {what}: {shlex.join(map(str, process.args))}\n"
        f"Exit code: {process.returncode}\n--- stdout ---\n{out}\n--- stderr ---\n{err}"
    )


def limit_files_to(size):
    """For `preexec_fn`. It stands in for a full disk, where there is such a limit."""
    import resource

    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def picks(report):
    return [(selection["item"], selection["flashes"]) for selection in report["selections"]]
