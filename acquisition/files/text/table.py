"""Tables in text files, as people and spreadsheets save them."""

import csv
import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from acquisition.errors import UserError
from acquisition.files.text.encoding import read_text

MAX_TITLE_LINES = 200
MAX_LINES_IN_A_ROW = 20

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
    warnings: tuple[str, ...] = ()

    def cells(self, column: str) -> list[str]:
        """A column's cells; blanks if the table lacks it."""
        return self.columns.get(column, [""] * len(self.lines))

    def numbers(self, column: str, marks: set[str] | None = None) -> list[float | None]:
        """A column's numbers, written with decimal points or with decimal commas; None where unknown.

        `marks` are the decimal marks that the file has used elsewhere. This column's are added to them.
        """
        numbers: list[float | None] = []
        marks = set() if marks is None else marks
        for row, cell in enumerate(self.cells(column)):
            if is_unknown(cell):
                numbers.append(None)
                continue
            text = cell.replace("−", "-")
            if grouped := _GROUPED.fullmatch(text):
                text = text.replace(grouped[1], "")
            marks.update(mark for mark in ".," if mark in text)
            text = text.replace(",", ".")
            if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
                raise self.error(row, f"{column} is {cell[:40]!r}, which is not a number. Correct it.")
            if len(marks) > 1:
                raise self.error(
                    row,
                    f"{column} is {cell[:40]!r}, but other numbers have the other decimal mark. "
                    "Use a point throughout, and no thousands marks.",
                )
            numbers.append(float(text))
        return numbers

    def about(self, row: int, message: str) -> str:
        return f"{self.path}, line {self.lines[row]}: {message}"

    def error(self, row: int, message: str) -> UserError:
        return UserError(self.about(row, message))


def read_table(path: Path, required: str, optional: Sequence[str] = ()) -> TextTable:
    """The named columns of a table. Its header is the line that names `required`; a title may precede it."""
    text, warnings = read_text(path)
    lines = text.split("\n")
    names = {keyword(name): name for name in (required, *optional)}
    start, delimiter, header = _find_header(path, lines, names, required)
    for name in names.values():
        if header.count(name) > 1:
            raise UserError(f"{path}, line {start + 1}: two columns are named {name}. Remove one.")
    places = {name: header.index(name) for name in names.values() if name in header}
    table = TextTable(path, {name: [] for name in places}, [], warnings)
    for line, cells in _rows(path, lines, start + 1, delimiter, len(header)):
        table.lines.append(line)
        for name, place in places.items():
            table.columns[name].append(cells[place])
    if table.lines[-1:] == [len(lines)] and header[-1] in places and ends_early(table.columns[header[-1]]):
        raise table.error(
            -1,
            f"the file seems cut short in {header[-1]} {table.columns[header[-1]][-1][:40]!r}. "
            "Complete or delete this line; if it is whole, end it with a line break.",
        )
    return table


def _find_header(
    path: Path, lines: list[str], names: dict[str, str], required: str
) -> tuple[int, str, list[str]]:
    """The header's index, its delimiter and its columns. A title may name a column too, but names fewer."""
    candidates = []
    for index, line in enumerate(lines[:MAX_TITLE_LINES]):
        for delimiter in _DELIMITERS:
            cells = _trim(_split_quoted([line], delimiter)[0] or _split_plain(line, delimiter), 0)
            header = [names.get(keyword(re.sub(r"[(\[]s[)\]]$", "", cell)), cell) for cell in cells]
            if required in header:
                candidates.append((index, delimiter, header))
    if candidates:
        return max(candidates, key=lambda found: (len(set(found[2]) & {*names.values()}), found[1] != " "))
    for index, line in enumerate(lines):
        if line.strip():
            raise UserError(
                f"{path}, line {index + 1}: the table starts with {line[:60]!r}, and no header names the "
                f"column {required}. Start it with a line of column names: {', '.join(names.values())}."
            )
    raise UserError(f"{path} is empty. Fill in the table, or remove the file.")


def _rows(
    path: Path, lines: list[str], index: int, delimiter: str, width: int
) -> Iterator[tuple[int, list[str]]]:
    """Each row's line number and its `width` cells."""
    while index < len(lines):
        line, first = lines[index], index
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
                cells, index = quoted, first + used
        if not any(cells) or (line.lstrip().startswith("#") and len(cells) != width):
            continue
        if len(cells) != width:
            cause = (
                "It may be cut short: complete or delete it."
                if len(cells) < width
                else f"A cell may hold the separator {delimiter!r}: save the table with tabs between cells."
            )
            raise UserError(
                f"{path}, line {first + 1}: the header has {width} cells, this line {len(cells)}. {cause}"
            )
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
