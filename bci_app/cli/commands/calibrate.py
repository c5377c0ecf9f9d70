from pathlib import Path
from typing import Annotated

from typer import Option

from acquisition.errors import UserError
from bci_app.cli import options as o
from bci_app.cli.option_groups import LiveRun
from bci_app.cli.output import report


def calibrate(
    live: LiveRun,
    paradigm: o.OwnParadigm = None,
    model: Annotated[
        Path | None, Option(help="Where to save the model. By default, the person's folder.")
    ] = None,
    text: Annotated[str | None, Option(help="The letters to cue.")] = None,
    full: Annotated[
        bool | None,
        Option("--full/--short", help="Go on for as long as more letters help: three to eight minutes."),
    ] = None,
    repetitions: Annotated[int | None, Option(help="Repetitions for each cue.")] = None,
    method: o.Method = None,
    markers: o.Markers = None,
    seconds: Annotated[
        float | None, Option(min=0, help="With --markers, stop after this many seconds.")
    ] = None,
    check: Annotated[bool, Option(help="Check the electrodes first.")] = True,
    headless: o.Headless = False,
    fullscreen: o.Fullscreen = None,
    operator: o.Operator = None,
    as_json: o.Json = False,
) -> None:
    """Record cued letters or directions, and train a model on them."""
    from bci_app.cli.common import model_json, model_lines
    from bci_app.cli.terminal import has_window, open_display, run_lines
    from bci_app.config.settings import BESIDE_PLOTS
    from bci_app.tasks.paradigm import AskingParadigm
    from bci_app.tasks.paradigms import model_owner
    from bci_app.workflows.calibrate import follow_calibration, run_calibration
    from bci_app.workflows.yes_no.run import calibrate_by_ear

    flags = o.flags(method=method, fullscreen=fullscreen, operator=operator)
    if markers and (text or repetitions or full is not None):
        raise UserError("With --markers the other program cues. Leave out --text, --repetitions and --full.")
    if seconds is not None and not markers:
        raise UserError("--seconds goes with --markers. To set a calibration's length, give --text.")
    flags["calibration"] = {"text": text, "full": full, "repetitions": repetitions}
    setup = live.setup(flags, BESIDE_PLOTS if markers else None, markers=markers)
    owner = model_owner(paradigm or setup.settings.spelling)
    with open_display(has_window(headless), setup.settings, setup.source.speed == 1) as display:
        if markers:
            done = follow_calibration(setup, display, model, owner.name, seconds)
        elif isinstance(owner, AskingParadigm):
            done = calibrate_by_ear(setup, display, model, check)
        else:
            done = run_calibration(setup, display, model, check, owner.name)
    lines = [*model_lines(done.model, done.path), *run_lines(done.outcome)]
    lines += [f"Report: {done.report}"] if done.report else []
    values = done.outcome.as_json() | model_json(done.model, done.path)
    report(as_json, values | {"report": done.report and str(done.report)}, lines)
