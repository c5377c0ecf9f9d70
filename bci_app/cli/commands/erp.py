import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Option

from acquisition.errors import UserError
from bci_app.cli import options as o
from bci_app.cli import output as out
from bci_app.cli.option_groups import Reading

if TYPE_CHECKING:
    from bci_app.erp.analysis import Analysis

NARROWEST = 40  # ms
LATEST = 800  # ms

# The choices are spelt out here, since importing them would load scipy for every command.
Filter = Annotated[
    Literal["none", "pca", "pca-all", "kalman", "kalman-all"],
    Option("--filter", help="PCA projection, or with the Kalman step; -all has one basis for all channels."),
]
Combiner = Annotated[
    Literal["mean", "weighted", "iterated", "bayes"],
    Option(help="The plain mean, the optimal weighted mean (once or iterated), or Bayesian fusion."),
]
Extractor = Annotated[
    Literal["ld", "icar"] | None,
    Option(help="Measure each trial with ENE-LD (the default with --window) or ICA-R."),
]
Features = Annotated[
    Literal["amplitudes", "derivatives"] | None,
    Option(help="What to cluster on. By default, amplitudes. Implies --cluster."),
]


def erp(
    recordings: o.Recordings,
    reading: Reading,
    filter_: Filter = "kalman",
    combiner: Combiner = "iterated",
    channel: Annotated[
        str | None, Option(help="The channel to measure. By default, the largest peak's.")
    ] = None,
    window: Annotated[
        str | None,
        Option(metavar="START-STOP", help="Extract another component too, in ms: 130-200 for an N170."),
    ] = None,
    extractor: Extractor = None,
    cluster: Annotated[bool, Option("--cluster", help="Group the epochs without their labels.")] = False,
    features: Features = None,
    page: Annotated[
        Path | None, Option("--report", "--output", "-o", help="Write an HTML page here.")
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Say whether there is a P300, how large and how late."""
    from bci_app.erp.analysis import analyse
    from bci_app.erp.epochs import P300
    from bci_app.erp.estimate import Method
    from bci_app.erp.summary import SIGN_IN_DOUBT, TURNED_OVER, summary_json
    from bci_app.report.files import check_replaceable, save_page

    method = Method(filter_, combiner, channel, P300 if window is None else parse_window(window))
    if page:
        check_replaceable(page)
    found = reading.read_all(recordings)
    warnings = [f"{each.path} {TURNED_OVER}" for each in found if each.info.inverted]
    for warning in warnings:
        out.warn(warning)
    analysis = analyse(
        found,
        method,
        extractor or ("ld" if window else None),
        features or ("amplitudes" if cluster else None),
    )
    simulated = any(recording.info.simulated for recording in found)
    lines = ["Simulated EEG.", *_lines(analysis)] if simulated else _lines(analysis)
    if page:
        from bci_app.report.erp import erp_page

        save_page(page, erp_page(found, analysis))
        lines.append(f"Report: {page}")
    if analysis.p300 and analysis.p300.sign_in_doubt:
        warnings.append(SIGN_IN_DOUBT)
    values = {"simulated": simulated, "report": page and str(page), "warnings": warnings}
    out.report(as_json, summary_json(analysis) | values, lines)


def parse_window(text: str) -> tuple[float, float]:
    """From milliseconds to seconds."""
    if found := re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*[-–,: ]\s*(\d+(?:\.\d+)?)\s*(?:ms)?\s*", text):
        start = float(found[1])
        stop = float(found[2])
        if start + NARROWEST <= stop <= LATEST:
            return start / 1000, stop / 1000
    raise UserError(
        f"--window can't be '{text}'. Give at least {NARROWEST} ms between 0 and {LATEST}, as in --window 130-200."
    )


def _lines(analysis: "Analysis") -> list[str]:
    from bci_app.erp.summary import finding, match_line, singles_line, steadiness

    lines = []
    if p300 := analysis.p300:
        lines += [finding(p300), steadiness(p300)]
        if analysis.component:
            lines.append(finding(analysis.component, analysis.method.window))
        if analysis.singles:
            lines.append(singles_line(analysis.singles, (analysis.component or p300).response))
            lines.append("--json lists them.")
    if clustering := analysis.clustering:
        rows = [
            [
                each.number or "Rest",
                each.size,
                "" if each.target_share is None else f"{each.target_share:.0%}",
            ]
            for each in clustering.groups
        ]
        lines.append(f"Groups by {clustering.features} on {clustering.channel}:")
        lines += [*out.table([["Group", "Epochs", "Targets"], *rows]), match_line(clustering)]
    return lines
