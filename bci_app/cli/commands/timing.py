from typing import Annotated

from typer import Option

from acquisition.errors import UserError
from bci_app.cli import options as o
from bci_app.cli.output import report

STEADY_MS = 10


def timing(
    source: o.Source = None,
    channel: Annotated[
        str | None, Option(help="The photodiode's channel. By default, it is looked for.")
    ] = None,
    flashes: Annotated[int, Option(min=5, max=1000, help="How many flashes to measure.")] = 40,
    user: o.User = "default",
    config: o.Config = None,
    port: o.Port = None,
    board: o.Board = None,
    names: o.Names = None,
    network: o.Network = False,
    headless: o.Headless = False,
    fullscreen: o.Fullscreen = None,
    as_json: o.Json = False,
) -> None:
    """Measure the display's delay with a photodiode, and apply it from then on."""
    from bci_app.cli.terminal import has_window, open_front
    from bci_app.config.profiles import Profile
    from bci_app.config.settings import load_settings
    from bci_app.workflows.display_delay import keep_timing, measure_display, timings_file
    from bci_app.workflows.live.connection import SourceRequest

    profile = Profile(user)
    flags = o.flags(source=source, port=port, board=board, names=names, fullscreen=fullscreen, operator=False)
    settings = load_settings([profile.settings_file, config], flags)
    if not has_window(headless):
        raise UserError(
            "The display's delay can't be measured without a window. Run this at the user's screen."
        )
    request = SourceRequest(settings.device, network=network, spare=True)
    with open_front(True, settings) as front, front.connect(request) as connection:
        front.warn_of_flashing(profile)
        found = measure_display(connection, front, flashes, channel)
    keep_timing(connection.source.info.name, found)
    delay, jitter = round(1000 * found.delay, 1), round(1000 * found.jitter, 1)
    lines = [
        f"Delay {delay} ms, jitter {jitter} ms, over {found.flashes} flashes on {found.channel}.",
        f"Kept in {timings_file()}, and applied to {connection.source.info.name} from the next calibration on.",
    ]
    if jitter > STEADY_MS:
        lines.append("That much jitter blurs the response. Use full screen, and close other programs.")
    report(
        as_json,
        {"delay_ms": delay, "jitter_ms": jitter, "flashes": found.flashes, "channel": found.channel},
        lines,
    )
