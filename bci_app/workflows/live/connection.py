"""Opens the source that the settings name."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace

from acquisition.clock import VirtualClock, WallClock, make_clock
from acquisition.errors import UserError
from acquisition.simulator.source import SimulatedSource
from acquisition.sources.base import Source
from acquisition.sources.boards.source import BoardSource
from acquisition.sources.channel_choice import ChannelChoice
from acquisition.sources.discovery import usb_ports
from acquisition.sources.lsl.source import LslSource
from bci_app.config.devices import DeviceSettings, resolve
from bci_app.simulator.typist import Habits, Typist


@dataclass(frozen=True)
class SourceRequest:
    """`markers` is as on the command line. `participant`, `half`, `day`, `seed` and `speed` are for the simulator,
    and an infinite speed runs it on a virtual clock. `habits` seeds those of a simulated typist.
    With `spare`, channels that are not EEG are kept too."""

    device: DeviceSettings
    markers: str | None = None
    network: bool = False
    participant: str = "average"
    seed: int = 0
    speed: float = 1.0
    spare: bool = False
    half: int | None = None
    day: int = 0
    habits: int | None = None

    @property
    def simulated(self) -> bool:
        return self.device.source.lower() == "sim"


@dataclass(frozen=True)
class Connection:
    """An open source and its clock, which several sessions may use one after another."""

    source: Source
    clock: WallClock | VirtualClock


@contextmanager
def open_connection(request: SourceRequest) -> Iterator[Connection]:
    if request.speed != 1 and not request.simulated:
        raise UserError("A real headset runs in real time. Leave out --speed, or use --source sim.")
    clock = make_clock(request.speed)
    with closing(_open(request, clock)) as source:
        source.info = replace(source.info, inverted=resolve(request.device).inverted)
        yield Connection(source, clock)


def _open(request: SourceRequest, clock: WallClock | VirtualClock) -> Source:
    device = resolve(request.device)
    kind, _, detail = device.source.partition(":")
    choice = ChannelChoice(device.names, () if request.spare else device.use, request.spare)
    if kind.lower() == "lsl":
        markers = _marker_stream(request.markers)
        return LslSource(detail or None, markers=markers, network=request.network, selection=choice)
    if request.markers is not None:
        raise UserError("--markers needs EEG that comes over LSL too. Add --source lsl or --source lsl:NAME.")
    if kind.lower() == "sim":
        source = SimulatedSource(clock, request.participant, request.seed, half=request.half, day=request.day)
        if request.habits is not None:
            source.viewer = Typist(Habits.drawn(request.habits), request.seed)
        return source
    port = device.port
    if device.serial and not port:
        ports = [each.device for each in usb_ports()]
        if not ports:
            raise UserError(
                f"The {device.title or 'board'}'s USB dongle was not found. Plug it in, and try again."
            )
        if len(ports) > 1:
            raise UserError(
                f"The dongle could be any of {', '.join(ports)}. Unplug the other USB serial devices, or name "
                "its port with --port or in the settings."
            )
        port = ports[0]
    return BoardSource(detail, device.connection(port), choice)


def _marker_stream(markers: str | None) -> str | None:
    if markers is None:
        return None
    kind, _, name = markers.partition(":")
    if kind.lower() != "lsl":
        raise UserError(f"--markers takes lsl or lsl:NAME. Did you mean --markers lsl:{markers}?")
    return name
