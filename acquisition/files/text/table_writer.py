"""Writes tables that are safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.storage import write_atomically


def write_table(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[object]], delimiter: str = "\t"
) -> None:
    """Replaces an earlier table of the same columns, and nothing else."""
    first_line = delimiter.join(header).encode()
    if path.is_file() and path.stat().st_size:
        with path.open("rb") as file:
            if file.readline(len(first_line) + 2).rstrip() != first_line:
                raise UserError(
                    f"{path} exists and holds something else, so it was left alone. Choose another name."
                )
    text = io.StringIO()
    table = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    table.writerow(header)
    table.writerows([_inert(cell) for cell in row] for row in rows)
    write_atomically(path, text.getvalue().encode(errors="replace"))


def _inert(cell: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    risky = isinstance(cell, str) and (
        cell.lstrip().startswith(tuple("=+-@")) or cell.startswith(tuple("\t\r\n"))
    )
    return f"'{cell}" if risky else cell
