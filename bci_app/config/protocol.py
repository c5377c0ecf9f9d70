"""A study's protocol: named conditions, each of which comes to a set of settings and a text to copy."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import Field, model_validator

from acquisition.errors import UserError
from bci_app.config.settings import Layer, Settings, Tables, load_settings
from bci_app.config.toml import Table, find_preset, read_toml, validate

CALIBRATION = "calibration"
# These belong to the room and the headset, and come from the person's settings. All others are the protocol's.
LOCAL_TABLES = ("device", "wiring", "display", "call", "output", "recordings")
_SETTINGS = {
    "layout": "speller.layout",
    "schedule": "speller.schedule",
    "style": "speller.style",
    "flash_ms": "speller.flash_ms",
    "gap_ms": "speller.gap_ms",
    "pause_s": "speller.pause_s",
    "method": "decoder.method",
    "repetitions": "stopping.repetitions",
    "confidence": "stopping.confidence",
    "learn": "learning.enabled",
    "language": "language.name",
    "language_model": "language.model",
    "calibration_text": "calibration.text",
    "calibration_repetitions": "calibration.repetitions",
}


class Choices(Table):
    """What the protocol may set for all, and a condition for itself. `settings` takes any other table's keys."""

    layout: str | None = None
    schedule: str | None = None
    style: str | None = None
    flash_ms: float | None = None
    gap_ms: float | None = None
    pause_s: float | None = None
    method: str | None = None
    repetitions: int | None = None
    confidence: float | None = None
    learn: bool | None = None
    language: str | None = None
    language_model: bool | None = None
    calibration_text: str | None = None
    calibration_repetitions: int | None = None
    text: str | None = None
    seconds: float | None = Field(default=None, gt=0)
    settings: dict[str, dict[str, Any]] = {}  # noqa: RUF012 - pydantic copies it

    @model_validator(mode="after")
    def _check(self) -> "Choices":
        if local := [table for table in LOCAL_TABLES if table in self.settings]:
            raise ValueError(f"[{local[0]}] is no part of a protocol. Give it with --config, or as flags")
        if self.repetitions is not None and self.confidence is not None:
            raise ValueError("repetitions and confidence are two ways to stop. Leave one out")
        return self

    def tables(self) -> Tables:
        tables = {table: dict(values) for table, values in self.settings.items()}
        for name, setting in _SETTINGS.items():
            table, key = setting.split(".")
            if (value := getattr(self, name)) is not None:
                tables.setdefault(table, {})[key] = value
        return tables


class ConditionTable(Choices):
    name: str = Field(min_length=1, max_length=60)


class ProtocolFile(Choices):
    name: str | None = None
    break_s: float = Field(default=60, ge=0, le=3600)
    conditions: list[ConditionTable] = Field(min_length=1, max_length=24)


@dataclass(frozen=True)
class Condition:
    """It ends once its `text` is copied, or after `seconds`. With `own_calibration`, one is run just for it."""

    name: str
    settings: Settings
    text: str
    seconds: float | None
    own_calibration: bool


@dataclass(frozen=True)
class Protocol:
    """`shared` are the settings of the calibration for all conditions that have none of their own."""

    path: Path
    name: str
    break_s: float
    shared: Settings
    conditions: tuple[Condition, ...]
    content: dict[str, Any]  # all that participants must have in common


def load_protocol(name: str) -> Protocol:
    """A shipped one, or a TOML file. The files that it names lie relative to it."""
    path = find_preset("protocols", name, "protocol")
    values = read_toml(path)
    listed = values.get("conditions")
    for number, table in enumerate(listed if isinstance(listed, list) else (), 1):
        if isinstance(table, dict):
            validate(ConditionTable, table, f"{path}, condition {number}")
    file = validate(ProtocolFile, values, path)
    names = [CALIBRATION, *(each.name.strip().casefold() for each in file.conditions)]
    if twice := [name for name in names if names.count(name) > 1]:
        raise UserError(f"{path}: the name '{twice[0]}' is taken. Give each condition its own.")
    shared = Layer(path, file.tables())
    settings = load_settings([shared])
    conditions = tuple(_condition(file, each, shared) for each in file.conditions)
    content = file.model_dump(mode="json", exclude={"break_s"}, exclude_defaults=True)
    return Protocol(path, file.name or path.stem, file.break_s, settings, conditions, content)


def _condition(file: ProtocolFile, own: ConditionTable, shared: Layer) -> Condition:
    where = f"{shared.origin}, condition '{own.name}'"
    text = file.text if own.text is None else own.text
    if text is None:
        raise UserError(f"{where}: there is nothing to copy. Give a text, there or for all conditions.")
    try:
        settings = load_settings([shared, Layer(shared.origin, own.tables())])
    except UserError as error:
        raise UserError(f"{where}: {str(error).removeprefix(f'{shared.origin}: ')}") from None
    own_calibration = bool(own.tables().get("calibration"))
    return Condition(own.name.strip(), settings, text, own.seconds or file.seconds, own_calibration)
