from typing import Annotated

from typer import Option

from bci_app.cli import options as o
from bci_app.cli.option_groups import Eeg
from bci_app.cli.output import report, table


def check(
    eeg: Eeg,
    seconds: Annotated[float | None, Option(min=1, help="Listen for this long, then report.")] = None,
    headless: o.Headless = False,
    as_json: o.Json = False,
) -> None:
    """Check the electrodes, the sampling rate and the link."""
    from bci_app.cli.terminal import has_window, open_display
    from bci_app.workflows.check import SECONDS
    from bci_app.workflows.live.interfaces import connect

    setup = eeg.setup()
    with (
        open_display(has_window(headless), setup.settings) as display,
        connect(display, setup.source) as connection,
    ):
        found = display.check(connection, seconds or (SECONDS if as_json else None))
    rows = [[each.name, each.label, f"{each.amplitude:.1f}", f"{each.mains:.1f}"] for each in found.channels]
    lines = table([["Channel", "Status", "EEG µV", "Mains µV"], *rows])
    report(as_json, found.as_json(), [*lines, "", f"{found.timing}.", found.summary, *found.advice])
