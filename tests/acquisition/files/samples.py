"""Small recordings for the tests of the readers and the writer."""

import struct

import edfio
import numpy as np

from acquisition.events import Cue, Decision, End, Flash, Notice, Start, Stop, Trial
from acquisition.files.xdf_writer import XdfWriter
from acquisition.signal import Chunk, StreamInfo

INFO = StreamInfo("Amp <1> & µ", ("Fz", "C<z>", "Status"), 50.0, simulated=True)
# Not in time order: a decision is stamped with its EEG's time, and written later.
EVENTS = (
    Start(1000.0, "speller", settings={"text": 'É"<'}, model="QUJD" * 100),
    Trial(1000.1, 0, ("A", '"'), 2, prior=(0.25, 0.75)),
    Cue(1000.1, 0, "A"),
    Flash(1000.2 + 1e-9, ("A",), 0, True, 0.1, 0.001),
    End(1000.5, 0),
    Decision(1000.4, 0, "A", 1, 0.9),
    Notice(1000.6, "warning", "Noisy\nsignal"),
    Stop(1001.0),
)


def eeg(samples, channels=3, rate=50.0):
    """Noise with uneven stamps, which any smoothing would change."""
    random = np.random.default_rng(0)
    times = 1000 + (np.arange(samples) + random.uniform(0, 0.2, samples)) / rate
    return Chunk(random.normal(0, 20, (channels, samples)).astype(np.float32), times)


def split(chunk, size):
    return [
        Chunk(chunk.data[:, at : at + size], chunk.times[at : at + size])
        for at in range(0, len(chunk.times), size)
    ]


def record(path, chunk, events=EVENTS, size=7):
    """Write the samples in chunks of `size`, with one event after each until the events run out."""
    writer = XdfWriter(path, INFO)
    waiting = list(events)
    for part in split(chunk, size):
        writer.write(part)
        if waiting:
            writer.write(waiting.pop(0))
    for event in waiting:
        writer.write(event)
    writer.close()
    return path


def foreign_stream(number, kind, stamps, values, rate=100, channels=(), offset=0.0):
    """The chunks of one stream, put together without the application's writer."""

    def chunk(tag, content):
        return struct.pack("<BIHI", 4, len(content) + 6, tag, number) + content

    text = isinstance(values[0], str)
    described = "".join(
        f"<channel><label>{label}</label><unit>{unit}</unit></channel>" for label, unit in channels
    )
    header = (
        f"<info><name>stream {number}</name><type>{kind}</type><nominal_srate>{rate}</nominal_srate>"
        f"<channel_count>{1 if text else len(values[0])}</channel_count>"
        f"<channel_format>{'string' if text else 'double64'}</channel_format>"
        f"<desc><channels>{described}</channels></desc></info>"
    )
    samples = b"".join(
        struct.pack("<Bd", 8, stamp)
        + (struct.pack("<BI", 4, len(value)) + value.encode() if text else value.astype("<f8").tobytes())
        for stamp, value in zip(stamps, values, strict=True)
    )
    return (
        chunk(2, header.encode())
        + chunk(4, struct.pack("<dd", stamps[0], offset))
        + chunk(3, struct.pack("<BI", 4, len(stamps)) + samples)
        + chunk(6, b"<info/>")
    )


def write_edf(path, signals=(("Fz", "uV", 1.0), ("Cz", "uV", 1.0)), seconds=20, rate=100, **options):
    """Each signal is (label, unit, units to a microvolt) and holds the same wave, which is returned."""
    wave = 30 * np.sin(np.arange(seconds * rate) / 3)
    file, signal = (edfio.Bdf, edfio.BdfSignal) if path.suffix == ".bdf" else (edfio.Edf, edfio.EdfSignal)
    made = [
        signal(
            wave * scale,
            rate,
            label=label,
            physical_dimension=unit,
            physical_range=(-scale * 500, scale * 500),
        )
        for label, unit, scale in signals
    ]
    file(made, **options).write(path)
    return wave
