import numpy as np


def find_tones(audio, rate):
    """Each tone's onset and length in seconds, and its pitch in Hz."""
    loud = np.flatnonzero(np.abs(audio) > 0.005 * np.abs(audio).max())
    tones = np.split(loud, np.flatnonzero(np.diff(loud) > 0.25 * rate) + 1)
    pitches = [np.abs(np.fft.rfft(audio[tone[0] : tone[-1]], rate)).argmax() for tone in tones]
    return (
        np.array([t[0] for t in tones]) / rate,
        np.array([t[-1] - t[0] for t in tones]) / rate,
        np.array(pitches),
    )
