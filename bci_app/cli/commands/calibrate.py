from pathlib import Path
from typing import Annotated

from typer import Option

from bci_app.cli import options as o
from bci_app.cli.output import report


def calibrate(
    source: o.Source = None,
    paradigm: o.Paradigm = "speller",
    user: o.User = "default",
    model: Annotated[
        Path | None, Option(help="Where to save the model. By default, the person's folder.")
    ] = None,
    text: Annotated[str | None, Option(help="The letters to cue.")] = None,
    repetitions: Annotated[int | None, Option(help="Repetitions for each cue.")] = None,
    method: o.Method = None,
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
    check: Annotated[bool, Option(help="Check the electrodes first.")] = True,
    headless: o.Headless = False,
    fullscreen: o.Fullscreen = None,
    operator: o.Operator = None,
    as_json: o.Json = False,
) -> None:
    """Record cued letters or directions, and train a model on them."""
    from bci_app.cli.common import model_json, model_lines
    from bci_app.cli.terminal import has_window, open_front, run_lines
    from bci_app.config.profiles import Profile
    from bci_app.config.settings import load_settings
    from bci_app.workflows.calibrate import run_calibration
    from bci_app.workflows.live.connection import SourceRequest
    from bci_app.workflows.live.sessions import Setup

    profile = Profile(user)
    flags = o.flags(source=source, port=port, board=board, names=names, channels=channels)
    flags |= o.flags(method=method, fullscreen=fullscreen, operator=operator)
    flags["calibration"] = {"text": text, "repetitions": repetitions}
    settings = load_settings([profile.settings_file, config], flags)
    request = SourceRequest(settings.device, None, network, participant, seed, o.parse_speed(speed))
    with open_front(has_window(headless), settings, request.speed == 1) as front:
        done = run_calibration(
            Setup(request, settings, profile, record, publish), front, model, check, paradigm
        )
    lines = [*model_lines(done.model, done.path), *run_lines(done.outcome)]
    lines += [f"Report: {done.report}"] if done.report else []
    values = done.outcome.as_json() | model_json(done.model, done.path)
    report(as_json, values | {"report": done.report and str(done.report)}, lines)
