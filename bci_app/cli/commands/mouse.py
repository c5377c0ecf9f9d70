from pathlib import Path
from typing import Annotated

from typer import Option

from bci_app.cli import options as o
from bci_app.cli.option_groups import LiveRun
from bci_app.cli.output import report, say


def mouse(
    live: LiveRun,
    pointer: o.Pointer = None,
    model: Annotated[Path | None, Option(help="By default, the person's latest.")] = None,
    method: o.OwnMethod = None,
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
    headless: o.Headless = False,
    fullscreen: o.Fullscreen = None,
    operator: o.Operator = None,
    as_json: o.Json = False,
) -> None:
    """Move and click the pointer. Moving the real mouse pauses it; pushing that into a corner stops it."""
    from bci_app.cli.terminal import has_window, open_display, outcome_lines
    from bci_app.tasks.mouse.practice import PRACTICE_GOALS, random_goals
    from bci_app.workflows.start import FOR_POINTING, run_mouse

    flags = o.flags(pointer=pointer, method=method, fullscreen=fullscreen, operator=operator)
    setup = live.setup(flags | FOR_POINTING)
    request = setup.source
    window = has_window(headless)
    if not practice and (not window or (request.simulated and not goal)):
        say("Only a drawn pointer will move: the real one needs a window, and with the simulator a --goal.")
        practice = True
    goals: list[tuple[float, float]] = []
    if goal:
        goals = [goal]
    elif practice:
        goals = random_goals(PRACTICE_GOALS, request.seed if request.simulated else None)
    with open_display(window, setup.settings, request.speed == 1) as display:
        outcome = run_mouse(setup, display, model, goals, not practice, seconds)
    report(as_json, outcome.as_json(), outcome_lines(outcome))
