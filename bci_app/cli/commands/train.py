from pathlib import Path
from typing import Annotated

from typer import Option

from bci_app.cli import options as o
from bci_app.cli.option_groups import Reading
from bci_app.cli.output import report


def train(
    recordings: o.Recordings,
    output: Annotated[Path, Option("--output", "-o", help="Where to save the model.")],
    reading: Reading,
    method: o.Method = None,
    config: o.Config = None,
    as_json: o.Json = False,
) -> None:
    """Train a model on recordings, and cross-validate it."""
    from bci_app.cli.common import model_json, model_lines, save_model, train_with_progress
    from bci_app.config.settings import load_settings
    from bci_app.decoding.model import check_replaceable

    recipe = load_settings([config], o.flags(method=method)).decoder
    check_replaceable(output)
    model = train_with_progress(reading.read_all(recordings), recipe)
    earlier = save_model(model, output)
    report(as_json, model_json(model, output) | {"earlier_model": earlier}, model_lines(model, output))
