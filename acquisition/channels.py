"""What a channel's label and unit say about it, for the live sources and the file readers alike."""

import re
from collections.abc import Iterable, Sequence

from acquisition.errors import UserError

_WORDS = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_OTHER_SIGNAL = re.compile(
    r"""
      [a-z]{0,2}(eog|ecg|ekg|emg)[a-z]{0,2}
    | acc[xyz]?|accel[a-z]*|gyr[xyz]?|gyro[a-z]*|mag[xyz]?|magnet[a-z]*|imu|quat[a-z]*|motion|rotation
    | status|stim?|stimulus|trg|trig|triggers?|markers?|mark|mrk|mkidx|events?|annotations?|sync|ttl
    | count|counter|cnt|index|sample|packet|package|sequence|time|timestamps?|clock
    | aux|auxiliary|misc|other|analog|digital|erg|ergo|photo|photic|photodiode|audio
    | batt?|battery|rssi|validation|validity|interpolated?|quality|cq|impedances?|resistance
    | ppg|plet|pleth|pulse|heart|hr|spo|sao|resp|respiration|airflow|gsr|eda|temp|temperature|gaze|pupil
    """,
    re.VERBOSE,
)
_TRIGGER = re.compile(
    r"(status|stim?|stimulus|trg|trig|trigger|marker|mrk|event|annotation)s?(channel|id|code|value)?\d*"
)
_VOLTAGE = re.compile(r"(nano|micro|milli|mu|[nuμm]|)(?:v|volts?)")
_PREFIXES = {"nano": 1e-3, "n": 1e-3, "milli": 1e3, "m": 1e3, "": 1e6}
_PREFIXES |= dict.fromkeys(("micro", "mu", "u", "μ"), 1.0)
# Some LSL programs give the unit as a power of ten of a volt.
_POWERS = {"-9": 1e-3, "-6": 1.0, "-3": 1e3, "0": 1e6}
_OLD_NAMES = {"t3": "t7", "t4": "t8", "t5": "p7", "t6": "p8"}
_REFERENCE = re.compile(r"(?<=\w)\s*[-:/_]\s*(ref|le|re|ar|avg?|car|cms|[am][12]|a1a2|m1m2)$")


def is_eeg(label: str, kind: str = "") -> bool:
    """False if the label, or the type that the device gives the channel, names some other signal.

    A type of `EEG` proves nothing, since many programs give it to every channel.
    """
    text = f"{label} {kind}"
    # Both splits are needed: `AccX` is two words, and `SpO2` one.
    words = _WORDS.findall(text) + re.findall("[A-Za-z]+", text)
    return not any(_OTHER_SIGNAL.fullmatch(word.lower()) for word in words)


def is_trigger(label: str, kind: str = "") -> bool:
    """Whether the label, or the channel's type, says that it carries the codes of events."""
    return any(_TRIGGER.fullmatch(re.sub(r"[\W_]", "", text.casefold())) for text in (label, kind))


def microvolts_per_unit(unit: str) -> float | None:
    """What to multiply by to get microvolts; None if the unit is blank or not known as a voltage."""
    text = unit.casefold().strip().strip("[]()")
    if voltage := _VOLTAGE.fullmatch(re.sub(r"[\s_-]", "", text)):
        return _PREFIXES[voltage[1]]
    return _POWERS.get(text)


def name_channels(labels: Iterable[str]) -> tuple[str, ...]:
    """Names that differ in more than letter case. A blank is named for its place, a second `Cz` is `Cz-2`."""
    trimmed = [label.strip() for label in labels]
    given = {label.casefold() for label in trimmed}
    names: dict[str, str] = {}
    for place, label in enumerate(trimmed, 1):
        stem = label or f"EEG{place}"
        name = stem
        copy = 1
        # A made-up name must not take one that a later channel really has.
        while name.casefold() in names or (name != label and name.casefold() in given):
            copy += 1
            name = f"{stem}-{copy}"
        names[name.casefold()] = name
    return tuple(names.values())


def match_channels(wanted: Sequence[str], available: Sequence[str]) -> list[int]:
    """The place in `available` of each wanted channel. The closest spelling wins, and none is used twice."""
    found: dict[int, int] = {}
    for spelling in (str, str.casefold, electrode):
        free: dict[str, list[int]] = {}
        taken = set(found.values())
        for place, name in enumerate(available):
            if place not in taken:
                free.setdefault(spelling(name), []).append(place)
        for index, name in enumerate(wanted):
            if index in found or not (places := free.pop(spelling(name), [])):
                continue
            if len(places) > 1:
                raise UserError(
                    f"Channel {name} could be any of {', '.join(available[place] for place in places)}. "
                    "Rename the channels so that only one fits."
                )
            found[index] = places[0]
    if missing := [name for index, name in enumerate(wanted) if index not in found]:
        raise UserError(
            f"The EEG lacks {'channel' if len(missing) == 1 else 'channels'} {', '.join(missing)}; "
            f"it has {', '.join(available) or 'none'}. "
            "Use the same headset and channel names throughout; a model for other channels needs its own calibration."
        )
    return [found[index] for index in range(len(wanted))]


def electrode(label: str) -> str:
    """The site's present name, without EDF's type, reference and padding. A bipolar `Fz-Cz` stays apart from `Fz`."""
    text = re.sub(r"^eeg[\s_:-]*(?=\w)", "", label.casefold().strip(". \t"))
    site = _REFERENCE.sub("", text).strip(". ")
    return _OLD_NAMES.get(site, site)
