"""The `bci` command: one thin module a command, with heavy imports made late."""

import os

# Set before numpy loads. The matrices are small, and a pool of spinning threads only slows them down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

__all__: list[str] = []
