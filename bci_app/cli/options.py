"""Options that several commands share."""

import math
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from acquisition.errors import UserError

Recordings = Annotated[list[Path], Argument(metavar="REC...", help="Recordings, or folders of them.")]
Events = Annotated[Path | None, Option(help="The events table, if it isn't NAME_events.tsv beside the EEG.")]
Rate = Annotated[float | None, Option(help="Samples a second, for a file that doesn't say.")]
TargetMarker = Annotated[
    list[str] | None,
    Option(
        metavar="MARKER", help="Another program's marker for a target. Repeatable; `bci info` lists them."
    ),
]
NontargetMarker = Annotated[
    list[str] | None, Option(metavar="MARKER", help="Its marker for a non-target. Repeatable.")
]
Inverted = Annotated[
    bool | None,
    Option(help="Whether the file holds minus the scalp's voltage, as from a Cyton on its bottom pins."),
]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Config = Annotated[Path | None, Option(help="A TOML file of settings.")]
User = Annotated[str, Option(help="Whose settings, models and recordings to use.")]
Method = Annotated[
    str | None, Option(help="The decoder: a preset's name, a TOML file, or your own as module:factory.")
]
OwnMethod = Annotated[
    str | None,
    Option(metavar="MODULE:FACTORY", help="For a model of your own classifier: the code that it may import."),
]
Repetitions = Annotated[int | None, Option(help="Stop each selection after this many repetitions.")]
Confidence = Annotated[float | None, Option(help="Stop each selection at this confidence, such as 0.95.")]

PARADIGMS = "Such as speller, serial (one cell at a time), mouse (the ring), or yes-no (by ear)."
Paradigm = Annotated[str, Option(metavar="NAME", help=PARADIGMS)]
OwnParadigm = Annotated[
    str | None, Option(metavar="NAME", help=f"{PARADIGMS} By default, as the person spells.")
]
Pointer = Annotated[
    Literal["ring", "grid"] | None,
    Option(help="Steer with the ring, or zoom in with a grid that uses the speller's model."),
]
Learn = Annotated[
    bool | None,
    Option(
        "--learn/--no-learn",
        help="Keep learning from confident selections. On, for the speller's own flashes.",
    ),
]
SaveModel = Annotated[Path | None, Option(help="Save the model here afterwards, with what it has learnt.")]

Source = Annotated[
    str | None,
    Option(help="sim, lsl, lsl:NAME, brainflow:BOARD, or a headset such as cyton. See `bci devices`."),
]
Markers = Annotated[
    str | None, Option(metavar="lsl[:NAME]", help="Follow the flashes that another program presents.")
]
Names = Annotated[str | None, Option(help="Your electrodes in the device's order, such as Fz,Cz,Pz,Oz.")]
Channels = Annotated[str | None, Option(help="The electrodes to use, with commas. By default, all.")]
Port = Annotated[str | None, Option(help="The board's serial port, such as /dev/ttyUSB0 or COM3.")]
Board = Annotated[
    list[str] | None,
    Option(metavar="KEY=VALUE", help="Another BrainFlow parameter, such as mac_address or serial_number."),
]
Network = Annotated[bool, Option("--network", help="Let LSL reach other computers.")]
Participant = Annotated[
    str,
    Option(
        help="The simulated participant: good, average, poor, walking, or a folder of calibration recordings."
    ),
]
Seed = Annotated[int, Option(min=0, help="Seeds the simulation.")]
Day = Annotated[int, Option(min=0, help="The simulated participant differs from day to day.")]
Habits = Annotated[
    int | None,
    Option(
        min=0, metavar="N", help="The simulated typist reads, thinks and overlooks. Each N is another person."
    ),
]
Speed = Annotated[str | None, Option(metavar="X|max", help="Times real time.")]

Record = Annotated[Path | None, Option(help="The XDF file to record to. By default, the person's folder.")]
Publish = Annotated[
    bool, Option("--publish", help="Publish the markers over LSL. They reveal what is typed.")
]
Headless = Annotated[bool, Option("--headless", help="Use the terminal, not a window.")]
Fullscreen = Annotated[bool | None, Option("--fullscreen/--windowed", help="How to show the flashes.")]
Operator = Annotated[bool | None, Option("--operator/--no-operator", help="Show the live plots too.")]
Seconds = Annotated[float | None, Option(min=0, help="Stop after this many seconds.")]


_SETTINGS = {
    "source": "device.source",
    "port": "device.port",
    "board": "device.board",
    "names": "device.names",
    "channels": "device.use",
    "method": "decoder.method",
    "repetitions": "stopping.repetitions",
    "confidence": "stopping.confidence",
    "learn": "learning.enabled",
    "pointer": "mouse.pointer",
    "fullscreen": "display.fullscreen",
    "operator": "display.operator",
}


def flags(**values: object) -> dict[str, dict[str, Any]]:
    """The options that stand for settings, sorted into their tables."""
    tables: dict[str, dict[str, Any]] = {}
    for name, value in values.items():
        table, key = _SETTINGS[name].split(".")
        if name in ("names", "channels") and isinstance(value, str):
            value = [part.strip() for part in value.split(",")]
        elif name == "board" and isinstance(value, list):
            value = dict(each.partition("=")[::2] for each in value) or None
        tables.setdefault(table, {})[key] = value
    return tables


def parse_speed(speed: str | None, default: float = 1.0) -> float:
    """`max` is infinite."""
    if speed is None:
        return default
    try:
        value = math.inf if speed.lower() == "max" else float(speed)
    except ValueError:
        value = 0
    if not value > 0:
        raise UserError(f"--speed takes a number above 0, or max, not '{speed}'.")
    return value
