from pathlib import Path
from typing import Annotated

from typer import Option

from bci_app.cli import options as o
from bci_app.cli.output import report, warn


def spell(
    source: o.Source = None,
    user: o.User = "default",
    model: Annotated[Path | None, Option(help="By default, the person's latest.")] = None,
    markers: Annotated[
        str | None, Option(metavar="lsl[:NAME]", help="Decode the flashes that another program presents.")
    ] = None,
    text: Annotated[str | None, Option(help="A text to copy. The run ends when it has been spelt.")] = None,
    repetitions: o.Repetitions = None,
    confidence: o.Confidence = None,
    learn: o.Learn = None,
    save_model: o.SaveModel = None,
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
    seed: o.Seed = 1,
    speed: o.Speed = None,
    headless: o.Headless = False,
    fullscreen: o.Fullscreen = None,
    operator: o.Operator = None,
    as_json: o.Json = False,
) -> None:
    """Spell live."""
    from bci_app.cli.fronts import has_window, open_front, outcome_lines
    from bci_app.decoding.model import check_replaceable
    from bci_app.profiles import Profile
    from bci_app.runtime.models import choose_model, misfits
    from bci_app.runtime.runs import Setup, check_unused, live_session, speller_task
    from bci_app.runtime.sources import SourceRequest, open_rig
    from bci_app.settings import BESIDE_PLOTS, load_settings
    from bci_app.tasks.follower import Follower

    profile = Profile(user)
    flags = o.flags(
        repetitions=repetitions, confidence=confidence, learn=learn, fullscreen=fullscreen, operator=operator
    )
    flags |= o.flags(source=source, port=port, board=board, names=names, channels=channels)
    settings = load_settings([profile.settings_file, config], flags, BESIDE_PLOTS if markers else None)
    request = SourceRequest(settings.device, markers, network, participant, seed, o.parse_speed(speed))
    setup = Setup(request, settings, profile, record, publish)
    check_unused(record)
    if request.simulated and text is None and seconds is None:
        text = "HELLO"
    own = speller_task(settings, text, seed if request.simulated else None)
    task = Follower("Following another program's flashes. Esc stops.") if markers else own
    trained = choose_model(model, profile, "speller", request.simulated)
    for misfit in misfits(trained, "speller", None if markers else own.timing, request.simulated):
        warn(misfit)
    if save_model:
        check_replaceable(save_model)
    with (
        open_front(has_window(headless), settings.display, request.speed == 1) as front,
        open_rig(request) as rig,
    ):
        front.warn_of_flashing(profile)
        session = live_session(setup, rig, "speller", task, trained)
        session.time_limit = seconds
        outcome = front.run(session)
    if save_model and session.decoder and session.decoder.model:
        session.decoder.model.save(save_model)
    report(as_json, outcome.as_json(), outcome_lines(outcome))
