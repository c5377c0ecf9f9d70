from pathlib import Path
from typing import Annotated

from typer import Option

from acquisition.errors import UserError
from bci_app.cli import options as o
from bci_app.cli.output import report


def calibrate(
    source: o.Source = "lsl",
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
    """Record cued letters, and train a model on them."""
    from bci_app.cli.common import model_json, model_lines
    from bci_app.cli.fronts import has_window, open_front, run_lines
    from bci_app.decoding.model import check_replaceable
    from bci_app.decoding.verdict import judge
    from bci_app.profiles import Profile
    from bci_app.runtime.models import model_kind
    from bci_app.runtime.runs import Setup, calibration_task, live_session
    from bci_app.runtime.sources import SourceRequest, board_connection
    from bci_app.settings import load_settings

    profile = Profile(user)
    flags = o.flags(method=method, fullscreen=fullscreen, operator=operator)
    settings = load_settings(
        [profile.settings_file, config], flags | {"calibration": {"text": text, "repetitions": repetitions}}
    )
    request = SourceRequest(source, None, board_connection(port, board), network, participant, seed)
    setup = Setup(request, settings, profile, record, o.parse_speed(speed), publish)
    task = calibration_task(settings, seed if request.simulated else None)
    if model:
        check_replaceable(model)
    with open_front(has_window(headless), settings.display, setup.speed == 1) as front:
        front.warn_of_flashing(profile)
        outcome = front.run(live_session(setup, "calibration", task))
        if not outcome.finished or not outcome.recording:
            raise UserError(
                f"The calibration was stopped, so no model was made. What was recorded is in {outcome.recording}; "
                "`bci train` can use it."
            )
        trained = front.train([outcome.recording], settings.decoder)
        # A calibration that found nothing must not take the place of the person's working model.
        kind = model_kind("speller", outcome.simulated)
        path = model or (profile.new_model(kind) if trained.header.figures.response else None)
        if path:
            trained.save(path)
        verdict = judge(trained.header)
        front.tell(f"{verdict.summary}\n\n{verdict.advice}")
    report(
        as_json,
        outcome.as_json() | model_json(trained, path),
        [*model_lines(trained, path), *run_lines(outcome)],
    )
