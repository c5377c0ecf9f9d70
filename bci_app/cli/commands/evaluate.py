from pathlib import Path
from typing import Annotated

from typer import Option

from bci_app.cli import options as o
from bci_app.cli.option_groups import Reading
from bci_app.cli.output import report, selection_lines, warn


def evaluate(
    recordings: o.Recordings,
    model: Annotated[Path, Option(help="The model to score with.")],
    reading: Reading,
    scores: Annotated[Path | None, Option(help="Write each flash's score to this TSV file.")] = None,
    method: o.OwnMethod = None,
    repetitions: o.Repetitions = None,
    confidence: o.Confidence = None,
    config: o.Config = None,
    as_json: o.Json = False,
) -> None:
    """Score recordings with a model, with or without their labels."""
    from acquisition.files.text.table_writer import write_table
    from bci_app.config.settings import load_settings
    from bci_app.decoding.model import load_model
    from bci_app.decoding.online.evaluation import evaluate, overall_auc
    from bci_app.runtime.outcome import selections_json
    from bci_app.workflows.live.models import other_decoder

    settings = load_settings([config], o.flags(repetitions=repetitions, confidence=confidence, method=method))
    rule = settings.stopping.rule
    trained = load_model(model).ready(settings.decoder.method)
    results = [evaluate(recording, trained, rule) for recording in reading.read_all(recordings)]
    warnings = [f"{result.recording.path}: {warning}" for result in results for warning in result.warnings]
    warnings += other_decoder(trained, settings)
    for warning in warnings:
        warn(warning)
    if scores:
        rows = (
            (str(result.recording.path), round(flash.time - result.recording.times[0], 6), score)
            for result in results
            for flash, score in zip(result.recording.flashes, result.scores, strict=True)
        )
        write_table(scores, ("recording", "onset", "score"), rows)
    selections = [s for result in results for s in selections_json(result.decisions, result.recording.cues)]
    area = overall_auc(results)
    flashes = sum(len(result.scores) for result in results)
    simulated = any(result.recording.info.simulated for result in results)
    mark = " (simulated)" if simulated else ""
    summary = "No labels, so no AUC" if area is None else f"Flash AUC {area:.3f}{mark}"
    report(
        as_json,
        {
            "auc": area,
            "flashes": flashes,
            "selections": selections,
            "simulated": simulated,
            "warnings": warnings,
        },
        [*selection_lines(selections), f"{summary}, over {flashes} flashes."],
    )
