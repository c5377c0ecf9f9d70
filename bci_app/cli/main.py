"""The `bci` command."""

import io
import logging
import signal
import sys

import typer

from acquisition.errors import UserError
from bci_app.cli.commands import (
    calibrate,
    check,
    compare,
    demo,
    devices,
    doctor,
    erp,
    evaluate,
    export,
    home,
    info,
    models,
    mouse,
    oddball,
    replay,
    report,
    shortcut,
    spell,
    start,
    stream,
    study,
    timing,
    train,
    words,
)
from bci_app.cli.option_groups import spread_groups

app = typer.Typer(
    help="A P300 brain-computer interface. Without a command, it opens the home window.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.callback(invoke_without_command=True)(home.home)
for command in (
    demo.demo,
    devices.devices,
    check.check,
    calibrate.calibrate,
    train.train,
    models.models,
    start.start,
    spell.spell,
    mouse.mouse,
    oddball.oddball,
    study.study,
    replay.replay,
    evaluate.evaluate,
    stream.stream,
    info.info,
    report.report,
    compare.compare,
    erp.erp,
    export.export,
    timing.timing,
    doctor.doctor,
    shortcut.shortcut,
    words.words,
):
    app.command()(spread_groups(command))


def main() -> None:
    # Being terminated closes the recording and the device just as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console that can't show a name or a letter must not cost the result.
        sys.stdout.reconfigure(errors="backslashreplace")
    logging.basicConfig(format="Warning: %(message)s")
    try:
        app(prog_name="bci")
    except UserError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {error.filename or 'the system says'}: {error.strerror or error}.")
