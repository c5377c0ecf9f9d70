"""Loads pylsl, late, and keeps it on this computer."""

import os
import time
from pathlib import Path
from types import ModuleType

from acquisition.errors import UserError

# What goes wrong reaches the user in our own words; liblsl would log every stream that ends as an error.
_QUIET = "[log]\nlevel = -3\n"
_THIS_COMPUTER = """
[ports]
IPv6 = disable
[multicast]
ResolveScope = machine
MachineAddresses = {127.0.0.1}
ListenAddress = 127.0.0.1
Interfaces = {127.0.0.1}
[lab]
KnownPeers = {127.0.0.1}
"""


def load(network: bool = False) -> ModuleType:
    """pylsl, configured. liblsl reads its config once, so the first use in a process decides for all."""
    try:
        import pylsl
    except (ImportError, OSError, RuntimeError, AttributeError) as error:
        cause = str(error).partition("\n")[0].partition(". ")[0].strip(" .")
        raise UserError(
            f"LSL can't be used, because its library liblsl did not load ({cause}). "
            "Install it with `conda install -c conda-forge liblsl`, or get it from "
            "https://github.com/sccn/liblsl/releases and set PYLSL_LIB to the library file. "
            "Every other source works without it."
        ) from error
    if own_config() is None:
        try:
            pylsl.set_config_content(_QUIET if network else _QUIET + _THIS_COMPUTER)
        except NotImplementedError as error:
            if not network:
                raise UserError(
                    "This liblsl is too old to be kept on this computer. Install liblsl 1.17.7 or later, "
                    "or allow it to use the network with --network."
                ) from error
    return pylsl


def own_config() -> Path | None:
    """The config file that liblsl would read, if the user has one."""
    home = os.path.expanduser("~")  # noqa: PTH111, since Path.home() raises where there is none
    named = os.environ.get("LSLAPICFG", "")
    paths = map(Path, (named, "lsl_api.cfg", f"{home}/lsl_api/lsl_api.cfg", "/etc/lsl_api/lsl_api.cfg"))
    return next((path for path in paths if os.access(path, os.R_OK) and path.is_file()), None)


def clock_offset(pylsl: ModuleType) -> float:
    """What to add to a reading of LSL's local clock to get the run's."""
    trials = [(time.perf_counter(), pylsl.local_clock(), time.perf_counter()) for _ in range(10)]
    before, reading, after = min(trials, key=lambda trial: trial[2] - trial[0])
    offset = (before + after) / 2 - reading
    # Mostly they are the very same clock, and stamps then pass unchanged to the last bit.
    return 0.0 if abs(offset) < 1e-4 else offset
