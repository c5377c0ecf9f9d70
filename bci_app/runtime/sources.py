"""Opens the source that `--source` names."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields

from pydantic import TypeAdapter

from acquisition.clock import Clock
from acquisition.errors import UserError
from acquisition.simulator.source import SimulatedSource
from acquisition.sources.base import Source
from acquisition.sources.board import BoardConnection, BoardSource
from acquisition.sources.lsl import LslSource


@dataclass(frozen=True)
class SourceRequest:
    """`name` and `markers` are as on the command line. `participant` and `seed` are for `sim`."""

    name: str
    markers: str | None = None
    connection: BoardConnection = field(default_factory=BoardConnection)
    network: bool = False
    participant: str = "average"
    seed: int = 0

    @property
    def simulated(self) -> bool:
        return self.name.lower() == "sim"


def board_connection(port: str | None, parameters: Sequence[str] | None) -> BoardConnection:
    """From `--port` and each `--board KEY=VALUE`."""
    values = {
        key.replace("-", "_"): value for key, _, value in (each.partition("=") for each in parameters or ())
    }
    keys = [each.name for each in fields(BoardConnection)]
    for key, value in values.items():
        if key not in keys or not value or (key == "ip_port" and not value.isdecimal()):
            raise UserError(f"--board takes KEY=VALUE, not '{key}={value}'. The keys are {', '.join(keys)}.")
    return TypeAdapter(BoardConnection).validate_python({"port": port} | values)


def open_source(request: SourceRequest, clock: Clock) -> Source:
    kind, _, detail = request.name.partition(":")
    kind = kind.lower()
    if request.markers is not None and kind != "lsl":
        raise UserError("--markers needs EEG that comes over LSL too. Add --source lsl or --source lsl:NAME.")
    if request.simulated:
        return SimulatedSource(clock, request.participant, request.seed)
    if kind == "lsl":
        return LslSource(detail or None, markers=_marker_stream(request.markers), network=request.network)
    if kind == "brainflow" and detail:
        return BoardSource(detail, request.connection)
    raise UserError(f"There is no source '{request.name}'. Use sim, lsl, lsl:NAME or brainflow:BOARD.")


def _marker_stream(markers: str | None) -> str | None:
    if markers is None:
        return None
    kind, _, name = markers.partition(":")
    if kind.lower() != "lsl":
        raise UserError(f"--markers takes lsl or lsl:NAME. Did you mean --markers lsl:{markers}?")
    return name
