from typing import Annotated

from typer import Option

from bci_app.cli import options as o
from bci_app.cli.output import report


def oddball(
    source: o.Source = None,
    user: o.User = "default",
    visual: Annotated[bool | None, Option("--visual/--auditory", help="Shapes, or tones.")] = None,
    trials: Annotated[int | None, Option(help="How many stimuli at most. By default, 340.")] = None,
    stop_early: Annotated[bool | None, Option(help="End once the latency and amplitude are known.")] = None,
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
    as_json: o.Json = False,
) -> None:
    """Find out whether the person shows a P300, how large and how late."""
    from bci_app.cli.terminal import has_window, open_front, run_lines
    from bci_app.config.profiles import Profile
    from bci_app.config.settings import BESIDE_PLOTS, load_settings
    from bci_app.workflows.live.connection import SourceRequest
    from bci_app.workflows.live.sessions import Setup
    from bci_app.workflows.oddball import describe, run_oddball

    profile, modality = Profile(user), None if visual is None else "visual" if visual else "auditory"
    flags = o.flags(source=source, port=port, board=board, names=names, channels=channels) | BESIDE_PLOTS
    flags["oddball"] = {"modality": modality, "trials": trials, "stop_early": stop_early}
    settings = load_settings([profile.settings_file, config], flags | {"output": {"type": False}})
    request = SourceRequest(settings.device, None, network, participant, seed, o.parse_speed(speed))
    with open_front(has_window(headless), settings, request.speed == 1) as front:
        outcome, estimate = run_oddball(Setup(request, settings, profile, record, publish), front, check)
    nothing = {"trials": outcome.flashes, "p300": dict.fromkeys(("channel", "latency_ms", "amplitude_uv"))}
    summary = f"{'Simulated. ' * outcome.simulated}{describe(estimate)}"
    report(
        as_json,
        outcome.as_json() | (estimate.as_json() if estimate else nothing),
        [summary, *run_lines(outcome)],
    )
