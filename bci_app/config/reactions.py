"""The person's reaction time at the mouse, kept from run to run."""

import json
from pathlib import Path

from acquisition.errors import UserError
from bci_app.config.profiles import Profile
from bci_app.decoding.online.reaction import LAGS, Reaction, reaction_from


def load_reaction(profile: Profile, simulated: bool) -> Reaction:
    """A file that is missing or damaged is passed over: a few moves find it all out again."""
    try:
        content = profile.store().read(_path(profile, simulated), Path.read_bytes)
        return reaction_from(json.loads(content)["chances"])
    except (UserError, OSError, ValueError, LookupError, TypeError, OverflowError, RecursionError):
        return Reaction()


def save_reaction(profile: Profile, simulated: bool, reaction: Reaction) -> None:
    content = {"seconds": LAGS.tolist(), "chances": reaction.typical.tolist()}
    profile.store().save(_path(profile, simulated), json.dumps(content).encode())


def _path(profile: Profile, simulated: bool) -> Path:
    return profile.folder / "models" / ("simulated-reaction.json" if simulated else "reaction.json")
