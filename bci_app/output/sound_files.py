"""Reads a sound file of any usual kind, through Qt's FFmpeg, and gives it as a plain WAV."""

import io
import wave
from pathlib import Path

import numpy as np
from PyQt6.QtCore import QEventLoop, QFile, QTimer
from scipy.signal import resample_poly

from acquisition.errors import UserError

RATE = 32_000
LONGEST = 300  # seconds
PATIENCE = 30_000  # milliseconds
QUIETEST = 0.003  # of full scale: a peak below this is no speech
KINDS = (
    ".wav",
    ".mp3",
    ".m4a",
    ".aac",
    ".mp4",
    ".flac",
    ".ogg",
    ".opus",
    ".wma",
    ".aif",
    ".aiff",
    ".caf",
    ".amr",
)
PEAK = 30_000


def as_wav(path: Path) -> bytes:
    """Mono, and about as loud as a voice. Needs a Qt application. Raises `UserError` if it can't be played."""
    # FFmpeg would also follow a playlist, wherever that leads.
    samples, rate = _decode(path) if path.suffix.lower() in KINDS else (np.zeros(0), RATE)
    if len(samples) > LONGEST * rate:
        raise UserError(f"{path.name} is longer than {LONGEST // 60} minutes.")
    samples = resample_poly(samples, RATE, rate) if len(samples) else samples
    peak = np.abs(samples).max(initial=0)
    if not peak >= QUIETEST:
        raise UserError(f"{path.name} is silent." if len(samples) else f"{path.name} can't be played.")
    content = io.BytesIO()
    with wave.open(content, "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes((samples * PEAK / peak).astype("<i2").tobytes())
    return content.getvalue()


def _decode(path: Path) -> tuple[np.ndarray, int]:
    """(samples,) between -1 and 1, and their rate. There are none unless it could be read to its end.

    It is taken in the file's own format: asked to convert, Qt stalls for ever on some MP3s.
    """
    try:
        from PyQt6.QtMultimedia import QAudioDecoder

        from stimulus.qt.sink import SAMPLE_TYPES
    except ImportError:
        raise UserError("Qt lacks a library for sound. `bci doctor` says how to install it.") from None
    file = QFile(str(path))
    if not file.open(QFile.OpenModeFlag.ReadOnly):
        return np.zeros(0), RATE
    decoder = QAudioDecoder()
    decoder.setSourceDevice(file)
    parts = [np.zeros(0)]
    rate = RATE
    loop = QEventLoop()

    def take() -> None:
        nonlocal rate
        part = decoder.read()
        shape = part.format()
        if not part.byteCount() or shape.sampleFormat() not in SAMPLE_TYPES:
            loop.exit(1)
            return
        rate = shape.sampleRate()
        number, silence, swing = SAMPLE_TYPES[shape.sampleFormat()]
        frames = np.frombuffer(part.constData().asstring(part.byteCount()), number)
        parts.append((frames.reshape(-1, shape.channelCount()).mean(axis=1) - silence) / swing)
        if part.startTime() > 1e6 * (LONGEST + 1):
            loop.exit(0)

    decoder.bufferReady.connect(take)
    decoder.finished.connect(lambda: loop.exit(0))
    decoder.error.connect(lambda: loop.exit(1))
    limit = QTimer()
    limit.timeout.connect(lambda: loop.exit(1))
    limit.start(PATIENCE)
    # Once the loop runs, or an error that comes at once would be missed.
    QTimer.singleShot(0, decoder.start)
    failed = loop.exec()
    decoder.stop()
    file.close()
    return np.concatenate(parts[:1] if failed else parts), rate
