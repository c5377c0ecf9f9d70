"""A Piper voice, which turns text into samples. Only the voice's own process imports this."""

import json
import os
from pathlib import Path

import numpy as np

# Any other way of reading text makes Piper fetch a model from the internet.
LOCAL_PHONEMES = ("espeak", "text")
AUDIBLE = 0.01  # of the peak
LEAD = 0.02  # seconds that are kept before the first sound


class NaturalVoice:
    """`speed` runs from -1 to 1, and `rate` is its samples a second. A bad file raises whatever its reader does."""

    def __init__(self, model: Path, speed: float) -> None:
        os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # It is read at the import.
        import onnxruntime
        from piper import PiperConfig, PiperVoice, SynthesisConfig

        onnxruntime.disable_telemetry_events()
        described = json.loads(Path(f"{model}.json").read_text("utf-8"))
        if described.get("phoneme_type", "espeak") not in LOCAL_PHONEMES:
            raise ValueError("this voice would need the internet")
        # Piper's own loader would take every core from the flashes.
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.inter_op_num_threads = 1
        session = onnxruntime.InferenceSession(str(model), options, providers=["CPUExecutionProvider"])
        config = PiperConfig.from_dict(described)
        self._voice = PiperVoice(session, config)
        self._manner = SynthesisConfig(length_scale=config.length_scale * 1.6**-speed)
        self.rate: int = config.sample_rate

    def render(self, text: str) -> np.ndarray:
        """(samples,), between -1 and 1. Text with nothing to pronounce gives none."""
        sentences = [each.audio_float_array for each in self._voice.synthesize(text, self._manner)]
        samples = np.concatenate([np.zeros(0, np.float32), *sentences])
        loud = np.flatnonzero(np.abs(samples) > AUDIBLE)
        return samples[max(loud[0] - round(LEAD * self.rate), 0) :] if len(loud) else samples
