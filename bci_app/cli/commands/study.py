from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from acquisition.errors import UserError
from bci_app.cli import options as o
from bci_app.cli.option_groups import LiveRun
from bci_app.cli.output import report, say, table


def study(
    protocol: Annotated[str, Argument(metavar="PROTOCOL", help="A TOML file, or lee.")],
    live: LiveRun,
    output: Annotated[
        Path | None, Option("--output", "-o", help="The study's folder. By default, in the data folder.")
    ] = None,
    number: Annotated[
        int | None,
        Option(min=1, help="The participant's number, which sets their order. By default, the next."),
    ] = None,
    plan: Annotated[
        bool, Option("--plan", help="Check the protocol and list the steps, but run none.")
    ] = False,
    check: Annotated[bool, Option(help="Check the electrodes first.")] = True,
    headless: o.Headless = False,
    fullscreen: o.Fullscreen = None,
    operator: o.Operator = None,
    as_json: o.Json = False,
) -> None:
    """Take one participant through a study's conditions. Run it again to go on after an interruption."""
    from acquisition.shell import quoted
    from bci_app.cli.terminal import has_window, open_display
    from bci_app.config.protocol import load_protocol
    from bci_app.workflows.study import plan as planning
    from bci_app.workflows.study.folder import StudyFolder, alone_in, usual_folder
    from bci_app.workflows.study.run import run_study

    if live.record:
        raise UserError("A study makes many recordings. In place of --record, name its folder with -o.")
    loaded = load_protocol(protocol)
    planning.check(loaded)
    setup = live.setup(o.flags(fullscreen=fullscreen, operator=operator))
    root = output or usual_folder(loaded, setup.source.simulated)
    warnings: list[str] = []
    with alone_in(root):
        folder = StudyFolder(root, loaded, setup.profile, live.seed, None if number is None else number - 1)
        steps = planning.steps_for(loaded, folder.participant.number)
        say(
            f"{folder.person} is participant {folder.participant.number + 1}: {', '.join(s.name for s in steps)}."
        )
        if not plan:
            displays = partial(open_display, has_window(headless), leisurely=setup.source.speed == 1)
            for step, outcome in run_study(loaded, folder, setup, displays, check):
                say(f"Step {step.number} of {len(steps)}, {step.name}: {outcome.ending}.")
                warnings += [f"{step.name}: {warning}" for warning in outcome.warnings]
    recordings = {step.name: folder.recording_of(step.number) for step in steps}
    finished = all(recordings.values())
    values = {
        "study": loaded.name,
        "person": folder.person,
        "number": folder.participant.number + 1,
        "steps": [{"name": name, "recording": path and str(path)} for name, path in recordings.items()],
        "finished": finished,
        "folder": str(root),
        "warnings": warnings,
    }
    lines = [
        *table([(name, path or "to do") for name, path in recordings.items()]),
        *(f"Warning: {warning}" for warning in warnings),
    ]
    if finished:
        lines.append(f"For the table: bci report {quoted(str(root))}")
    elif not plan:
        lines.append("Run the same command again to go on.")
    report(as_json, values, lines)
