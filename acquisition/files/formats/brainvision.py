"""Tidies BrainVision's two text files for MNE, since people edit and rename them by hand."""

import re
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.eeg_signals import MAX_HEADER_BYTES, MAX_VALUES, check_size
from acquisition.files.formats.mne_claims import check_channels
from acquisition.files.marked_bad import ON_CHANNEL
from acquisition.files.text.encoding import read_bytes, read_text

_VALUE_BYTES = {"INT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}
_NO_MARKERS = (
    "Brain Vision Data Exchange Marker File, Version 1.0\n[Common Infos]\nCodepage=UTF-8\n[Marker Infos]\n"
)


def tidy_copy(path: Path, folder: Path) -> tuple[Path, Path | None, list[str]]:
    """Write the header and any markers to `folder` in UTF-8. Returns the two copies, and warnings."""
    warnings: list[str] = []
    header = _text(path, warnings)
    listed = len(re.findall(r"(?im)^Ch\d+=", header.partition("[Coordinates]")[0].partition("[Comment]")[0]))
    if not _field(header, "NumberOfChannels").isdecimal():
        warnings.append(f"{path} doesn't count its channels. The {listed} that it lists were read.")
        header = _with_common_field(header, "NumberOfChannels", str(listed))
    channels = int(_field(header, "NumberOfChannels"))
    check_channels(channels)
    data = _companion(path, _field(header, "DataFile"), ".eeg", warnings)
    read_bytes(data, 1)
    check_size(data)
    size = data.stat().st_size
    sample = channels * _VALUE_BYTES.get(_field(header, "BinaryFormat"), 1)
    points = _field(header, "DataPoints")
    missing = int(points) * sample - size if points.isdecimal() else 0
    if missing > 0 or (size % sample and _field(header, "DataFormat") == "BINARY"):
        # With one channel after another, the rest can't be told apart.
        if missing > MAX_VALUES or _field(header, "DataOrientation") != "MULTIPLEXED":
            raise ValueError(f"{data.name} is cut off, or the header claims more samples than it holds")
        warnings.append(f"{data} was cut short. Its whole samples were read.")
        header = _with_field(header, "DataPoints", None)
    header = _with_field(header, "DataFile", str(data.absolute()))

    markers = None
    name = _field(header, "MarkerFile")
    if not name and path.with_suffix(".vmrk").is_file():
        name = f"{path.stem}.vmrk"
    if name:
        source = _companion(path, name, ".vmrk", warnings)
        if source.exists():
            markers = folder / "copy.vmrk"
            markers.write_text(_sound_markers(source, header, warnings), "utf-8")
        else:
            warnings.append(f"{source} is missing, so the recording has no markers.")
    # MNE up to 1.12 needs a marker file. It gets an empty one, since the markers are read apart.
    (folder / "none.vmrk").write_text(_NO_MARKERS, "utf-8")
    header = _with_common_field(header, "MarkerFile", "none.vmrk")
    (folder / "copy.vhdr").write_text(header, "utf-8")
    return folder / "copy.vhdr", markers, warnings


def _sound_markers(path: Path, header: str, warnings: list[str]) -> str:
    lines = re.findall(r"(?im)^Mk\d+ *=(.*)$", _text(path, warnings))
    found = [
        re.match(r"([^,]*,[^,]*), *(\d{1,12}) *, *(\d{0,12})[^,]*(?:, *(\d{0,4})[^,]*(,\d{20}$)?)?", line)
        for line in lines
    ]
    if damaged := [line for line, sound in zip(lines, found, strict=True) if not sound]:
        warnings.append(f"{path}: {len(damaged)} damaged markers are left out, such as {damaged[0][:60]!r}.")
    return _NO_MARKERS + "".join(
        f"Mk{at}={_with_channel(m[1], m[4], header)},{m[2]},{m[3] or 1},0{m[5] or ''}\n"
        for at, m in enumerate(found, 1)
        if m
    )


def _with_channel(text: str, number: str | None, header: str) -> str:
    """MNE drops a marker's channel, so that of a bad interval goes into its text."""
    name = _field(header, f"Ch{number}").partition(",")[0]
    return f"{text}{ON_CHANNEL}{name}" if name and text.startswith("Bad Interval") else text


def _text(path: Path, warnings: list[str]) -> str:
    text, doubts = read_text(path, MAX_HEADER_BYTES)
    # Files that don't say UTF-8 are in the Windows code page by the format's own rule.
    if _field(text, "Codepage").upper() == "UTF-8":
        warnings += doubts
    text = "\n".join(line.strip() for line in text.strip().split("\n")) + "\n"
    return _with_common_field(text, "Codepage", "UTF-8")


def _with_common_field(text: str, name: str, value: str) -> str:
    """Sets the field, whether or not it was there."""
    text = _with_field(text, name, None)
    return re.sub(r"(?im)^\[Common Infos\]$", f"[Common Infos]\n{name}={value}", text, count=1)


def _field(text: str, name: str) -> str:
    found = re.search(rf"(?im)^{name}[ \t]*=(.*)$", text)
    return found[1].strip() if found else ""


def _with_field(text: str, name: str, value: str | None) -> str:
    return re.sub(rf"(?im)^{name}[ \t]*=.*\n", lambda _: "" if value is None else f"{name}={value}\n", text)


def _companion(header: Path, name: str, suffix: str, warnings: list[str]) -> Path:
    """The file of that name beside the header, never elsewhere; or, after a renaming, of the header's name."""
    named = header.parent / re.split(r"[/\\]", name.replace("$b", header.stem))[-1]
    renamed = header.with_suffix(named.suffix if name else suffix)
    if named.is_file() or not renamed.is_file():
        if not name:
            raise UserError(f"{header} names no data file. Copy or export the recording again.")
        return named
    warnings.append(f"{header} names {name!r}, which is not there. {renamed.name} was read in its place.")
    return renamed
