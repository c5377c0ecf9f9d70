"""An analysis as JSON, and in words."""

from dataclasses import asdict
from typing import Any

import numpy as np

from bci_app.erp.analysis import Analysis, Clustering
from bci_app.erp.epochs import P300, Window
from bci_app.erp.estimate import Estimate
from bci_app.erp.single_trials import SingleTrials

SIGN_IN_DOUBT = (
    "The response may be upside down, since its largest wave is negative. Check the polarity: if the amplifier "
    "inverts, as a Cyton does on its bottom pins, this is another wave than the P300. Then give --inverted, or "
    "set device.inverted."
)
TURNED_OVER = (
    "was turned over, since its device stores minus the scalp's voltage: a Cyton does, on its bottom pins. "
    "If this one was wired otherwise, give --no-inverted."
)


def summary_json(analysis: Analysis) -> dict[str, Any]:
    """What `bci erp --json` prints, in ms and µV. Without labels the P300's keys are there, and hold None."""
    method = analysis.method
    clustering = analysis.clustering
    singles = analysis.singles
    values: dict[str, Any] = {
        "trials": sum(group.size for group in clustering.groups) if clustering else 0,
        **dict.fromkeys(["targets", "response", "steady", "sign_in_doubt"]),
        "p300": dict.fromkeys(["channel", "latency_ms", "amplitude_uv", "latency_error", "amplitude_error"]),
    }
    if analysis.p300:
        values |= analysis.p300.as_json() | {"wave": _wave_json(analysis.p300)}
    values |= {"filter": method.filter, "combiner": method.combiner, "window_ms": _ms(method.window)}
    if found := analysis.component:
        values["component"] = {"response": found.response, **found.peak_json(), "wave": _wave_json(found)}
    if singles:
        columns = singles.numbers.tolist(), _ms(singles.latencies), singles.amplitudes.round(2).tolist()
        values["single_trials"] = {
            "extractor": singles.extractor,
            "channel": singles.channel,
            "pattern": dict(zip(analysis.channels, singles.pattern.round(3).tolist(), strict=True)),
            "trials": [
                {"trial": number, "latency_ms": latency, "amplitude_uv": amplitude}
                for number, latency, amplitude in zip(*columns, strict=True)
            ],
        }
    if clustering:
        values["clusters"] = {
            "channel": clustering.channel,
            "window_ms": _ms(clustering.window),
            "features": clustering.features,
            "groups": [
                {"group": each.number, "size": each.size, "target_share": each.target_share}
                for each in clustering.groups
            ],
            "members": clustering.members,
            "target_share": clustering.target_share,
            "match": asdict(clustering.match) if clustering.match else None,
        }
    return values


def finding(found: Estimate, window: Window = P300) -> str:
    """The peak in `window` in a sentence or two, or that there is none."""
    counts = f"{found.trials} trials, {found.targets} of them targets"
    span = "from {} to {} ms".format(*_ms(window))
    if found.latency is None or found.amplitude is None:
        return f"Targets could not be told from non-targets {span} ({counts}), so no latency is given."
    name = "P300" if window == P300 else f"Peak {span}"
    sentence = (
        f"{name} on {found.channel}: {found.amplitude:+.1f} µV (±{found.amplitude_error:.0%}) at "
        f"{1000 * found.latency:.0f} ms (±{found.latency_error:.0%}), from {counts}."
    )
    if window == P300 and found.sign_in_doubt:
        return f"{sentence} {SIGN_IN_DOUBT}"
    if window == P300 and found.amplitude < 0:
        return f"{sentence} It is negative: the reference can turn a P300 over, or it may be another wave."
    return sentence


def steadiness(found: Estimate) -> str:
    """How far the estimate can be relied on, and whether more trials would help."""
    if not found.response:
        return "That doesn't prove that there is no response. More trials or better contact may show one."
    if found.steady:
        return "The latency is known to 5% and the amplitude to 10% (± is one standard error)."
    return (
        "More trials are needed to know the latency to 5% and the amplitude to 10% (± is one standard error)."
    )


def singles_line(singles: SingleTrials, response: bool) -> str:
    """The single trials' median latency and its quartiles in words, if there is a `response` to measure."""
    count = len(singles.numbers)
    start = f"{singles.extractor} gives a latency and an amplitude on {singles.channel} for {count} targets."
    if not response:
        return f"{start} Without a response they may be noise."
    low, middle, high = _ms(np.quantile(singles.latencies, [0.25, 0.5, 0.75]))
    return f"{start} The median latency is {middle} ms, with half between {low} and {high} ms."


def match_line(clustering: Clustering) -> str:
    """How well the groups agree with the labels, against chance, in a sentence."""
    if (match := clustering.match) is None:
        return "There are no labels of both kinds to compare the groups with."
    return (
        f"The groups match the labels with a balanced accuracy of {match.accuracy:.0%}; "
        f"shuffled labels give {match.chance:.0%} (p = {match.p:.3f})."
    )


def _wave_json(found: Estimate) -> dict[str, Any]:
    curves = {"uv": found.wave, "low": found.low, "high": found.high}
    rounded = {name: curve.round(2).tolist() for name, curve in curves.items()}
    return {"channel": found.channel, "times_ms": _ms(found.times), **rounded}


def _ms(seconds: np.ndarray | Window) -> list[int]:
    return [round(1000 * each) for each in seconds]
