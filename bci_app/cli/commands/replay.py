import math
from pathlib import Path
from typing import Annotated

from typer import Option

from bci_app.cli import options as o
from bci_app.cli.option_groups import Reading
from bci_app.cli.output import report, say


def replay(
    recordings: o.Recordings,
    reading: Reading,
    model: Annotated[Path | None, Option(help="By default, the one that the run was made with.")] = None,
    method: o.OwnMethod = None,
    speed: o.Speed = None,
    start: Annotated[float, Option(min=0, metavar="SECONDS", help="Begin to show it from here.")] = 0,
    chunk: Annotated[int | None, Option(min=1, help="Hand the EEG over this many samples at a time.")] = None,
    repetitions: o.Repetitions = None,
    confidence: o.Confidence = None,
    learn: o.Learn = None,
    config: o.Config = None,
    headless: o.Headless = False,
    as_json: o.Json = False,
) -> None:
    """Play a recording through the live decoder, flashes and all."""
    from bci_app.cli.terminal import has_window, open_display, outcome_lines
    from bci_app.config.profiles import Profile
    from bci_app.decoding.model import load_model
    from bci_app.workflows.live.sessions import recorded_model, replay_settings
    from bci_app.workflows.replay import run_replay

    found = reading.read_all(recordings)
    recording = found[0]
    flags = o.flags(repetitions=repetitions, confidence=confidence, learn=learn, method=method)
    settings = replay_settings(recording, config, flags)
    trained = load_model(model) if model else recorded_model(recording)
    if trained:
        trained = trained.ready(settings.decoder.method)
    else:
        say("The recording holds no model, so nothing will be selected. Give one with --model.")
    window = has_window(headless)
    pace = o.parse_speed(speed, 1 if window else math.inf)
    with open_display(window, settings, math.isfinite(pace)) as display:
        if window:
            display.warn_of_flashing(Profile())
        outcome = run_replay(display, found, trained, settings, pace, chunk, start)
    report(as_json, outcome.as_json(), outcome_lines(outcome))
