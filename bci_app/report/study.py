"""One table of people and conditions, from many sessions."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, stdev
from typing import Any
from urllib.parse import unquote

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from acquisition.events import Ending
from bci_app.report.drawing import HALF, OTHER, TARGET, embed, label
from bci_app.report.online import Online
from bci_app.report.page import render

Row = dict[str, Any]

# The figures that are averaged and drawn, with their titles.
MEASURES = {
    "accuracy": "Accuracy",
    "selections_a_minute": "Selections a minute",
    "characters_a_minute": "Correct characters a minute",
    "bit_rate": "Wolpaw's bits a minute",
    "practical_bit_rate": "Practical bits a minute",
    "seconds_a_goal": "Seconds a target",
    "path_a_goal": "Path to a target, pixels",
}


@dataclass(frozen=True)
class Mean:
    """Over `people`, each of whom counts once."""

    value: float
    deviation: float | None
    people: int


@dataclass(frozen=True)
class Table:
    """A row for each session. Those of a study that were `interrupted` are in no row, since they are run again."""

    rows: list[Row]
    interrupted: list[Path]

    @property
    def conditions(self) -> list[str]:
        return sorted({row["condition"] for row in self.rows})

    @property
    def people(self) -> list[str]:
        return sorted({row["person"] for row in self.rows})

    @property
    def measures(self) -> dict[str, str]:
        return {
            key: title for key, title in MEASURES.items() if any(row[key] is not None for row in self.rows)
        }

    def by_person(self, condition: str, measure: str) -> dict[str, float]:
        """Each person's mean over their sessions."""
        values: dict[str, list[float]] = {}
        for row in self.rows:
            if row["condition"] == condition and row[measure] is not None:
                values.setdefault(row["person"], []).append(row[measure])
        return {person: fmean(own) for person, own in values.items()}

    def mean(self, condition: str, measure: str) -> Mean | None:
        values = list(self.by_person(condition, measure).values())
        if not values:
            return None
        return Mean(fmean(values), stdev(values) if len(values) > 1 else None, len(values))


def tabulate(sessions: Sequence[Online]) -> Table:
    interrupted = [
        each.path for each in sessions if each.start.study and each.ending in (None, Ending.STOPPED)
    ]
    rows = [_row(each) for each in sessions if each.path not in interrupted]
    return Table(sorted(rows, key=lambda row: (row["person"], row["condition"])), interrupted)


def _row(session: Online) -> Row:
    start = session.start
    study = start.study
    return {
        "person": study.person if study else _person(session.path),
        "condition": study.condition if study else f"{start.paradigm}, {session.method}",
        "step": study.step if study else None,
        "method": session.method,
        **session.figures(),
        "ending": session.ending,
        "to_copy": start.goal,
        "typed": session.text,
        "simulated": session.simulated,
        "study": study.name if study else None,
        "seed": start.seed,
        "version": start.version,
        "recording": str(session.path),
    }


def _person(path: Path) -> str:
    """Outside a study, a recording names nobody. Its folder does."""
    folder = path.absolute().parent
    return unquote((folder.parent if folder.name == "recordings" else folder).name)


def table_page(table: Table, folder: str, warnings: Sequence[str]) -> str:
    return render(
        "study.html",
        title="People and conditions",
        recordings=[{"path": {"name": folder}}],
        simulated=any(row["simulated"] for row in table.rows),
        table=table,
        warnings=warnings,
        pictures={key: embed(HALF, draw_measure, table, key) for key in table.measures},
    )


def draw_measure(figure: Figure, table: Table, measure: str) -> None:
    axes = figure.subplots()
    conditions = [each for each in table.conditions if table.mean(each, measure)]
    values = [table.by_person(each, measure) for each in conditions]
    for person in table.people:
        own = [each.get(person, float("nan")) for each in values]
        (line,) = axes.plot(own, "o-", color=OTHER, linewidth=0.8, markersize=4, alpha=0.7, clip_on=False)
    means = [fmean(each.values()) for each in values]
    (marks,) = axes.plot(means, "_", color=TARGET, markersize=28, markeredgewidth=2.5, clip_on=False)
    axes.set_xticks(range(len(conditions)), map(label, conditions), rotation=30 if len(conditions) > 3 else 0)
    axes.set_xlim(-0.5, len(conditions) - 0.5)
    axes.set_ylim(0, 1.04 if measure == "accuracy" else 1.1 * axes.get_ylim()[1])
    if measure == "accuracy":
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="y")
    figure.legend([line, marks], ["A person", "Mean"], loc="outside upper right", ncols=2, markerscale=0.6)
