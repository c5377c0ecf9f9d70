"""The settings: defaults, under the person's own file, under `--config`, under the flags."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, field_validator, model_validator

from bci_app.config.devices import DeviceSettings
from bci_app.config.languages import FOR_THE_CARER, Groups, Language, Phrase, Phrases, load_language
from bci_app.config.toml import Table, find_preset, read_toml, validate
from bci_app.decoding.online.evidence import StoppingRule
from bci_app.decoding.stages.estimator import is_estimator
from bci_app.decoding.training.recipe import Recipe

PACES = range(-3, 3)
VOLUMES = (0.1, 0.2, 0.35, 0.55, 0.8, 1.0)
RECORDED: dict[str, Any] = {
    "speller": {
        "layout",
        "schedule",
        "style",
        "lower_case",
        "pace",
        "flash_ms",
        "gap_ms",
        "pause_s",
        "fit_timing",
    },
    "calibration": {"full", "rounds", "rest_s", "repetitions"},
    **dict.fromkeys(
        ("serial", "mouse", "oddball", "language", "rest", "stopping", "decoder", "learning"), True
    ),
}


class SpellerSettings(Table):
    """Without `phrases` or `phrase_groups`, the language's are used. `pace` is the person's own step of speed.

    A `paradigm` to spell in outranks `serial.enabled`. With `fit_timing`, the pause and the pace of adaptive flashes
    are fitted to the person.
    """

    paradigm: str | None = None
    layout: str = "words"
    schedule: Literal["adaptive", "row-column", "checkerboard"] = "adaptive"
    style: Literal["brighten", "colour", "image"] = "brighten"
    image: str | None = None
    lower_case: bool = False
    phrases: Phrases | None = None
    phrase_groups: Groups | None = None
    saved_phrases: Phrases = ()
    speak_sentences: bool = True
    pace: int = Field(default=0, ge=PACES[0], le=PACES[-1])
    flash_ms: float = Field(default=100, ge=15, le=1000)
    gap_ms: float = Field(default=50, ge=0, le=2000)
    pause_s: float = Field(default=2.5, ge=0.5, le=60)
    fit_timing: bool = True

    @model_validator(mode="before")
    @classmethod
    def _keep_given_times(cls, values: Any) -> Any:
        """Times that somebody has set hold as they are, unless `fit_timing` is asked for beside them."""
        if isinstance(values, dict) and values.keys() & {"flash_ms", "gap_ms", "pause_s"}:
            return {"fit_timing": False} | values
        return values


class SerialSettings(Table):
    """`reading` stretches the time for which the text and each offer are shown before a selection."""

    enabled: bool = False
    schedule: Literal["adaptive", "equal"] = "adaptive"
    cell_ms: float = Field(default=200, ge=150, le=2000)
    reading: float = Field(default=1, ge=0.75, le=10)


class MouseSettings(Table):
    pointer: Literal["ring", "grid"] = "ring"
    zoom_pause_s: float = Field(default=1.1, ge=0.5, le=60)
    order: Literal["fixed", "shuffled"] = "fixed"
    palette: Literal["red-green", "colour-blind"] = "red-green"
    flash_ms: float = Field(default=67, ge=30, le=1000)
    speed: float = Field(default=900, ge=20, le=3000)
    click_confidence: float = Field(default=0.96, ge=0.9, lt=1)


class OddballSettings(Table):
    modality: Literal["auditory", "visual"] = "auditory"
    trials: int = Field(default=340, ge=8, le=5000)
    rare_share: float = Field(default=0.25, ge=0.05, le=0.5)
    interval_ms: float = Field(default=1000, ge=400, le=10_000)
    jitter_ms: float = Field(default=200, ge=0, le=10_000)
    volume: float = Field(default=0.3, gt=0, le=1)
    stop_early: bool = True


class CalibrationSettings(Table):
    """A given `text` is cued to its end. Without one, calibration ends once a response is found, or if it is to
    be `full`, once more data would not help."""

    text: str | None = None
    full: bool = False
    rounds: int = Field(default=3, ge=1, le=20)
    rest_s: float = Field(default=6, ge=0, le=600)
    repetitions: int = Field(default=8, ge=1, le=100)


class StoppingSettings(Table):
    confidence: float = Field(default=0.95, ge=0.5, lt=1)
    repetitions: int | None = Field(default=None, ge=1, le=100)
    max_repetitions: int = Field(default=20, ge=1, le=100)

    @property
    def rule(self) -> StoppingRule:
        return StoppingRule(self.confidence, self.repetitions)


class LanguageSettings(Table):
    """Without `predict`, the person starts in private. Without a `model`, nothing is predicted and nothing private.

    `carer` is the language of the home window and the alarms, if that is another.
    """

    name: str = "en"
    carer: str = ""
    model: bool = True
    predict: bool = True


class OutputSettings(Table):
    """A `voice_file` is a Piper voice, and outranks the system's `voice`. `messages` is the folder of the person's
    imported recordings, and `pronounce` gives a name the spelling that sounds right."""

    type: bool = False
    voice_engine: str = ""
    voice: str = ""
    voice_file: str | None = None
    messages: str | None = None
    pronounce: dict[Phrase, Phrase] = {}  # noqa: RUF012 - pydantic copies it
    voice_rate: float = Field(default=0, ge=-1, le=1)
    volume: float = Field(default=0.8, ge=VOLUMES[0], le=1)
    selection_sound: bool = True


class CallSettings(Table):
    """`command` is a program and its arguments."""

    volume: float = Field(default=1, ge=0.1, le=1)
    command: tuple[str, ...] | str = ()
    after_s: float = Field(default=60, ge=5, le=3600)


class SwitchSettings(Table):
    """`input` is such as "key F8" or "button right", and `native` is one system's own number for the key.

    A press lasts at least `shortest_s`, and comes at least `between_s` after the last.
    """

    input: str = Field(default="", pattern=r"^(|key \w+|button (left|right|middle|back|forward))$")
    native: str = Field(default="", pattern=r"^(|\w+ \d{1,5})$")
    hold_s: float = Field(default=2, ge=0.5, le=10)
    shortest_s: float = Field(default=0.04, ge=0, le=0.4)
    between_s: float = Field(default=0.8, ge=0, le=10)

    @field_validator("input")
    @classmethod
    def _leave_escape(cls, name: str) -> str:
        if name == "key Escape":
            raise ValueError("Esc is the carer's stop, so choose another key")
        return name

    @property
    def is_button(self) -> bool:
        return self.input.startswith("button")

    @property
    def reaches_applications(self) -> bool:
        """Whether it may type, or move the caret, in the application that has the focus."""
        return bool(self.input) and not re.fullmatch(
            r"key (F[89]|F1[3-9]|F2\d|Shift|Control|Pause)", self.input
        )


class RestSettings(Table):
    after_s: float = Field(default=120, ge=20, le=86_400)


class RecordingSettings(Table):
    """At `limit_mb`, recording stops. Beyond `keep_mb`, the oldest recordings of use are deleted."""

    limit_mb: float | None = Field(default=None, ge=0)
    keep_mb: float | None = Field(default=None, gt=0)


class LearningSettings(Table):
    enabled: bool = True

    def applies(self, can_learn: bool) -> bool:
        """Only where learning was asked for is it tried with a model that can't, which is then an error."""
        return self.enabled and (can_learn or "enabled" in self.model_fields_set)


class DisplaySettings(Table):
    """With `listener`, a second screen shows the person's words in large type."""

    fullscreen: bool = True
    operator: bool = False
    listener: bool = False
    screen: int = Field(default=1, ge=1)


class Settings(Table):
    device: DeviceSettings = DeviceSettings()
    wiring: dict[str, DeviceSettings] = {}  # noqa: RUF012 - pydantic copies it
    speller: SpellerSettings = SpellerSettings()
    serial: SerialSettings = SerialSettings()
    mouse: MouseSettings = MouseSettings()
    oddball: OddballSettings = OddballSettings()
    language: LanguageSettings = LanguageSettings()
    output: OutputSettings = OutputSettings()
    call: CallSettings = CallSettings()
    switch: SwitchSettings = SwitchSettings()
    rest: RestSettings = RestSettings()
    recordings: RecordingSettings = RecordingSettings()
    calibration: CalibrationSettings = CalibrationSettings()
    stopping: StoppingSettings = StoppingSettings()
    decoder: Recipe = Recipe()
    learning: LearningSettings = LearningSettings()
    display: DisplaySettings = DisplaySettings()

    @property
    def spelling(self) -> str:
        """The paradigm in which the person spells."""
        return self.speller.paradigm or ("serial" if self.serial.enabled else "speller")

    def for_recording(self) -> "Tables":
        """How the run was presented and decoded. Recordings get shared, so whatever is not named here stays out."""
        tables = self.model_dump(mode="json", exclude_none=True, include=RECORDED)
        for table, key in FILE_KEYS:
            if key in tables.get(table, {}):
                tables[table][key] = Path(tables[table][key]).name
        return tables


Tables = dict[str, dict[str, Any]]

BESIDE_PLOTS: Tables = {"display": {"fullscreen": False, "operator": True}}
"""The display's defaults where the flashes are for an onlooker."""


FILE_KEYS = (
    ("device", "source"),
    ("speller", "layout"),
    ("speller", "image"),
    ("language", "name"),
    ("language", "carer"),
    ("decoder", "method"),
    ("output", "voice_file"),
    ("output", "messages"),
)
ALWAYS_A_PATH = ("image", "voice_file", "messages")


@dataclass(frozen=True)
class Layer:
    """The tables of the settings file `origin`. A file that they name lies relative to that."""

    origin: Path
    tables: dict[str, Any]

    def named_files(self) -> dict[tuple[str, str], Path]:
        found = {}
        for table, key in FILE_KEYS:
            values = self.tables.get(table)
            value = values.get(key) if isinstance(values, dict) else None
            if isinstance(value, str) and (key in ALWAYS_A_PATH or value.lower().endswith(".toml")):
                found[table, key] = self.origin.parent / os.path.expanduser(value)  # noqa: PTH111 - never raises
        return found

    def with_full_paths(self) -> Tables:
        tables = dict(self.tables)
        for (table, key), path in self.named_files().items():
            tables[table] = tables[table] | {key: str(path)}
        return tables


def load_settings(
    files: Iterable[Path | Layer | None] = (), flags: Tables | None = None, base: Tables | None = None
) -> Settings:
    """Later files outrank earlier ones, and `base` lies under them all. A flag that is None was not given."""
    layers: list[tuple[object, Tables]] = [("The settings", base or {})]
    for file in filter(None, files):
        read = file if isinstance(file, Layer) else Layer(file, read_toml(file))
        layers.append((read.origin, read.with_full_paths()))
    given = {
        table: {key: value for key, value in values.items() if value is not None}
        for table, values in (flags or {}).items()
    }
    merged: Tables = {}
    for origin, layer in [*layers, ("On the command line", given)]:
        validate(Settings, layer, origin)
        if "confidence" in layer.get("stopping", {}):
            # The two are rival ways to stop, so asking for one cancels the other from below.
            merged.get("stopping", {}).pop("repetitions", None)
        sources = {each.get("device", {}).get("source") for each in (merged, layer)} - {None}
        if len(sources) > 1:
            # One headset's port and electrode names don't belong to another.
            del merged["device"]
        for table, values in layer.items():
            merged[table] = merged.get(table, {}) | values
    device = merged.get("device", {})
    source = device.get("source", DeviceSettings().source)
    merged["device"] = merged.get("wiring", {}).get(source, {}) | device
    # With no keys set, it shows that no decoder was asked for.
    if decoder := merged.get("decoder"):
        method = decoder.get("method", Recipe().method)
        merged["decoder"] = {"method": method} | _preset_recipe(method) | decoder
    settings = validate(Settings, merged, "The settings")
    settings.decoder.check()
    return settings


def language_of(settings: Settings) -> Language:
    """The person's, but with the carer's for what the carer reads, who is never told to answer with the switch."""
    language = load_language(settings.language.name)
    carers = load_language(settings.language.carer) if settings.language.carer else language
    instead = {key: key for key in FOR_THE_CARER}
    if settings.switch.is_button:
        instead |= {
            "end_call": "esc_ends_call",
            "click_ends_call": "esc_ends_call",
            "try_again": "key_to_try_again",
        }
    elif settings.switch.input == "key Space":
        instead |= {"end_call": "click_ends_call", "try_again": "click_to_try_again"}
    messages = language.messages | {key: carers.messages[other] for key, other in instead.items()}
    return language.model_copy(update={"messages": messages, "carer": carers.carer})


def load_recipe(method: str) -> Recipe:
    """The decoder preset of that name, the recipe in that TOML file, or that of the estimator `module:factory`."""
    return load_settings(flags={"decoder": {"method": method}}).decoder


def _preset_recipe(method: str) -> dict[str, Any]:
    if is_estimator(method):
        return {"classifier": "estimator"}
    path = find_preset("decoders", method, "method")
    values = read_toml(path)
    validate(Recipe, values, path)
    return values
