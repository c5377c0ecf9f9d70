"""Small files in other programs' formats, written from the formats' descriptions."""

import struct

import numpy as np
from scipy.io import savemat

RATE = 250
EEG = np.random.default_rng(0).normal(0, 20, (3, 500)).round(2)
NAMES = ("Fz", "Cz", "Pz")


def speller_states(rows, columns, cells, columns_first=False):
    """Two repetitions for each wanted cell: flashes of 2 samples, 5 samples apart."""
    code, target, phase = [], [], []
    for cell in cells:
        row, column = divmod(cell, columns)
        wanted = (column + 1, columns + row + 1) if columns_first else (row + 1, rows + column + 1)
        own = [value for number in [*range(1, rows + columns + 1)] * 2 for value in (number, number, 0, 0, 0)]
        code += [0] * 20 + own
        target += [0] * 20 + [value in wanted for value in own]
        phase += [1] * 20 + [2] * len(own)
    return {
        "StimulusCode": np.array(code),
        "StimulusType": np.array(target),
        "PhaseInSequence": np.array(phase),
    }


def write_bci2000(path, states, parameters=(), sample_type=None):
    """Returns the EEG in microvolts. The states straddle bytes, as real ones do."""
    count = len(states["StimulusCode"])
    counts = np.random.default_rng(0).integers(-300, 300, (count, 2))
    lines, vectors, bit = ["[ State Vector Definition ] "], np.zeros(count, "<u4"), 5
    for name, values in states.items():
        lines.append(f"{name} 7 0 {bit // 8} {bit % 8}")
        vectors |= values.astype("<u4") << bit
        bit += 7
    lines += [
        "[ Parameter Definition ] ",
        "Source int SamplingRate= 100Hz 256 1 % // rate",
        "Source list ChannelNames= 2 Cz P%20z // names",
        "Source floatlist SourceChGain= 2 0.1muV 0.0002mV 1 % % // gains",
        "Source floatlist SourceChOffset= 2 10 -5 0 % % // offsets",
        *(f"Application {parameter} // more" for parameter in parameters),
    ]
    first = "HeaderLen= {:6} SourceCh= 2 StatevectorLen= 4"
    first = f"BCI2000V= 1.1 {first} DataFormat= {sample_type}" if sample_type else first
    rest = "\r\n".join(["", *lines, "", ""])
    samples = np.zeros(count, [("eeg", sample_type or "int16", 2), ("states", "<u4")])
    samples["eeg"], samples["states"] = counts, vectors
    path.write_bytes((first.format(len(first.format(0) + rest)) + rest).encode() + samples.tobytes())
    return ((counts - [10, -5]) * [0.1, 0.2]).T


MATRIX_2_BY_3 = (
    "matrix TargetDefinitions= 6 { Display Enter Size } A A 1 B B 1 %% %% 1 Sp %20 1 %C9 %C9 1 BS <BS> 1",
    "intlist NumMatrixRows= 1 2 6 0 %",
    "intlist NumMatrixColumns= 1 3 6 0 %",
)


def write_epochs(path, labels=("StimulusType", "TargetChar"), compress=True):
    """The layout of 2005, spelling H_. Returns the EEG."""
    states = speller_states(6, 6, [7, 35], columns_first=True)
    code, target = (
        states[name].reshape(2, -1)[:, 20:].astype(float) for name in ("StimulusCode", "StimulusType")
    )
    signal = np.random.default_rng(0).normal(0, 20, (*code.shape, 3)).astype(np.float32)
    known = {"StimulusType": target, "TargetChar": "H_"}
    arrays = {"Signal": signal, "StimulusCode": code, "Flashing": 1.0 * (code > 0), "notes": {"a": 1}}
    savemat(path, arrays | {name: known[name] for name in labels}, do_compression=compress)
    return np.vstack(signal).T


def write_brainvision(path):
    """Markers S  1 at 0.4 s and S  2 at 0.8 s, and one beyond the end."""
    channels = "".join(f"Ch{number}={name},,1,µV\n" for number, name in enumerate(NAMES, 1))
    path.write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n\n[Common Infos]\nCodepage=UTF-8\n"
        f"DataFile={path.stem}.eeg\nMarkerFile={path.stem}.vmrk\nDataFormat=BINARY\n"
        "DataOrientation=MULTIPLEXED\nNumberOfChannels=3\nSamplingInterval=4000\n\n"
        f"[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32\n\n[Channel Infos]\n{channels}",
        "utf-8",
    )
    path.with_suffix(".vmrk").write_text(
        "Brain Vision Data Exchange Marker File, Version 1.0\n\n[Common Infos]\nCodepage=UTF-8\n\n"
        "[Marker Infos]\nMk1=Stimulus,S  1,101,1,0\nMk2=Stimulus,S  2,201,1,0\nMk3=Stimulus,S  1,9000,1,0\n"
    )
    EEG.T.astype("<f4").tofile(path.with_suffix(".eeg"))


def write_gdf(path):
    """Version 2, with events 1 at 0.4 s and 2 at 0.8 s."""
    header = bytearray(256)
    header[:8] = b"GDF 2.20"
    struct.pack_into("<H", header, 184, 4)
    struct.pack_into("<qIIH", header, 236, 2, 1, 1, 3)
    fields = [("80s", b""), ("6s", b"uV"), ("H", 4275), *(("d", v) for v in (-500, 500, -500, 500))]
    fields += [("80s", b""), ("I", RATE), ("I", 16), ("32s", b"")]
    header += b"".join(name.encode().ljust(16) for name in NAMES)
    header += b"".join(struct.pack(f"<{kind}", value) * 3 for kind, value in fields)
    records = EEG.reshape(3, 2, RATE).swapaxes(0, 1).astype("<f4").tobytes()
    path.write_bytes(header + records + struct.pack("<B3sf2I2H", 1, b"\2\0\0", RATE, 101, 201, 1, 2))


def write_fif(path):
    """Starts late, with annotation 1 at 0.4 s and trigger 2 at 0.8 s."""
    import mne

    trigger = np.zeros(EEG.shape[1])
    trigger[200:210] = 2
    with mne.use_log_level("error"):
        info = mne.create_info([*NAMES, "eye", "STI 014"], RATE, ["eeg"] * 3 + ["eog", "stim"])
        raw = mne.io.RawArray(np.vstack([EEG * 1e-6, EEG[0], trigger]), info, first_samp=1000)
        raw.set_annotations(mne.Annotations([0.4], [0], ["1"])).save(path)


def csv_text(header="time,Fz (uV),Cz (uV),Pz (uV),marker", per_second=1, start=0, scale=1, rows=500):
    """Markers 1 at 0.4 s and 2 at 0.8 s."""
    marks = {100: 1, 200: 2}
    lines = [
        ",".join(
            [
                f"{start + at / RATE * per_second:.3f}",
                *(f"{v * scale:.9g}" for v in EEG[:, at]),
                str(marks.get(at, 0)),
            ]
        )
        for at in range(rows)
    ]
    return "\n".join([header, *lines, ""])


def board_text(kept, openbci=False):
    """A Cyton's samples of those numbers, as BrainFlow dumps them or else as the GUI's version 6 does."""
    rows = [
        [
            f"{value:.6f}"
            for value in (at % 256, *[EEG[0, at % 500]] * 8, *[0] * 13, 1.7e9 + at / RATE, at == 100)
        ]
        for at in kept
    ]
    if not openbci:
        return "".join("\t".join(row) + "\n" for row in rows)
    names = [
        "Sample Index",
        *(f"EXG Channel {n}" for n in range(8)),
        *["Other"] * 13,
        "Timestamp",
        "Marker Channel",
    ]
    title = "%OpenBCI Raw EXG Data\n%Number of channels = 8\n%Sample Rate = 250 Hz\n"
    return title + "".join(", ".join(row) + "\n" for row in (names, *rows))
