"""Reads a sound file of any usual kind, through Qt's FFmpeg, and gives it as a plain WAV."""

import io
import wave
from pathlib import Path

import numpy as np
from PyQt6.QtCore import QEventLoop, QTimer, QUrl

from acquisition.errors import UserError

RATE = 32_000
LONGEST = 300  # seconds
PATIENCE = 30_000  # milliseconds
QUIETEST = 100  # of 32,768: a peak below this is no speech
PEAK = 30_000


def as_wav(path: Path) -> bytes:
    """Mono, and about as loud as a voice. Needs a Qt application. Raises `UserError` if it can't be played."""
    samples = _decode(path).astype(float)
    if len(samples) > LONGEST * RATE:
        raise UserError(f"{path.name} is longer than {LONGEST // 60} minutes.")
    peak = np.abs(samples).max(initial=0)
    if peak < QUIETEST:
        raise UserError(f"{path.name} is silent." if len(samples) else f"{path.name} can't be played.")
    content = io.BytesIO()
    with wave.open(content, "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes((samples * PEAK / peak).astype("<i2").tobytes())
    return content.getvalue()


def _decode(path: Path) -> np.ndarray:
    """No samples unless it could be read to its end."""
    try:
        from PyQt6.QtMultimedia import QAudioDecoder, QAudioFormat
    except ImportError:
        raise UserError("Qt lacks a library for sound. `bci doctor` says how to install it.") from None
    shape = QAudioFormat()
    shape.setSampleRate(RATE)
    shape.setChannelCount(1)
    shape.setSampleFormat(QAudioFormat.SampleFormat.Int16)
    decoder = QAudioDecoder()
    decoder.setAudioFormat(shape)
    decoder.setSource(QUrl.fromLocalFile(str(path.absolute())))
    content = bytearray()
    loop = QEventLoop()

    def take() -> None:
        part = decoder.read()
        content.extend(part.constData().asstring(part.byteCount()) if part.byteCount() else b"")
        if len(content) > 2 * LONGEST * RATE:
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
    return np.frombuffer(b"" if failed else content, "<i2")
