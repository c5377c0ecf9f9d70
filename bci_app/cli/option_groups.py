"""Groups of options that several commands take as one parameter."""

import functools
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, is_dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from acquisition.errors import UserError
from bci_app.cli import options as o
from bci_app.cli.output import warn

if TYPE_CHECKING:
    from acquisition.recording import Recording
    from bci_app.config.settings import Tables
    from bci_app.workflows.live.sessions import Setup


@dataclass(frozen=True)
class Headset:
    source: o.Source = None
    user: o.User = "default"
    config: o.Config = None
    port: o.Port = None
    board: o.Board = None
    names: o.Names = None
    network: o.Network = False

    def setup(self, flags: "Tables | None" = None, base: "Tables | None" = None, **request: Any) -> "Setup":
        """`flags` and `base` are as for `load_settings`, and `request` holds further fields of the source's."""
        from bci_app.config.profiles import Profile
        from bci_app.workflows.live.connection import SourceRequest
        from bci_app.workflows.live.sessions import Setup
        from bci_app.workflows.own_settings import settings_of

        given = vars(self)
        profile = Profile(self.user)
        device = o.flags(**{key: given.get(key) for key in ("source", "port", "board", "names", "channels")})
        settings, warnings = settings_of(profile, self.config, device | (flags or {}), base)
        for warning in warnings:
            warn(warning)
        request |= {key: given[key] for key in ("network", "participant", "seed", "day") if key in given}
        source = SourceRequest(settings.device, speed=o.parse_speed(given.get("speed")), **request)
        return Setup(
            source, settings, profile, given.get("record"), given.get("publish", False), warnings=warnings
        )


@dataclass(frozen=True)
class Eeg(Headset):
    channels: o.Channels = None
    participant: o.Participant = "average"
    day: o.Day = 0


@dataclass(frozen=True)
class LiveRun(Eeg):
    record: o.Record = None
    publish: o.Publish = False
    seed: o.Seed = 0
    speed: o.Speed = None


@dataclass(frozen=True)
class Reading:
    events: o.Events = None
    rate: o.Rate = None
    target_marker: o.TargetMarker = None
    nontarget_marker: o.NontargetMarker = None
    inverted: o.Inverted = None

    def read(self, path: Path, quietly: bool = False) -> "Recording":
        from acquisition.files.read import read_recording

        recording = read_recording(
            path, self.events, self.rate, self.target_marker or (), self.nontarget_marker or ()
        )
        for warning in () if quietly else recording.warnings:
            warn(warning)
        if self.inverted is None:
            return recording
        return replace(recording, info=replace(recording.info, inverted=self.inverted))

    def find(self, paths: Sequence[Path]) -> list[Path]:
        """Those in folders too."""
        from acquisition.files.read import find_recordings

        found = find_recordings(paths)
        if self.events and len(found) > 1:
            raise UserError("--events goes with one recording. For several, put NAME_events.tsv beside each.")
        return found

    def read_all(self, paths: Sequence[Path]) -> list["Recording"]:
        """Those in folders too. Each must hold EEG."""
        recordings = [self.read(path) for path in self.find(paths)]
        for recording in recordings:
            if not len(recording.times):
                raise UserError(f"{recording.path} ends before its first sample. Choose another recording.")
        return recordings


def spread_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Typer takes options from a signature, so each group's fields are spread out there, and gathered again."""
    parameters = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {
        each.name: each.annotation for each in parameters if is_dataclass(each.annotation)
    }
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @functools.wraps(command)
    def gathered(**values: object) -> None:
        made = {
            name: group(**{key: values.pop(key) for key in members[name]}) for name, group in groups.items()
        }
        command(**values, **made)

    spread = [each for each in parameters if each.name not in groups]
    spread += [member for group in members.values() for member in group.values()]
    gathered.__dict__["__signature__"] = inspect.Signature(
        [each.replace(kind=each.KEYWORD_ONLY) for each in spread]
    )
    gathered.__annotations__ = {each.name: each.annotation for each in spread}
    return gathered
