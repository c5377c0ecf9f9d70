"""A text file with a sample on each line, as programs write it and spreadsheets save it again."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median_low

import numpy as np

from acquisition.errors import UserError
from acquisition.files.eeg_signals import MAX_CHANNELS
from acquisition.files.text.encoding import read_damaged_text
from acquisition.files.text.table import (
    MAX_TITLE_LINES,
    OTHER_MARK,
    PADDING,
    ends_early,
    is_unknown,
    parse_numbers,
    too_many,
)

MAX_LINE_LENGTH = 1 << 17

_BLOCK_CELLS = 1 << 16
_PROBED_LINES = 50
# A number, a date or a time of day.
_VALUE = re.compile(r"[+−-]?[.,]?\d[\d.,:'’ \xa0\u202f/TZeE+-]*")


@dataclass
class Sheet:
    """`header` has a cell for each column, blank if the file has none. `typical` is a row of values.

    `notes` are the cells of a line between the header and the samples, which is where units go.
    `_widths` are the numbers of cells that a sound row may have.
    """

    path: Path
    title: str
    header: list[str]
    notes: list[str]
    typical: list[str]
    warnings: list[str]
    _lines: list[str]
    _rows: np.ndarray
    _delimiter: str
    _widths: set[int]
    _marks: set[str] = field(default_factory=set)

    def read(
        self, numbers: Sequence[int], words: Sequence[int] = ()
    ) -> tuple[np.ndarray, dict[int, list[str]]]:
        """The columns `numbers` as float64 (columns, rows) with NaN for unknown, and the columns of text.

        Those are `words`, and any of `numbers` that turns out to hold more text than numbers.
        """
        blocks = []
        texts = {place: list[str]() for place in words}
        faults: dict[int, dict[int, tuple[str, str]]] = {place: {} for place in numbers}
        for start, columns in self._blocks():
            block = [self._numbers(columns[place], start, faults[place]) for place in numbers]
            blocks.append(np.reshape(block, (len(numbers), len(columns[0]))))
            for place, text in texts.items():
                text += [cell.strip(PADDING) for cell in columns[place]]
        values = np.hstack(blocks)
        mixed = 0
        for place, column in zip(numbers, values, strict=True):
            if not (bad := faults[place]):
                continue
            row, (cell, cause) = next(iter(bad.items()))
            message = f"{self.name(place)} is {cell[:40]!r}, {cause}."
            if cause == OTHER_MARK and too_many(len(bad), len(column)):
                raise self.error(row, f"{message} Use a point throughout, and no thousands marks.")
            sound = int(np.isfinite(column).sum())
            if too_many(min(len(bad), sound), len(column)):
                mixed += 1
            if mixed > 1:
                raise self.error(row, f"{message} Many cells are like it: save them as plain numbers.")
            if len(bad) > sound:
                texts[place] = ["" if np.isnan(value) else str(value) for value in column.tolist()]
                for row, (cell, _) in bad.items():
                    texts[place][row] = cell
            else:
                self.warnings.append(
                    self.about(row, f"{message} Such cells ({len(bad)}) are taken as missing.")
                )
        return values, texts

    def about(self, row: int, message: str) -> str:
        return f"{self.path}, line {self._rows[row] + 1}: {message}"

    def error(self, row: int, message: str) -> UserError:
        return UserError(self.about(row, message))

    def name(self, place: int) -> str:
        return self.header[place][:40] or f"column {place + 1}"

    def _blocks(self) -> Iterator[tuple[int, list[tuple[str, ...]]]]:
        """The first row and the columns of each block. A damaged line keeps its place, with no values."""
        width = len(self.header)
        damaged = []
        step = max(1, _BLOCK_CELLS // width)
        for start in range(0, len(self._rows), step):
            rows = [
                _split(self._lines[at], self._delimiter) for at in self._rows[start : start + step].tolist()
            ]
            for at, cells in enumerate(rows):
                if len(cells) == width or (len(cells) > width and not "".join(cells[width:]).strip(PADDING)):
                    continue
                if len(cells) > width and not any(
                    map(is_value, (self.typical[-1], cells[width - 1].strip()))
                ):
                    cells[width - 1 :] = [self._delimiter.join(cells[width - 1 :])]  # a comment with a comma
                elif len(cells) not in self._widths:
                    damaged.append((start + at, len(cells)))
                    cells.clear()
                cells += [""] * (width - len(cells))
            yield start, list(zip(*rows, strict=False))
        if damaged:
            row = damaged[0][0]
            message = f"this line has {damaged[0][1]} cells, and the others {width}."
            if too_many(len(damaged), len(self._rows)):
                raise self.error(row, f"{message} Give every line the same columns.")
            self.warnings.append(
                self.about(row, f"{message} Such lines ({len(damaged)}) are taken as missing.")
            )

    def _numbers(self, cells: Sequence[str], start: int, faults: dict[int, tuple[str, str]]) -> np.ndarray:
        text = "\n".join(cells)
        marks = self._marks | {mark for mark in ".," if mark in text}
        if len(marks) < 2 and "_" not in text:
            with suppress(ValueError):
                values = np.array(text.replace(",", ".").split("\n"), float)
                self._marks = marks
                return values
        # Cell by cell, which knows blanks and thousands marks.
        cells = [cell.strip(PADDING) for cell in cells]
        numbers, causes = parse_numbers(cells, self._marks)
        faults.update((start + row, (cells[row], cause)) for row, cause in causes.items())
        return np.array(numbers, float)


def is_value(cell: str) -> bool:
    return bool(_VALUE.fullmatch(cell))


def holds_samples(head: str) -> bool:
    """Whether text that starts so has rows of nothing but values, as no table of events or results has."""
    lines = [line for line in head.splitlines()[:-1] if line.strip()][-_PROBED_LINES:]
    delimiter = _delimiter(lines)
    rows = [[cell for cell in _cells(line, delimiter) if not is_unknown(cell)] for line in lines]
    return sum(len(row) > 1 and all(map(is_value, row)) for row in rows) > max(4, len(rows) / 2)


def read_sheet(path: Path) -> Sheet:
    text, doubts = read_damaged_text(path)
    lines = text.split("\n")
    warnings = list(doubts)
    del text
    if max(map(len, lines)) > MAX_LINE_LENGTH:
        index = next(index for index, line in enumerate(lines) if len(line) > MAX_LINE_LENGTH)
        raise UserError(
            f"{path}, line {index + 1}: the line is longer than the limit of {MAX_LINE_LENGTH} characters. "
            "Save one sample on each line, with the channels as columns."
        )
    filled = np.flatnonzero([bool(line.strip(PADDING + ',;|"')) for line in lines])
    top = filled[: MAX_TITLE_LINES + _PROBED_LINES].tolist()
    probed = [lines[index] for index in top[len(top) // 2 :][-_PROBED_LINES:]]
    delimiter = _delimiter(probed)
    narrow = _name_late_column(lines, filled, delimiter)
    rows = [_cells(line, delimiter) for line in probed]
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    if rows and all(
        len(row) > 4 and re.fullmatch(r"[0-9A-F]{2}(,[0-9A-F]{6}){4}", ",".join(row[:5])) for row in rows
    ):
        raise UserError(
            f"{path} is in hexadecimal, as on an OpenBCI SD card. Convert it with the OpenBCI GUI."
        )
    if width > MAX_CHANNELS:
        raise UserError(
            f"{path} has {width} columns, and the limit is {MAX_CHANNELS}. "
            "Save one sample on each line, with the channels as columns."
        )
    usual = median_low([sum(map(is_value, row)) for row in rows if len(row) == width] or [0])
    if not usual:
        raise UserError(f"{path} holds no rows of numbers, so it is no recording. Choose another file.")
    typical = max((row for row in rows if len(row) == width), key=lambda row: sum(map(is_value, row)))

    above = [_cells(lines[index], delimiter) for index in top]
    first = next((at for at, row in enumerate(above) if row and _is_sample(row, usual)), len(top) // 2)
    named = _header_line(above[:first], typical)
    header = [""] * width
    notes = [""] * width
    # Some programs write their last columns only in the rows that have something to put there.
    widths = {width, narrow or width} | {size for size, count in Counter(map(len, rows)).items() if count > 2}
    if named is not None:
        if (
            any(above[named][width:])
            and delimiter != " "
            and len(above[named]) <= min(2 * width, MAX_CHANNELS)
        ):
            widths |= set(range(width, len(above[named])))
            width = len(above[named])
            header = [""] * width
            notes = [""] * width
            typical = (typical + [""] * width)[:width]
        if any(above[named][width:]):
            raise UserError(
                f"{path}, line {top[named] + 1}: the header has {len(above[named])} cells, and the rows "
                f"below it {width}. Give each column one name."
            )
        header = (above[named] + header)[:width]
        header[0] = header[0].lstrip("#% ")
        if unnamed := [at for at in range(width) if at >= len(above[named]) and is_value(typical[at])]:
            raise UserError(
                f"{path}, line {top[named] + 1}: the header has {unnamed[0]} cells, and the rows below it "
                f"{width}. Name each column; numbers with decimal commas need semicolons between them."
            )
        first_after_header = named + 1
        if first_after_header < first and not any(map(is_value, above[first_after_header])):
            notes = (above[first_after_header] + notes)[:width]
            first = first_after_header + 1
        else:
            first = first_after_header
    body = np.array([index for index in filled[first:] if not _is_comment(lines[index])], int)
    # A remark, or the header once more, stands where no sample was.
    head = "" if named is None else lines[top[named]]
    if remarks := [
        at for at in body.tolist() if lines[at] == head or _is_remark(lines[at], delimiter, width)
    ]:
        warnings.append(
            f"{path}, line {remarks[0] + 1}: lines that hold no sample ({len(remarks)}) are left out."
        )
        body = np.setdiff1d(body, remarks)
    # Spreadsheets pad rows with empty cells.
    while not (header[-1] or any(row[width - 1] for row in rows if len(row) >= width)):
        width -= 1
        header = header[:width]
        notes = notes[:width]
        typical = typical[:width]
    if body.size > 1 and _is_cut(lines, body, delimiter, min(width, *widths)):
        warnings.append(f"{path}, line {body[-1] + 1}: the last line is cut short, and is left out.")
        body = body[:-1]
    if not body.size:
        raise UserError(f"{path} holds no samples. Choose another recording.")
    title = "\n".join(lines[: body[0]])
    return Sheet(path, title, header, notes, typical, warnings, lines, body, delimiter, widths)


def _name_late_column(lines: list[str], filled: np.ndarray, delimiter: str) -> int | None:
    """muse-lsl adds its column of markers from the first marker on, and not to a header that it has written.

    Mends such a header in `lines`, and gives the number of cells that the rows had before.
    """
    if len(filled) < 10:
        return None
    header, first = (_cells(lines[index], delimiter) for index in filled[:2])
    last = [_cells(lines[index], delimiter) for index in filled[-6:-1]]
    grown = all(len(row) == len(header) + 1 and is_value(row[-1]) for row in last)
    if not (grown and len(first) == len(header)) or any(map(is_value, header)):
        return None
    lines[filled[0]] += f"{delimiter}Marker"
    return len(header)


def _delimiter(lines: list[str]) -> str:
    """The comma comes last, since beside another separator it is a decimal mark."""
    return next((mark for mark in "\t;|," if 2 * sum(mark in line for line in lines) > len(lines)), " ")


def _split(line: str, delimiter: str) -> list[str]:
    if '"' in line:
        with suppress(csv.Error):
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return line.split() if delimiter == " " else line.split(delimiter)


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip(PADDING) for cell in _split(line, delimiter)]


def _is_sample(cells: list[str], usual: int) -> bool:
    """A header may number its channels, from 0 or after a word for the time; no sample counts so."""
    numbers = [cell for cell in cells[1:] if is_value(cell)]
    counting = any(numbers == [str(first + at) for at in range(len(numbers))] for first in (0, 1))
    if counting and (not is_value(cells[0]) or (cells[0] == "0" and len(numbers) == len(cells) - 1 > 1)):
        return False
    return 2 * sum(is_value(cell) or cell.casefold() == "nan" for cell in cells) > usual


def _is_comment(line: str) -> bool:
    """A spreadsheet's `#DIV/0!` is a fault in a sample, and no comment."""
    return line.startswith(("#", "%")) and not re.match(r"#(N/A|[A-Z/0]+[!?])", line)


def _is_remark(line: str, delimiter: str, width: int) -> bool:
    if not line[0].isalpha():
        return False
    cells = _cells(line, delimiter)
    return len(cells) != width and not any(map(is_value, cells))


def _header_line(rows: list[list[str]], typical: list[str]) -> int | None:
    """Of the lines above the samples, the one with the most names, if it has enough to be no title."""
    needed = sum(map(is_value, typical))
    names = {
        at: (len(row) == len(typical), len({cell for cell in row if cell and not is_value(cell)}), at)
        for at, row in enumerate(rows)
        if 2 * sum(map(bool, row)) > needed or (len(row) > 1 and all(row) and row[0][0] not in "#%")
    }
    return max(names, key=names.__getitem__, default=None)


def _is_cut(lines: list[str], body: np.ndarray, delimiter: str, width: int) -> bool:
    *others, last = (_cells(lines[index], delimiter) for index in body[-_PROBED_LINES:])
    if len(last) < width:
        return True
    column = [row[-1] for row in (*others, last) if row]
    return body[-1] == len(lines) - 1 and (last[-1] in ("-", "+") or ends_early(column))
