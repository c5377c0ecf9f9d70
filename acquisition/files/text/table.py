"""Tables in text files, as people and spreadsheets save them."""

import csv
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.text.encoding import read_text

MAX_TITLE_LINES = 200
MAX_LINES_IN_A_ROW = 20

OTHER_MARK = "but other numbers have the other decimal mark"

_DELIMITERS = "\t;,| "
PADDING = " \t\xa0\u200b\u202f\u3000\ufeff"
_UNKNOWN = {"", "n/a", "na", "#n/a", "nan", "null", "none", "-"}
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?")
_DECIMALS = re.compile(r"-?\d+(?:[.,](\d*))?")
# Thousands marks are dropped only where a decimal mark follows, and so tells which is which.
_GROUPED = re.compile(r"[+-]?\d{1,3}([.,'’ \xa0\u202f])\d{3}(\1\d{3})*(?!\1)[.,]\d+")


def is_unknown(cell: str) -> bool:
    """Whether a cell that should hold a number or a keyword says that it has none."""
    return cell.casefold() in _UNKNOWN


def keyword(text: str) -> str:
    """The text without case, spaces or punctuation: `Trial Type` and `trial_type` are the same."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


@dataclass(frozen=True)
class TextTable:
    """The trimmed cells of each column that was found, and the line of the file on which each row starts."""

    path: Path
    columns: dict[str, list[str]]
    lines: list[int]
    warnings: list[str] = field(default_factory=list)

    def cells(self, column: str) -> list[str]:
        """A column's cells; blanks if the table lacks it."""
        return self.columns.get(column, [""] * len(self.lines))

    def numbers(self, column: str) -> list[float | None]:
        """A column's numbers; None where unknown, and with a warning where the odd cell is no number."""
        cells = self.cells(column)
        numbers, faults = parse_numbers(cells, set())
        if faults:
            row, cause = next(iter(faults.items()))
            message = f"{column} is {cells[row][:40]!r}, {cause}."
            if too_many(len(faults), len(cells)):
                raise self.error(row, f"{message} Correct it.")
            self.warnings.append(
                self.about(row, f"{message} Such cells ({len(faults)}) are taken as unknown.")
            )
        return numbers

    def about(self, row: int, message: str) -> str:
        return f"{self.path}, line {self.lines[row]}: {message}"

    def error(self, row: int, message: str) -> UserError:
        return UserError(self.about(row, message))


def too_many(faults: int, rows: int) -> bool:
    """Whether the faults are the table's way of writing, rather than a blemish."""
    return faults == rows or faults > max(1, rows / 10)


def parse_numbers(cells: Sequence[str], marks: set[str]) -> tuple[list[float | None], dict[int, str]]:
    """Numbers with decimal points or decimal commas, None for the rest, and what is wrong in each bad row.

    `marks` holds the decimal mark that the file has used elsewhere, or gets it.
    """
    numbers: list[float | None] = [None] * len(cells)
    faults = {}
    for row, cell in enumerate(cells):
        if is_unknown(cell):
            continue
        text = cell.replace("−", "-")
        if grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        own = {mark for mark in ".," if mark in text}
        text = text.replace(",", ".")
        if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
            faults[row] = "which is not a number"
        elif len(marks | own) > 1:
            faults[row] = OTHER_MARK
        else:
            marks |= own
            numbers[row] = float(text)
    return numbers, faults


def read_table(
    path: Path, required: str, optional: Sequence[str] = (), instead: Sequence[str] = ()
) -> TextTable:
    """A table's columns. Its header is the line that names `required`, or one that will do `instead`.

    A title may precede it. The columns that are asked for are found in any spelling.
    """
    text, warnings = read_text(path)
    lines = text.split("\n")
    names = {keyword(name): name for name in (required, *optional)}
    found = _find_header(lines, names, required)
    for name in instead:
        found = found or _find_header(lines, names | {keyword(name): name}, name)
    if not found:
        raise _no_header(path, lines, names, required)
    start, delimiter, header = found
    for name in names.values():
        if header.count(name) > 1:
            raise UserError(f"{path}, line {start + 1}: two columns are named {name}. Remove one.")
    places = {name: place for place, name in enumerate(header) if name}
    table = TextTable(path, {name: [] for name in places}, [], list(warnings))
    faults = []
    for line, cells in _rows(lines, start + 1, delimiter, len(header)):
        if len(cells) != len(header):
            cause = (
                "It may be cut short"
                if len(cells) < len(header)
                else f"A cell may hold the separator {delimiter!r}"
            )
            faults.append(
                f"{path}, line {line}: the header has {len(header)} cells, this line {len(cells)}. {cause}."
            )
            continue
        table.lines.append(line)
        for name, place in places.items():
            table.columns[name].append(cells[place])
    if faults and too_many(len(faults), len(faults) + len(table.lines)):
        raise UserError(f"{faults[0]} Give every line all its cells, with tabs between them.")
    if faults:
        table.warnings.append(f"{faults[0]} Such lines ({len(faults)}) are left out.")
    if (
        table.lines[-1:] == [len(lines)]
        and header[-1] in names.values()
        and ends_early(table.columns[header[-1]])
    ):
        table.warnings.append(
            table.about(
                -1,
                f"the file seems cut short in {header[-1]} {table.columns[header[-1]][-1][:40]!r}, so this line "
                "is left out. If it is whole, end it with a line break.",
            )
        )
        table.lines.pop()
        for column in table.columns.values():
            column.pop()
    return table


def _find_header(lines: list[str], names: dict[str, str], required: str) -> tuple[int, str, list[str]] | None:
    """The header's index, its delimiter and its columns. A title may name a column too, but names fewer."""
    candidates = []
    for index, line in enumerate(lines[:MAX_TITLE_LINES]):
        for delimiter in _DELIMITERS:
            cells = _trim(_split_quoted([line], delimiter)[0] or _split_plain(line, delimiter), 0)
            header = [names.get(keyword(re.sub(r"[(\[]s[)\]]$", "", cell)), cell) for cell in cells]
            if required in header:
                candidates.append((index, delimiter, header))
    if not candidates:
        return None
    return max(candidates, key=lambda found: (len(set(found[2]) & {*names.values()}), found[1] != " "))


def _no_header(path: Path, lines: list[str], names: dict[str, str], required: str) -> UserError:
    for index, line in enumerate(lines):
        if line.strip():
            return UserError(
                f"{path}, line {index + 1}: the table starts with {line[:60]!r}, and no header names the "
                f"column {required}. Start it with a line of column names: {', '.join(names.values())}."
            )
    return UserError(f"{path} is empty. Fill in the table, or remove the file.")


def _rows(lines: list[str], index: int, delimiter: str, width: int) -> Iterator[tuple[int, list[str]]]:
    """Each row's line number and its cells, of which a sound row has `width`."""
    while index < len(lines):
        line = lines[index]
        first = index
        index += 1
        cells = _trim(_split_plain(line, delimiter), width)
        if '"' in line:
            # A quotation mark is also a cell of the speller. So it quotes only if that gives a whole row,
            # and runs on over a line end only if the next line is no row of its own.
            runs_on = index < len(lines) and lines[index].count(delimiter) < width - 1
            quoted, used = _split_quoted(
                lines[first : first + (MAX_LINES_IN_A_ROW if runs_on else 1)], delimiter
            )
            if len(quoted := _trim(quoted, width)) == width:
                cells = quoted
                index = first + used
        if not any(cells) or (line.lstrip().startswith("#") and len(cells) != width):
            continue
        yield first + 1, cells


def _split_plain(line: str, delimiter: str) -> list[str]:
    cells = line.split() if delimiter == " " else [cell.strip(PADDING) for cell in line.split(delimiter)]
    return [
        cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell
        for cell in cells
    ]


def _split_quoted(lines: list[str], delimiter: str) -> tuple[list[str], int]:
    """The first row by CSV's rules and the lines that it takes; no cells if it breaks those rules."""
    reader = csv.reader(
        (f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    try:
        return [cell.strip(PADDING) for cell in next(reader)], reader.line_num
    except csv.Error:
        return [], 0


def _trim(cells: list[str], width: int) -> list[str]:
    """Without the empty cells past `width`, with which spreadsheets pad a row."""
    while len(cells) > width and not cells[-1]:
        cells.pop()
    return cells


def ends_early(column: list[str]) -> bool:
    """Whether the last cell of a file with no final line break looks like the start of a longer one."""
    *others, last = column
    if last in others:
        return False
    if number := _DECIMALS.fullmatch(last):
        decimals = {len(other[1] or "") for other in map(_DECIMALS.fullmatch, others) if other}
        # A program that writes three or more decimals on every line would have done so on the last.
        return len(decimals) == 1 and min(decimals) > max(2, len(number[1] or ""))
    return any(cell.startswith(last) for cell in others)
