from pathlib import Path
from typing import Annotated

from typer import Option

from bci_app.cli import options as o
from bci_app.cli.output import report, say


def mouse(
    source: o.Source = None,
    user: o.User = "default",
    model: Annotated[Path | None, Option(help="By default, the person's latest.")] = None,
    practice: Annotated[
        bool, Option("--practice", help="Move a drawn pointer onto targets in a window.")
    ] = False,
    goal: Annotated[
        tuple[int, int] | None,
        Option(
            metavar="X Y", help="End once this place on the desktop is clicked. The simulator aims at it."
        ),
    ] = None,
    seconds: o.Seconds = None,
    config: o.Config = None,
    record: o.Record = None,
    port: o.Port = None,
    board: o.Board = None,
    names: o.Names = None,
    channels: o.Channels = None,
    network: o.Network = False,
    publish: o.Publish = False,
    participant: o.Participant = "average",
    seed: o.Seed = 0,
    speed: o.Speed = None,
    headless: o.Headless = False,
    fullscreen: o.Fullscreen = None,
    operator: o.Operator = None,
    as_json: o.Json = False,
) -> None:
    """Move and click the pointer. Moving the real mouse pauses it; pushing that into a corner stops it."""
    from bci_app.cli.terminal import has_window, open_front, outcome_lines
    from bci_app.config.profiles import Profile
    from bci_app.config.settings import load_settings
    from bci_app.tasks.mouse.practice import PRACTICE_GOALS, random_goals
    from bci_app.workflows.live.connection import SourceRequest
    from bci_app.workflows.live.sessions import Setup
    from bci_app.workflows.mouse import run_mouse

    profile = Profile(user)
    flags = o.flags(source=source, port=port, board=board, names=names, channels=channels)
    flags |= o.flags(fullscreen=fullscreen, operator=operator) | {"output": {"type": False}}
    settings = load_settings([profile.settings_file, config], flags)
    request = SourceRequest(settings.device, None, network, participant, seed, o.parse_speed(speed))
    window = has_window(headless)
    if not practice and (not window or (request.simulated and not goal)):
        say("Only a drawn pointer will move: the real one needs a window, and with the simulator a --goal.")
        practice = True
    goals = [goal] if goal else random_goals(PRACTICE_GOALS, seed if request.simulated else None) * practice
    with open_front(window, settings, request.speed == 1) as front:
        outcome = run_mouse(
            Setup(request, settings, profile, record, publish),
            front,
            model,
            list(goals),
            not practice,
            seconds,
        )
    report(as_json, outcome.as_json(), outcome_lines(outcome))
