"""The combined stream of g.tec's UnicornLSL, which says nothing about its channels."""

from acquisition.sources.channel_choice import Channel

_OTHERS = ("AccX", "AccY", "AccZ", "GyroX", "GyroY", "GyroZ", "Battery", "Counter", "Validation")
# The electrodes are left for the preset to name, as they are in the program's stream of EEG alone.
CHANNELS = (*[Channel("", "EEG", "microvolts")] * 8, *(Channel(label, "misc") for label in _OTHERS))


def has_its_shape(kind: str, channels: int, rate: float) -> bool:
    """The stream's name is the user's to choose, so it tells nothing."""
    return (kind, channels, rate) == ("Data", len(CHANNELS), 250)
