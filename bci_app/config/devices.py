"""The headset's settings, and the presets for known headsets."""

import re
from dataclasses import fields

from pydantic import TypeAdapter, field_validator

from acquisition.errors import UserError
from acquisition.sources.boards.catalogue import BoardConnection
from bci_app.config.toml import Table, find_preset, preset_names, read_toml, suggestion, validate

_PLAIN_SOURCE = re.compile(r"sim|lsl(:.*)?|brainflow:.+", re.IGNORECASE)


class DeviceSettings(Table):
    """`names` are the electrodes in the order of the device's EEG channels, and `use` those to keep.

    `board` holds further BrainFlow parameters. With `serial`, the only USB serial port serves as `port`.
    If it is `inverted`, it gives minus the scalp's voltage. `pins` and `ear_clips` are what is printed on the
    board, for the picture of where the electrodes go.
    """

    title: str = ""
    source: str = "lsl"
    port: str | None = None
    serial: bool = False
    inverted: bool | None = None
    names: tuple[str, ...] = ()
    use: tuple[str, ...] = ()
    pins: tuple[str, ...] = ()
    ear_clips: tuple[str, ...] = ()
    board: dict[str, str | int] = {}  # noqa: RUF012 - pydantic copies it

    @field_validator("board")
    @classmethod
    def _check_board(cls, board: dict[str, str | int]) -> dict[str, str | int]:
        keys = [field.name for field in fields(BoardConnection) if field.name != "port"]
        if set(board) - set(keys) or not str(board.get("ip_port", 0)).isdecimal():
            raise ValueError(f"its keys are {', '.join(keys)}, and ip_port is a number")
        return board

    def connection(self, port: str | None) -> BoardConnection:
        values = {key: str(value) for key, value in self.board.items()}
        return TypeAdapter(BoardConnection).validate_python(values | {"port": port})


def load_preset(name: str) -> DeviceSettings:
    path = find_preset("devices", name, "headset")
    preset = validate(DeviceSettings, read_toml(path), path)
    if not _PLAIN_SOURCE.fullmatch(preset.source):
        raise UserError(f"{path}: source must be sim, lsl, lsl:NAME or brainflow:BOARD.")
    return preset


def resolve(device: DeviceSettings) -> DeviceSettings:
    """Where `source` names a preset: that preset, under whatever else the user has set."""
    if _PLAIN_SOURCE.fullmatch(device.source):
        return device
    presets = preset_names("devices")
    if device.source.lower() not in presets and not device.source.lower().endswith(".toml"):
        raise UserError(
            f"There is no source '{device.source}'.{suggestion(device.source, [*presets, 'sim', 'lsl'])} "
            f"Use sim, lsl, lsl:NAME, brainflow:BOARD, or one of {', '.join(presets)}. `bci devices` lists more."
        )
    own = device.model_dump(exclude_defaults=True, exclude={"source"})
    return load_preset(device.source).model_copy(update=own)
