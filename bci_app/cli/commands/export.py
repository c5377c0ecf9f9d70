from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from acquisition.errors import UserError
from bci_app.cli import options as o
from bci_app.cli.option_groups import Reading
from bci_app.cli.output import report, warn


def export(
    recording: Annotated[Path, Argument(metavar="REC")],
    reading: Reading,
    output: Annotated[
        Path | None,
        Option("--output", "-o", help="A .bdf, .vhdr or .csv file, or a folder. By default, NAME_export."),
    ] = None,
    form: Annotated[
        Literal["bdf", "brainvision", "csv"] | None, Option("--format", help="csv: the selections alone.")
    ] = None,
    bids: Annotated[
        bool, Option("--bids", help="Lay the folder out as a BIDS dataset, or add to one.")
    ] = False,
    subject: Annotated[str, Option(help="The subject's label in BIDS.")] = "01",
    session: Annotated[str | None, Option(help="The session's label in BIDS.")] = None,
    task: Annotated[str | None, Option(help="The task's label in BIDS. By default, the kind of run.")] = None,
    author: Annotated[list[str] | None, Option(help="An author of a new BIDS dataset. Repeatable.")] = None,
    head_cm: Annotated[
        float | None, Option(min=20, max=80, help="The head's circumference, which BIDS recommends.")
    ] = None,
    method: o.OwnMethod = None,
    model: Annotated[Path | None, Option(help="Make the selections with this model.")] = None,
    as_json: o.Json = False,
) -> None:
    """Write a recording as BDF or BrainVision with an events table, and its selections as CSV."""
    from acquisition.events import Decision
    from acquisition.files.storage import unwritable
    from bci_app.decoding.model import load_model
    from bci_app.decoding.online.evaluation import evaluate
    from bci_app.decoding.online.evidence import StoppingRule
    from bci_app.workflows.bids import Entry
    from bci_app.workflows.export import export_recording

    if (session or task or author or head_cm) and not bids:
        raise UserError("--session, --task, --author and --head-cm go with --bids.")
    entry = Entry(subject, session, task, tuple(author or ()), head_cm) if bids else None
    read, *others = reading.read_all([recording])
    if others:
        raise UserError(f"{recording} holds several recordings. Export them one at a time.")
    decisions = [event for event in read.events if isinstance(event, Decision)]
    if model:
        decisions = evaluate(read, load_model(model).ready(method), StoppingRule()).decisions
    output = output or Path(f"{read.path.stem}_export")
    try:
        files, warnings = export_recording(read, decisions, output, form, entry)
    except OSError as error:
        raise unwritable(output, error) from None
    for warning in warnings:
        warn(warning)
    report(
        as_json, {"files": [str(file) for file in files], "warnings": warnings}, [str(file) for file in files]
    )
