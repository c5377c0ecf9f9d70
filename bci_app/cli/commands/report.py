from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from acquisition.errors import UserError
from bci_app.cli import options as o
from bci_app.cli import output as out
from bci_app.cli.option_groups import Reading

if TYPE_CHECKING:
    from acquisition.recording import Recording
    from bci_app.decoding.model import Model
    from bci_app.decoding.training.recipe import Recipe
    from bci_app.report.online import Online

Result = tuple[dict[str, Any], list[str]]


def report(
    recordings: o.Recordings,
    reading: Reading,
    output: Annotated[
        Path | None,
        Option("--output", "-o", help="Where to save the page. By default, NAME_report.html here."),
    ] = None,
    csv: Annotated[Path | None, Option(help="Where to save the table. By default, beside the page.")] = None,
    method: Annotated[
        str | None, Option(help="Train this decoder on the recordings, even on sessions, and report on that.")
    ] = None,
    config: o.Config = None,
    as_json: o.Json = False,
) -> None:
    """Write one HTML page: on a calibration, on a session, or with a table of many sessions."""
    from bci_app.config.settings import load_settings
    from bci_app.report.files import check_replaceable, report_name

    recipe = load_settings([config], o.flags(method=method)).decoder
    paths = reading.find(recordings)
    if output:
        check_replaceable(output)
    sessions, warnings = ([], []) if recipe.model_fields_set else _sessions(paths, reading)
    if sessions and (csv or paths != recordings or len(paths) > 1):
        named = recordings[0].resolve()
        page = output or report_name(named)
        values, lines = _table(sessions, named.name, page, csv or page.with_suffix(".csv"), warnings)
    elif csv:
        raise UserError(
            "--csv writes a table of sessions, and these recordings hold none that was decoded live."
        )
    elif sessions:
        page = output or report_name(paths[0])
        values, lines = _session(sessions[0], page)
    else:
        page = output or report_name(paths[0])
        values, lines = _calibration(reading.read_all(paths), recipe, page)
    out.report(as_json, values | {"report": str(page)}, [*lines, f"Report: {page}"])


def _sessions(paths: Sequence[Path], reading: Reading) -> tuple[list["Online"], list[str]]:
    """One at a time, since a study's EEG may not fit in memory. One that can't be read costs a warning."""
    from acquisition.files.read import is_xdf
    from bci_app.report.online import is_session, online

    sessions = []
    warnings = []
    for path in filter(is_xdf, [] if reading.events else paths):
        try:
            recording = reading.read(path, quietly=True)
        except UserError as error:
            warnings.append(f"Left out: {error}")
            continue
        if is_session(recording):
            sessions.append(online(recording))
            warnings += recording.warnings
    for warning in warnings if sessions else ():
        out.warn(warning)
    return sessions, warnings


def _calibration(recordings: Sequence["Recording"], recipe: "Recipe", page: Path) -> Result:
    from bci_app.cli.common import model_lines
    from bci_app.decoding.training.train import run_training
    from bci_app.report.calibration import calibration_page
    from bci_app.report.files import check_replaceable, save_page

    check_replaceable(page)
    with out.progress_bar("Reporting") as advance:
        training = run_training(recordings, recipe, lambda share: advance(0.7 * share))
        save_page(page, calibration_page(recordings, training))
        advance(1.0)
    return _of_model(training.model) | {"kind": "calibration"}, model_lines(training.model, None)


def _of_model(model: "Model") -> dict[str, Any]:
    from bci_app.cli.common import model_json

    values = model_json(model, None)
    # No model is saved, and the page finds a window of its own.
    del values["model"], values["window_ms"]
    return values


def _session(session: "Online", page: Path) -> Result:
    from bci_app.report.files import save_page
    from bci_app.report.session import session_page
    from bci_app.report.study import MEASURES
    from bci_app.workflows.live.sessions import model_in

    save_page(page, session_page(session))
    figures = session.figures()
    goals = [
        {"seconds": round(each.seconds, 3), "path": round(each.length), "reached": each.reached}
        for each in session.goals
    ]
    values = _of_model(model_in(session.start, session.path)) | {
        "kind": "session",
        "online": figures | {"typed": session.text, "each_goal": goals},
        "simulated": session.simulated,
        "warnings": session.warnings,
    }
    rows = [(title, _shown(key, figures[key])) for key, title in MEASURES.items() if figures[key] is not None]
    return values, [*(["Simulated."] if session.simulated else []), *out.table(rows)]


def _table(sessions: Sequence["Online"], name: str, page: Path, csv: Path, warnings: list[str]) -> Result:
    from acquisition.files.text.table_writer import write_table
    from bci_app.report.files import check_replaceable, save_page
    from bci_app.report.study import table_page, tabulate

    table = tabulate(sessions)
    for path in table.interrupted:
        warnings.append(f"{path} was interrupted, and is left out.")
        out.warn(warnings[-1])
    if not table.rows:
        raise UserError("Every session here was interrupted. Run `bci study` again to finish them.")
    check_replaceable(page)
    write_table(csv, list(table.rows[0]), [list(row.values()) for row in table.rows], ",")
    save_page(page, table_page(table, name, warnings))
    shown = [
        [row["person"], row["condition"], *(_shown(key, row[key]) for key in table.measures)]
        for row in table.rows
    ]
    simulated = any(row["simulated"] for row in table.rows)
    lines = [
        *out.table([["Person", "Condition", *table.measures.values()], *shown]),
        *(["Some or all of it is simulated."] if simulated else []),
        f"Table: {csv}",
    ]
    values = {
        "kind": "table",
        "rows": table.rows,
        "csv": str(csv),
        "simulated": simulated,
        "warnings": warnings,
    }
    return values, lines


def _shown(key: str, value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:.0%}" if key == "accuracy" else f"{value:.1f}"
