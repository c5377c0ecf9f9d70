"""Synthetic stamps of a device that sends in bursts, and what the sample clock makes of them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from acquisition.sample_clock import Arrivals, SampleClock


@dataclass
class Timed:
    indices: np.ndarray
    times: np.ndarray
    errors: np.ndarray
    waits: np.ndarray
    clock: SampleClock


def bursts(seconds, rate=250.0, true_rate=None, burst=0.016, style="equal", jitter=0.002, lose=(), seed=0):
    """Yields (indices, true times, stamps, arrival). Bursts go on a timer, `jitter` late on average.

    `style`: "exact" stamps are true; "equal" ones are all the arrival; "backdated" ones count back from
    the arrival, as LSL's do, and so overlap; "noisy" ones are true but for Gaussian noise.
    """
    rng = np.random.default_rng(seed)
    true_rate = true_rate or rate
    indices = np.setdiff1d(np.arange(round(seconds * true_rate)), list(lose))
    taken = 1000 + indices / true_rate
    sent = np.ceil((taken + rng.uniform(0, burst)) / burst)
    sent = (sent - sent[0]) * burst + taken[sent == sent[0]][-1] + rng.uniform(0, 1 / true_rate)
    edges = np.r_[0, np.flatnonzero(np.diff(sent)) + 1, len(sent)]
    arrival = 0.0
    for start, end in pairwise(edges):
        true = taken[start:end]
        arrival = max(arrival, max(sent[start], true[-1]) + rng.exponential(jitter))
        if style == "equal":
            stamps = np.full(end - start, arrival)
        elif style == "backdated":
            stamps = arrival - np.arange(end - start)[::-1] / rate
        else:
            stamps = true + (rng.normal(0, jitter, end - start) if style == "noisy" else 0)
        yield indices[start:end], true, stamps, arrival


def through_clock(stream, rate=250.0, counted=False, split=False):
    """`split`: a read catches the first sample of each burst by itself."""
    clock = SampleClock(rate, counted)
    chunks, given, previous, arrival = [], [], -1, 0.0
    for indices, true, stamps, arrival in stream:
        steps = np.diff(indices, prepend=previous) if counted else np.ones(len(indices), int)
        previous = indices[-1]
        arrivals = Arrivals(np.array([indices, true]), stamps, steps, np.zeros(len(indices), bool))
        for part in (arrivals[:1], arrivals[1:]) if split else (arrivals,):
            if chunk := clock.push(part, arrival):
                chunks.append(chunk)
                given.append(np.full(len(chunk.times), arrival))
    if chunk := clock.flush():
        chunks.append(chunk)
        given.append(np.full(len(chunk.times), arrival))
    indices, true = np.hstack([chunk.data for chunk in chunks])
    times = np.hstack([chunk.times for chunk in chunks])
    return Timed(indices.astype(int), times, times - true, np.hstack(given) - true, clock)
