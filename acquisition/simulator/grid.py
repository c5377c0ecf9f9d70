"""The time grid on which the scalp's potentials are made, whatever the rate at which they are sampled."""

import numpy as np

RATE = 256

# The background comes in frames that overlap by half. Four seconds leave room for its slow swings.
HOP = 2 * RATE
FRAME = 2 * HOP
FRAME_TIMES = np.arange(FRAME) / RATE
