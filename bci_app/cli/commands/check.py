from typing import Annotated

from typer import Option

from bci_app.cli import options as o
from bci_app.cli.output import report, table


def check(
    source: o.Source = None,
    seconds: Annotated[float | None, Option(min=1, help="Listen for this long, then report.")] = None,
    user: o.User = "default",
    config: o.Config = None,
    port: o.Port = None,
    board: o.Board = None,
    names: o.Names = None,
    channels: o.Channels = None,
    network: o.Network = False,
    participant: o.Participant = "average",
    headless: o.Headless = False,
    as_json: o.Json = False,
) -> None:
    """Check the electrodes, the sampling rate and the link."""
    from bci_app.cli.terminal import has_window, open_front
    from bci_app.config.profiles import Profile
    from bci_app.config.settings import load_settings
    from bci_app.workflows.check import SECONDS
    from bci_app.workflows.live.connection import SourceRequest

    flags = o.flags(source=source, port=port, board=board, names=names, channels=channels)
    settings = load_settings([Profile(user).settings_file, config], flags)
    request = SourceRequest(settings.device, network=network, participant=participant)
    with open_front(has_window(headless), settings) as front, front.connect(request) as connection:
        found = front.check(connection, seconds or (SECONDS if as_json else None))
    rows = [[each.name, each.status, f"{each.amplitude:.1f}", f"{each.mains:.1f}"] for each in found.channels]
    lines = table([["Channel", "Status", "EEG µV", "Mains µV"], *rows])
    report(as_json, found.as_json(), [*lines, "", f"{found.timing}.", found.summary, *found.advice])
