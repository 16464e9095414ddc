"""From a text file, a workbook or a user's DataFrame to a header and the rows below it.

The rows are a DataFrame. Its columns are labelled by their positions, and its index holds the
rows' numbers as a spreadsheet would show them.
"""

import csv
import io
import re
import warnings
import zipfile
from itertools import islice
from pathlib import Path

import pandas as pd

from ellicell.formats.options import TableOptions, option
from ellicell.lab.header import Header, HeaderFinder, LackingHeaderError, NoHeaderError
from ellicell.support.errors import EllicellError, optional
from ellicell.support.text import decoded

MAX_BYTES = 500 * 10**6
TOP = 100  # the lines among which the header is sought


def _check_size(path: str | Path, size: int) -> None:
    if size > MAX_BYTES:
        raise EllicellError(
            f"{path} holds more than {MAX_BYTES // 10**6} MB, the limit for a table. "
            "Keep fewer frames in it, or save runs as .npz."
        )


class TextFile:
    """A file of delimited text."""

    def __init__(self, path: str | Path) -> None:
        _check_size(path, Path(path).stat().st_size)
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
        _check_size(path, len(data))
        # pandas would end a number at a null character.
        self._path, self._data = path, decoded(data, path).encode().replace(b"\0", b"?")
        lines = list(islice(re.finditer(rb"([^\r\n]*)(?:\r\n?|\n|$)", self._data), TOP))
        self.top, self._ends = [line[1].decode() for line in lines], [line.end() for line in lines]

    def _below(self, line: int) -> memoryview:
        return memoryview(self._data)[self._ends[line - 1] :]

    def rows(self, header: Header, line: int, texts: list[int], decimal: str = ".") -> pd.DataFrame:
        """Return the rows below a line, with one column more than the header has.

        The columns in `texts` stay text, and so does any that holds something other than numbers.
        """
        columns = range(len(header.written) + 1)
        names = header.delimiter.join(map(str, columns)).encode()
        try:
            with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
                rows = pd.read_csv(
                    io.BytesIO(names + b"\n" + self._below(line)),
                    sep=header.delimiter,
                    usecols=list(columns),
                    index_col=False,
                    dtype={str(k): object for k in texts},
                    decimal=decimal,
                    skipinitialspace=True,
                    skip_blank_lines=False,
                    keep_default_na=False,
                    na_values=[""],
                )
        except pd.errors.ParserError as error:
            row = line + int(found[1]) if (found := re.search(r"row (\d+)", str(error))) else line
            raise EllicellError(
                f"{self._path}, row {row}: a field never ends. Check its quotation marks."
            ) from None
        return rows.set_axis(columns, axis=1).set_axis(rows.index + line + 1)

    def field_counts(self, header: Header) -> pd.Series:
        """Return the number of fields in each row, which pandas does not tell."""
        text = io.StringIO(str(self._below(header.line), "utf-8"), newline=None)
        try:
            counts = pd.Series(
                map(len, csv.reader(text, delimiter=header.delimiter, skipinitialspace=True))
            )
        except csv.Error as error:
            raise EllicellError(f"{self._path}: {error}. Check its quotation marks.") from None
        return counts.set_axis(counts.index + header.line + 1)


def _lines(rows: pd.DataFrame) -> list[str]:
    """Return the first rows as lines with tabs."""
    top = rows.head(TOP).replace(r"[\r\n]+", " ", regex=True)
    return top.to_csv(sep="\t", header=False, index=False).splitlines()


def _header_score(rows: pd.DataFrame, options: TableOptions, find: HeaderFinder) -> int:
    """Return 2 if a sheet has a header of cells, 1 if that lacks columns, and 0 if it has none."""
    try:
        find("", _lines(rows), options)
    except (NoHeaderError, LackingHeaderError) as error:
        return int(isinstance(error, LackingHeaderError))
    except EllicellError:
        pass
    return 2


def _sheet(path: str | Path, book: pd.ExcelFile, options: TableOptions, find: HeaderFinder) -> str:
    """Return the sheet that the options name, or else the only one that has cells."""
    names = list(map(str, book.sheet_names))
    if options.sheet is None:
        tops = pd.read_excel(book, sheet_name=None, header=None, dtype=object, nrows=TOP)
        fits = [_header_score(tops[name], options, find) for name in names]
        fitting = [name for name, fit in zip(names, fits, strict=True) if fit == max(fits)]
        if max(fits) < 2:
            fitting = fitting[:1]
    else:
        fitting = [name for name in names if name.casefold() == options.sheet.casefold()]
    if len(fitting) != 1:
        lacks = "cells on" if fitting else f"no sheet {options.sheet}; it has"
        raise EllicellError(
            f"{path} has {lacks} the sheets {', '.join(fitting or names)}. Choose one with "
            f"{option('sheet')}."
        )
    return fitting[0]


def of_workbook(
    path: str | Path, options: TableOptions, find: HeaderFinder
) -> tuple[list[str], pd.DataFrame]:
    """Return a sheet's first lines, and all its rows."""
    optional("openpyxl", "xlsx", f"Reading {path}")
    with open(path, "rb") as file, warnings.catch_warnings(action="ignore"):
        try:
            _check_size(path, sum(member.file_size for member in zipfile.ZipFile(file).infolist()))
            book = pd.ExcelFile(file, engine="openpyxl")
            sheet = _sheet(path, book, options, find)
            rows = pd.read_excel(
                book, sheet, header=None, dtype=object, keep_default_na=False, na_values=[""]
            )
        except (EllicellError, MemoryError):
            raise
        except Exception:  # openpyxl lets through whatever its parsers raise
            raise EllicellError(
                f"{path} is damaged, or no .xlsx workbook. Save it again, or as CSV."
            ) from None
    return _lines(rows), rows.set_axis(rows.index + 1)


def of_dataframe(frame: pd.DataFrame) -> tuple[list[str], pd.DataFrame]:
    """Return the lines in which a DataFrame's header may be, and its rows.

    An index that has a name or repeats becomes a column, and pandas' made-up names are undone.
    """
    index, names = frame.index, set(frame.columns.tolist())
    if (index.nlevels > 1 or index.name is not None) and not set(index.names) & names:
        frame = frame.reset_index()
    elif index.nlevels == 1 and index.name is None and not index.is_unique:  # as after pd.concat
        frame = frame.reset_index(names="", allow_duplicates=True)

    def as_written(name: object) -> str:
        made_up = re.fullmatch(r"Unnamed: \d+(?:_level_\d+)?|(.*)\.\d+", str(name))
        written = (made_up[1] or "") if made_up and made_up[1] in (None, *names) else str(name)
        return " ".join(written.split())

    levels = [frame.columns.get_level_values(k).tolist() for k in range(frame.columns.nlevels)]
    top = ["\t".join(map(as_written, level)) for level in levels]
    rows = frame.copy(deep=False)
    rows.columns = pd.RangeIndex(frame.shape[1])
    rows.index = pd.RangeIndex(len(top) + 1, len(top) + 1 + len(rows))
    has_text = any(dtype.kind == "O" for dtype in rows.dtypes)
    return top + (_lines(rows) if has_text else []), rows
