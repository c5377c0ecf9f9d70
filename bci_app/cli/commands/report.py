from pathlib import Path
from typing import Annotated

from typer import Option

from bci_app.cli import options as o
from bci_app.cli import output as out
from bci_app.cli.option_groups import Reading


def report(
    recordings: o.Recordings,
    reading: Reading,
    output: Annotated[
        Path | None,
        Option("--output", "-o", help="Where to save the page. By default, NAME_report.html here."),
    ] = None,
    method: o.Method = None,
    config: o.Config = None,
    as_json: o.Json = False,
) -> None:
    """Write one HTML page on how well a calibration went."""
    from bci_app.cli.common import model_json, model_lines
    from bci_app.config.settings import load_settings
    from bci_app.decoding.training.train import run_training
    from bci_app.report.calibration import calibration_page
    from bci_app.report.files import check_replaceable, report_name, save_page

    recipe = load_settings([config], o.flags(method=method)).decoder
    found = reading.read_all(recordings)
    path = output or report_name(found[0].path)
    check_replaceable(path)
    with out.progress_bar("Reporting") as advance:
        training = run_training(found, recipe, lambda share: advance(0.7 * share))
        save_page(path, calibration_page(found, training))
        advance(1.0)
    values = model_json(training.model, None) | {"report": str(path)}
    # No model is saved, and the page finds a window of its own.
    del values["model"], values["window_ms"]
    out.report(as_json, values, [*model_lines(training.model, None), f"Report: {path}"])
