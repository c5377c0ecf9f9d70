from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from acquisition.errors import UserError
from bci_app.cli import options as o
from bci_app.cli.option_groups import LiveRun
from bci_app.cli.output import report


def spell(
    live: LiveRun,
    paradigm: Annotated[
        str | None,
        Option(metavar="NAME", help="Such as speller, serial or yes-no. By default, as the person spells."),
    ] = None,
    model: Annotated[Path | None, Option(help="By default, the person's latest.")] = None,
    method: o.OwnMethod = None,
    markers: o.Markers = None,
    text: Annotated[str | None, Option(help="A text to copy. The run ends when it has been spelt.")] = None,
    layout: Annotated[str | None, Option(help="words, classic, or a TOML file.")] = None,
    schedule: Annotated[
        Literal["adaptive", "row-column", "checkerboard"] | None, Option(help="Which cells flash together.")
    ] = None,
    predict: Annotated[
        bool | None, Option(help="Predict letters and words. Off starts in private, where nothing is kept.")
    ] = None,
    type_out: Annotated[
        bool | None, Option("--type/--no-type", help="Type into the application that has the focus.")
    ] = None,
    known: Annotated[
        bool, Option("--known", help="For yes or no: today's check, with questions whose answers are known.")
    ] = False,
    repetitions: o.Repetitions = None,
    confidence: o.Confidence = None,
    learn: o.Learn = None,
    save_model: o.SaveModel = None,
    habits: o.Habits = None,
    seconds: o.Seconds = None,
    headless: o.Headless = False,
    fullscreen: o.Fullscreen = None,
    operator: o.Operator = None,
    as_json: o.Json = False,
) -> None:
    """Spell live."""
    from bci_app.cli.terminal import has_window, open_display, outcome_lines
    from bci_app.cli.yes_no import ask
    from bci_app.config.settings import BESIDE_PLOTS
    from bci_app.decoding.model import check_replaceable
    from bci_app.tasks.paradigm import AskingParadigm, TypingParadigm
    from bci_app.tasks.paradigms import find, typing_paradigm
    from bci_app.workflows.start import run_speller

    asking = paradigm is not None and isinstance(
        find(paradigm, TypingParadigm, AskingParadigm), AskingParadigm
    )
    flags = o.flags(
        repetitions=repetitions, confidence=confidence, learn=learn, fullscreen=fullscreen, operator=operator
    )
    flags |= o.flags(method=method)
    flags |= {
        "speller": {"layout": layout, "schedule": schedule, "paradigm": None if asking else paradigm},
        "language": {"predict": predict},
        "output": {"type": type_out},
    }
    # Another program doesn't say which selections were deleted.
    following = BESIDE_PLOTS | {"learning": {"enabled": False}}
    setup = live.setup(flags, following if markers else None, markers=markers, habits=habits)
    if habits is not None and not (setup.source.simulated and text):
        raise UserError("--habits is for the simulated typist. Add --source sim and --text.")
    if known and not asking:
        raise UserError("--known goes with --paradigm yes-no.")
    if asking:
        if learn or save_model or type_out or predict is False:
            raise UserError(
                "Yes or no learns and types nothing, and is always recorded. Leave out the speller's options."
            )
        ask(setup, headless, as_json, model, text, seconds, known)
        return
    if type_out and not typing_paradigm(setup.settings).design.by_gaze:
        raise UserError(
            "Typing into another application needs gaze. Leave out --type, or use --paradigm speller."
        )
    if save_model:
        check_replaceable(save_model)
    with open_display(has_window(headless), setup.settings, setup.source.speed == 1) as display:
        outcome, learnt = run_speller(setup, display, model, text, seconds)
    if save_model:
        learnt.save(save_model)
    report(as_json, outcome.as_json(), outcome_lines(outcome))
