"""Text files and workbooks as grids of cells, however they were saved."""

import codecs
import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from .. import _numbers
from .._errors import InputError, TooLargeError

# The largest game allowed has half a million cells, which are 25 MB of a workbook's XML.
MAX_UNPACKED = 64 * 2**20
MAX_CELLS = 3_000_000  # In a file, empty ones between others included.
MAX_ROWS = 20_000  # That are not empty.

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}([ T].*)?"
    r"|\d{1,2}[-/. ]+[^\W\d]{3,9}\.?([-/. ]+\d{2,4})?"
    r"|[^\W\d]{3,4}\.?[-/. ]+\d{1,4}"
)
_GROUPED = re.compile(r"\D?[1-9]\d{0,2}[.,]\d{3}%?")  # 1,250 and 1.250 may each mean 1250.
_DECIMAL = re.compile(r"\D?\d*[.,]\d+([eE][+-]?\d+)?\s?%?")
# A spreadsheet runs text that starts like this as a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"(?![+-][\d.]+$)'*[=+\-@\t\r]")


def decode(data: bytes) -> str:
    """Text in UTF-8, UTF-16 or UTF-32, or failing those in the Western Windows code page."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:200]:
        little = data[1:200:2].count(0) > data[0:200:2].count(0)
        encoding = "utf-16-le" if little else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError:
        if encoding is not None:
            raise InputError("this is not readable text. Save it again as UTF-8.") from None
        text = data.decode("cp1252", errors="replace")
    if odd := re.search(r"[^\x00-\x7f]{3}|Ã[^\x00-\x7f]", text):
        line = text.count("\n", 0, odd.start()) + 1
        message = f"Line {line} is not UTF-8, and its names may be garbled. Save the file as UTF-8."
        warnings.warn(message, UnicodeWarning, stacklevel=2)
    return text


def label(value: Any) -> str:
    """A heading without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", value).casefold() if isinstance(value, str) else ""


@dataclass(frozen=True)
class Sheet:
    """The cells that are not empty, by row and then by column, both counted from 0."""

    title: str | None  # None for a text file.
    rows: dict[int, dict[int, Any]]
    delimiter: str = ""

    def get(self, row: int, column: int) -> Any:
        """A cell's value, or None."""
        return self.rows.get(row, {}).get(column)

    def place(self, row: int, column: int) -> str:
        """A cell's address, for messages."""
        letters, rest = "", column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return (
            "" if self.title is None else f"sheet {self.title!r}, "
        ) + f"cell {letters}{row + 1}"

    def name(self, row: int, column: int) -> str:
        """A cell as the name of something."""
        value = self.get(row, column)
        if value is None:
            raise InputError(f"{self.place(row, column)}: the name is missing.")
        if isinstance(value, datetime.date):
            raise InputError(_turned_into_date(self.place(row, column)))
        text = f"{value:.15g}" if isinstance(value, float) else str(value)
        escaped = self.title is None and text.startswith("'") and _FORMULA.match(text[1:])
        return text[1:] if escaped else text

    def number(self, row: int, column: int) -> Fraction | float:
        """A cell as a number. A workbook's floats are kept as they are."""
        value, place = self.get(row, column), self.place(row, column)
        if isinstance(value, float):
            return _numbers.real(value, place)
        if value is None:
            formula = " If it holds a formula, open and save the workbook to store its value."
            raise InputError(f"{place}: the number is missing.{formula * (self.title is not None)}")
        if isinstance(value, datetime.date) or _DATE.fullmatch(str(value)):
            raise InputError(_turned_into_date(place))
        if isinstance(value, str):
            value = value.removeprefix("'")
            if _GROUPED.fullmatch(value) and not self._is_decimal("," if "," in value else "."):
                raise InputError(
                    f"{place}: {value!r} may have a decimal mark or a thousands separator. Write "
                    "thousands without one, and use the same decimal mark in every cell."
                )
            if _DECIMAL.fullmatch(value):
                value = value.replace(",", ".")
        return _numbers.exact(value, place)

    def _is_decimal(self, mark: str) -> bool:
        """Whether the rest of the sheet shows `mark` to be its decimal mark."""
        return self._marks == {mark} or (not self._marks and mark == "." and self.delimiter != ";")

    @cached_property
    def _marks(self) -> set[str]:
        cells = (cell for row in self.rows.values() for cell in row.values())
        return {
            "," if "," in cell else "."
            for cell in cells
            if isinstance(cell, str) and _DECIMAL.fullmatch(cell) and not _GROUPED.fullmatch(cell)
        }


def _turned_into_date(place: str) -> str:
    return (
        f"{place}: this is a date. The spreadsheet has probably turned a fraction such as 2/3 "
        "into one. Format the cell as text and type it again, or type =2/3."
    )


def _filled(rows: Iterable[Sequence[Any]]) -> dict[int, dict[int, Any]]:
    found: dict[int, dict[int, Any]] = {}
    cells = 0
    for r, row in enumerate(rows):
        cells += len(row) + 1
        if cells > MAX_CELLS or len(found) > MAX_ROWS:
            raise TooLargeError(
                f"the table is beyond the limits of {MAX_ROWS:,} rows and {MAX_CELLS:,} cells."
            )
        trimmed = (cell.strip().strip("\u200b") if isinstance(cell, str) else cell for cell in row)
        if kept := {c: cell for c, cell in enumerate(trimmed) if cell is not None and cell != ""}:
            found[r] = kept
    return found


def text_sheets(text: str) -> Iterator[Sheet]:
    """The text as a table, once for each delimiter that it might use."""
    for delimiter in (mark for mark in ",;\t|" if mark in text):
        lines = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        try:
            yield Sheet(None, _filled(lines), delimiter)
        except csv.Error as error:
            raise InputError(f"line {lines.line_num}: {error}.") from None


def workbook_sheets(data: bytes) -> list[Sheet]:
    """Every sheet of an .xlsx or .xlsm file, with the values stored for its formulas."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile never unpacks more of a member than the size declared here.
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
                raise TooLargeError(
                    f"the workbook unpacks to more than the limit of {MAX_UNPACKED >> 20} MB."
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # About styles, which are not read.
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = []
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # Some programs declare a wrong size.
                sheets.append(Sheet(sheet.title, _filled(sheet.iter_rows(values_only=True))))
        return sheets
    except InputError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in zipfile, expat or openpyxl.
        raise InputError(
            f"this is not a readable workbook ({error!s:.80}). Save it again as .xlsx or .csv."
        ) from None


def csv_bytes(rows: Iterable[Sequence[Any]]) -> bytes:
    """A CSV file in which no text runs as a formula. Fractions and floats are written in full."""

    def cell(value: Any) -> Any:
        if isinstance(value, Fraction):
            return _numbers.written(value)
        return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value

    out = io.StringIO()
    csv.writer(out).writerows(map(cell, row) for row in rows)
    text = out.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark.


def workbook_bytes(sheets: dict[str, Sequence[Sequence[Any]]]) -> bytes:
    """A workbook whose sheets have a bold first row. Text stays text, and so does 2/3."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for r, row in enumerate(rows, 1):
            for c, value in enumerate(row, 1):
                if isinstance(value, Fraction):
                    text = _numbers.written(value)  # A workbook keeps 15 digits of a number.
                    value = text if "/" in text or len(text) > 15 else float(value)
                if isinstance(value, str) and ILLEGAL_CHARACTERS_RE.search(value):
                    raise InputError(f"a workbook cannot hold the control character in {value!r}.")
                cell = sheet.cell(r, c, value)
                if isinstance(value, str):
                    cell.data_type, cell.number_format = "s", "@"
                if r == 1:
                    cell.font = Font(bold=True)
                    sheet.column_dimensions[cell.column_letter].width = max(14, len(value) + 2)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()
