from pathlib import Path
from typing import Annotated

from typer import Argument

from bci_app.cli import options as o
from bci_app.cli.output import report, table, warn


def info(
    recording: Annotated[Path, Argument(metavar="REC")], events: o.Events = None, as_json: o.Json = False
) -> None:
    """Say what a recording holds."""
    from acquisition.events import Trial
    from acquisition.files.read import read_recording

    read = read_recording(recording, events)
    for warning in read.warnings:
        warn(warning)
    stream, samples = read.info, len(read.times)
    values = {
        "channels": stream.channels,
        "rate": stream.rate,
        "samples": samples,
        "seconds": round(samples / stream.rate, 3),
        "flashes": len(read.flashes),
        "targets": sum(bool(flash.target) for flash in read.flashes),
        "selections": sum(isinstance(event, Trial) for event in read.events),
        "cued": "".join(read.cues.values()),
        "task": read.start and read.start.task,
        "simulated": stream.simulated,
    }
    shown = values | {
        "channels": f"{len(stream.channels)}: {' '.join(stream.channels)}",
        "rate": f"{stream.rate:g} Hz",
    }
    rows = [
        (key.capitalize(), "yes" if value is True else value)
        for key, value in shown.items()
        if value or key == "flashes"
    ]
    report(as_json, values | {"warnings": read.warnings}, table(rows))
