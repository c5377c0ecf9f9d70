from collections import Counter
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument

from bci_app.cli import options as o
from bci_app.cli.option_groups import Reading
from bci_app.cli.output import report, table

if TYPE_CHECKING:
    from acquisition.recording import Recording

MARKERS_SHOWN = 30
COUNTS = ("samples", "seconds", "flashes", "targets", "selections")


def info(
    recording: Annotated[Path, Argument(metavar="REC", help="A recording, or a folder of them.")],
    reading: Reading,
    as_json: o.Json = False,
) -> None:
    """Say what a recording holds."""
    found = {path: _facts(reading.read(path)) for path in reading.find([recording])}
    if recording in found:
        report(as_json, found[recording], _lines(found[recording]))
        return
    lines = [line for path, facts in found.items() for line in (str(path), *_lines(facts), "")]
    listed = [{"recording": str(path)} | facts for path, facts in found.items()]
    report(as_json, _together(list(found.values())) | {"recordings": listed}, lines[:-1])


def _facts(read: "Recording") -> dict[str, Any]:
    from acquisition.events import Trial

    stream = read.info
    start = read.start
    samples = len(read.times)
    return {
        "channels": stream.channels,
        "rate": stream.rate,
        "samples": samples,
        "seconds": round(samples / stream.rate, 3),
        "flashes": len(read.flashes),
        "targets": sum(bool(flash.target) for flash in read.flashes),
        "selections": sum(isinstance(event, Trial) for event in read.events),
        "cued": "".join(read.cues.values()),
        "task": start and start.task,
        "condition": start and start.study and start.study.condition,
        "text": start and start.goal,
        "seed": start and start.seed,
        "version": start and start.version,
        "format": start and start.format,
        "inverted": stream.inverted,
        "simulated": stream.simulated,
        "markers": read.marker_counts,
        "warnings": read.warnings,
    }


def _together(recordings: list[dict[str, Any]]) -> dict[str, Any]:
    """Counts are added up. Anything else is None where the recordings differ."""
    first = recordings[0]
    shared = {
        key: first[key] if all(each[key] == first[key] for each in recordings) else None for key in first
    }
    return shared | {
        **{key: round(sum(each[key] for each in recordings), 3) for key in COUNTS},
        "markers": sum((Counter(each["markers"]) for each in recordings), Counter()),
        "warnings": [warning for each in recordings for warning in each["warnings"]],
    }


def _lines(facts: dict[str, Any]) -> list[str]:
    channels = facts["channels"]
    shown = facts | {"channels": f"{len(channels)}: {' '.join(channels)}", "rate": f"{facts['rate']:g} Hz"}
    markers = facts["markers"]
    del shown["markers"], shown["warnings"]
    rows = [
        (key.capitalize(), "yes" if value is True else value)
        for key, value in shown.items()
        if value or key == "flashes"
    ]
    lines = table(rows)
    if markers:
        listed = [(count, repr(text[:100])) for text, count in islice(markers.items(), MARKERS_SHOWN)]
        lines += ["", *table([("Count", "Marker"), *listed])]
        if len(markers) > MARKERS_SHOWN:
            lines.append(f"There are {len(markers) - MARKERS_SHOWN} more; --json lists them all.")
        if not facts["flashes"]:
            lines.append("If some are flashes, name them with --target-marker and --nontarget-marker.")
    return lines
