"""The person's reaction time at the mouse, kept from run to run."""

import json
from pathlib import Path

import numpy as np

from acquisition.files.storage import write_atomically
from bci_app.config.profiles import Profile
from bci_app.decoding.online.reaction import LAGS, Reaction


def load_reaction(profile: Profile, simulated: bool) -> Reaction:
    """A file that is missing or damaged is passed over: a few moves find it all out again."""
    try:
        chances = np.array(json.loads(_path(profile, simulated).read_bytes())["chances"], float)
    except (OSError, ValueError, LookupError, TypeError):
        return Reaction()
    sound = chances.shape == LAGS.shape and ((chances > 0) & (chances <= 1)).all()
    return Reaction(chances / chances.sum()) if sound else Reaction()


def save_reaction(profile: Profile, simulated: bool, reaction: Reaction) -> None:
    content = {"seconds": LAGS.tolist(), "chances": reaction.typical.tolist()}
    write_atomically(_path(profile, simulated), json.dumps(content).encode())


def _path(profile: Profile, simulated: bool) -> Path:
    return profile.folder / "models" / f"{'simulated-' * simulated}reaction.json"
