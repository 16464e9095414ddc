"""A table's rows of cells, its columns as numbers, and the rows that are bad."""

import csv
from pathlib import Path

import numpy as np
import pandas as pd

from ellicell.formats.options import TableOptions, option
from ellicell.lab.header import HeaderFinder, find_header, is_number
from ellicell.lab.numbers import is_numeric, marks_in, numbers_of, texts_of
from ellicell.lab.reading import TextFile, of_dataframe, of_workbook
from ellicell.lab.tools import FIJI, LABELS, OWN, PIXELS, micrometres_in, normalised, unit_of
from ellicell.model.geometry import Floats, Integers
from ellicell.support.errors import EllicellError, warn
from ellicell.terms.traits import LIMIT

_CAPTION_ROWS = 3  # TrackMate's; others have one of units
_EMPTY = {"", "nan", "na", "n/a", "#n/a", "none", "null", "ø", "ã¸"}  # ø is TrackMate's
ABSENT = _EMPTY | {"inf", "-inf", "#div/0!", "#value!"}
_SHAPE = ("x", "y", "angle", "a", "b")
_FIJI_SUMMARY = {"Mean", "SD", "Min", "Max"}
_TOTALS = {"total", "totals", "sum", "average", "mean"}
_TRUTH = {"true": 1.0, "false": 0.0}


def _key(trait: str) -> str:
    """Return a trait's key among the quantities, which no quantity's name can equal."""
    return f"trait {trait}"


class Table:
    """The cells of a file or a DataFrame. A row is a position in `rows` and in `lines`."""

    def __init__(
        self,
        source: str | Path | pd.DataFrame,
        options: TableOptions,
        find: HeaderFinder = find_header,
    ) -> None:
        """Read the source, and find its header with `find`."""
        ending = "" if isinstance(source, pd.DataFrame) else Path(source).suffix.lower()
        is_workbook = ending in (".xlsx", ".xlsm")
        if options.sheet is not None and not is_workbook:
            warn(f"Only a workbook has sheets, so {option('sheet', options.sheet)} had no effect.")
        self.options, self.source, file = options, "The DataFrame", None
        if isinstance(source, pd.DataFrame):
            top, rows = of_dataframe(source)
        elif is_workbook:
            self.source, (top, rows) = str(source), of_workbook(source, options, find)
        else:
            self.source, top = str(source), (file := TextFile(source)).top
        self.header = header = find(self.source, top, options)
        self.tool = header.tool
        self.columns = header.columns | {_key(name): k for name, k in header.traits.items()}
        self._shape = [k for name, k in header.columns.items() if name in _SHAPE]
        self.captions: dict[int, str] = {}  # each column's text in a row of units
        captions = self._read_captions(top)
        self._headings, above = (
            [header.written, *filter(any, captions)],
            header.line + len(captions),
        )
        if file:
            self.rows = self._read_file(file, above)
        elif header.delimiter != "\t":
            raise EllicellError(
                f"{self.source} has whole rows in one column. Split them at {header.delimiter!r}."
            )
        else:
            self.rows = rows if rows.empty or above < rows.index[0] else rows.loc[above + 1 :]
            self.rows = self.rows.infer_objects()
            self._mark = self._decimal_mark(self.rows)
        self._drop_other_rows()
        if not len(self.rows):
            raise EllicellError(f"{self.source} has a header but no cells. Add a row for each.")
        self.frameless: set[int] = set()  # bad rows whose frame is unknown
        self._faults: dict[int, str] = {}
        if file:
            self._mark_ragged_rows(file)
        self.units = self._units()
        self._refuse_if_frames_differ()

    @property
    def lines(self) -> pd.Index:
        """The number of each row in the file."""
        return self.rows.index

    def _read_captions(self, top: list[str]) -> list[list[str]]:
        """Return the rows of units or other names below the header, and note the units."""
        below, found = top[self.header.line :][: 2 * _CAPTION_ROWS + 1], []
        for text in below:
            fields = next(csv.reader([text[:100_000]], delimiter=self.header.delimiter), [])
            row = [field.strip() for field in fields] + [""] * len(self.header.written)
            words = {row[k].lower() for k in self._shape}
            if any(map(is_number, words)) or (any(row) and words <= ABSENT):
                break
            found.append(row)
            if any(row):
                names = normalised(row[self.columns["x"]]) == "x"  # as TrackMate repeats them
                read = unit_of if names else lambda text: text.strip("()[] -–")
                self.captions |= dict(enumerate(map(read, row)))
            if sum(map(any, found)) == _CAPTION_ROWS:
                break
        return found

    def _read_file(self, file: TextFile, above: int) -> pd.DataFrame:
        """Return a file's rows below a line, and settle its decimal mark."""
        header = self.header
        # Labels stay text, since 1.1 and 1.10 are two labels.
        labels = [k for k, n in header.unused_columns().items() if LABELS.fullmatch(normalised(n))]
        labels += [] if (track := header.id_column()) is None else [track]
        rows, self._mark = file.rows(header, above, labels), "."
        if self._has_commas(rows):
            self._mark = self._decimal_mark(file.rows(header, above, list(self.columns.values())))
        return rows if self._mark == "." else file.rows(header, above, labels, self._mark)

    def _has_commas(self, rows: pd.DataFrame) -> bool:
        """Return whether a column that should hold numbers has a comma."""
        columns = (rows[k] for name, k in self.columns.items() if name != "id")
        return any("," in "".join(map(str, each)) for each in columns if not is_numeric(each))

    def _decimal_mark(self, rows: pd.DataFrame) -> str:
        """Return the decimal mark that fits all the numbers, and refuse if that is ambiguous."""
        if not any(dtype.kind == "O" for dtype in rows.dtypes) or not self._has_commas(rows):
            return "."
        first: dict[str, str] = {}  # where each mark is first seen
        for quantity, k in self.columns.items():
            if quantity != "id" and not is_numeric(rows[k]):
                for mark, line in marks_in(rows[k], quantity != "angle").items():
                    place = f"row {line}, column {self.name(quantity)}: {rows[k][line]!r}"
                    first.setdefault(mark, place)
        if "." in first and "," in first:
            raise EllicellError(
                f"{self.source}, {first[',']} has a decimal comma, but {first['.']} has a decimal "
                "point. Use one decimal mark."
            )
        if "." not in first and "," not in first and ",?" in first:
            if self.header.delimiter == ";" and ".?" not in first:
                return ","
            raise EllicellError(
                f"{self.source}, {first[',?']} may be thousands or a decimal. Save the table with "
                "decimal points and no thousands separator."
            )
        return "," if "," in first else "."

    def _are_summaries(self) -> np.ndarray:
        """Mark the rows of totals or means, which a word in the first or a label's column names."""
        header, found = self.header, np.zeros(len(self.rows), bool)
        columns = {0, header.columns.get("id", 0)}
        if "Label" in header.names:
            columns.add(header.names.index("Label"))
        elif "id" not in header.columns and self.tool.name != FIJI.name:
            return found
        for k in columns:
            if not is_numeric(self.rows[k]):
                codes, texts, _ = self.distinct(k)
                of_tracks = texts.str.lower().isin(_TOTALS) & ("id" in header.columns)
                found |= (texts.isin(_FIJI_SUMMARY) | of_tracks).to_numpy()[codes]
        return found

    def _drop_other_rows(self) -> None:
        """Drop the rows that are no cells: blank ones, summaries, and a header that comes again."""
        dropped, repeats = self._are_summaries(), pd.Index([], dtype=int)
        self.summary_rows = int(dropped.sum())
        if (no_number := np.isnan(self.parse(self.column("x")))).any():
            texts = self.rows[no_number].apply(texts_of).replace("\x1a", "")
            shape = texts[self._shape]
            again = [(shape == [row[k] for k in self._shape]).all(axis=1) for row in self._headings]
            is_other = pd.concat(again, axis=1).any(axis=1) | (texts == "").all(axis=1)
            if self.header.object:  # the other objects' columns go on
                is_other |= shape.map(str.lower).isin(ABSENT).all(axis=1)
            dropped[no_number] |= is_other.to_numpy()
            repeats = texts.index[again[0]]
        if dropped.any():
            self.rows = self.rows[~dropped].infer_objects()
        # Which of the tables that were joined, each with its header, a row is from.
        self.joined: Integers = np.searchsorted(repeats, self.lines)

    def _mark_ragged_rows(self, file: TextFile) -> None:
        """Mark the rows with too few or too many fields, whose values may be in other columns."""
        written = self.header.written
        width = max(k + 1 for k, name in enumerate(written) if name)
        beyond = self.rows[len(written)]
        too_long = beyond.notna()
        if too_long.any() or self.rows[width - 1].isna().any():
            counts = file.field_counts(self.header).reindex(self.lines)
            ragged = (counts < width) | (texts_of(beyond) != "")
            for row in np.flatnonzero(ragged).tolist():
                fault = f" has {counts.iloc[row]:.0f} fields, and the header {width}"
                if too_long.iloc[row]:
                    fault += "; decimal commas need semicolons or tabs between fields"
                self.mark_frameless(row, fault)

    def _units(self) -> dict[str, str]:
        """Return each quantity's unit, from its header, a row of units, or a column `Unit`."""
        columns, written = self.header.columns, self.header.written
        units = {name: self.captions.get(k) or unit_of(written[k]) for name, k in columns.items()}
        if not (lengths := {units["x"], units["y"]} - {""}):
            for k, name in self.header.unused_columns().items():
                if normalised(name) in ("unit", "units"):
                    lengths |= set(self.distinct(k)[1]) - {""}
        if len({micrometres_in(unit) for unit in lengths}) > 1:
            raise EllicellError(
                f"{self.source} gives its positions in {' and '.join(sorted(lengths)):.80}. "
                "Convert them to one unit."
            )
        return units | {"x": min(lengths, default="")}

    def _refuse_if_frames_differ(self) -> None:
        """Refuse a second column with the frames' name, unless it holds the same values."""
        if "frame" not in self.columns:
            return
        name = self.header.names[self.columns["frame"]] or ""
        same = str if name in self.options.columns.values() else normalised
        for k, other in self.header.unused_columns().items():
            if same(other) == same(name) and not np.array_equal(
                self.parse(self.rows[k]), self.values("frame"), equal_nan=True
            ):
                raise EllicellError(
                    f"{self.source}, row {self.header.line}: the column {self.name('frame')} "
                    "occurs twice, with different values. Rename one."
                )

    def warn_of_unknown_unit(self, taken_for: str) -> None:
        """Warn if the table states a unit of length that is neither known nor pixels."""
        if (unit := self.units["x"]) and not (micrometres_in(unit) or PIXELS.search(unit)):
            warn(
                f"{self.source} gives its lengths in {unit!r:.40}, a unit that ellicell does not "
                f"know. They were taken for {taken_for}."
            )

    def has_columns_of_a_run(self) -> bool:
        """Return whether the cells and frames are named `cell` and `step`, as a run saves them."""
        names = {normalised(self.header.written[k]) for k in self.header.columns.values()}
        return self.tool.name == OWN.name and {"cell", "step"} <= names

    def drop_summary(self) -> None:
        """Leave out the last four rows, which are Fiji's summary."""
        self.rows, self.joined, self.summary_rows = self.rows.iloc[:-4], self.joined[:-4], 4
        self.frameless &= set(range(len(self.rows)))
        self._faults = {row: text for row, text in self._faults.items() if row < len(self.rows)}

    def column(self, quantity: str) -> pd.Series:
        """Return a quantity's column as pandas has read it."""
        return self.rows[self.columns[quantity]]

    def name(self, quantity: str) -> str:
        """Return the name of a quantity's column as the file writes it."""
        return repr(self.header.written[self.columns[quantity]])[1:-1]

    def text(self, row: int, column: int) -> str:
        """Return one value as text."""
        value = self.rows.iat[row, column]
        return "" if pd.isna(value) is True else str(value).strip()

    def place(self, row: int, quantity: str) -> str:
        """Return a column and its value in a row, as words to follow the row's number."""
        text = self.text(row, self.columns[quantity])
        return f", column {self.name(quantity)}: {repr(text[:40]) if text else 'the empty value'}"

    def parse(self, column: pd.Series) -> Floats:
        """Return the number in each row of a column, by the table's decimal mark, or NaN."""
        return numbers_of(column, self._mark)

    def distinct(self, column: int) -> tuple[Integers, pd.Series, Floats]:
        """Return each row's code in a column, and each code's text and number."""
        try:
            codes, found = pd.factorize(self.rows[column], use_na_sentinel=False)
        except TypeError:  # a DataFrame may hold lists or arrays
            codes, found = pd.factorize(texts_of(self.rows[column]))
        values = pd.Series(found)
        return codes, texts_of(values).str.split().str.join(" "), self.parse(values)

    def values(self, quantity: str) -> Floats:
        """Return a whole column, with NaN where it has no finite number."""
        values = self.parse(self.column(quantity))
        return np.where(np.isfinite(values), values, np.nan)

    def numbers(self, quantity: str) -> Floats:
        """Return a whole column, and mark the rows without a finite number as bad."""
        values = self.values(quantity)
        self.mark(np.isnan(values), quantity, "is not a finite number")
        return values

    def whole_numbers(self, quantity: str) -> Floats:
        """Return a column of counts. Rows without one are marked as bad."""
        values = self.numbers(quantity)
        wrong = (values != np.floor(values)) | (values < 0) | (values > 2**53)
        self.mark(wrong, quantity, "must be a whole number, 0 or more")
        return np.where(wrong, 0, values)

    def trait(self, name: str) -> Floats:
        """Return a trait's column, with true as 1, false as 0, and its default where empty."""
        default = self.options.traits[name]
        if name not in self.header.traits:
            return np.full(len(self.lines), default)
        words = dict(_TRUTH)
        if default is not None:
            words |= dict.fromkeys(_EMPTY, default)
        values = self.parse(column := self.column(_key(name)))
        if (is_word := np.isnan(values)).any():
            values[is_word] = texts_of(column[is_word]).str.lower().map(words)
        self.mark(np.isnan(values), _key(name), "is not a number, as a trait must be")
        self.mark(np.abs(values) > LIMIT, _key(name), f"is beyond ±{LIMIT:g}, the limit of a trait")
        return values + 0.0  # −0 becomes 0

    def mark(self, wrong: np.ndarray, quantity: str, problem: str) -> None:
        """Mark the `wrong` rows as bad. Their `problem` is reported only if they are used."""
        for row in wrong.nonzero()[0].tolist():
            if row not in self._faults:
                self._faults[row] = f"{self.place(row, quantity)} {problem}"

    def mark_frameless(self, row: int, fault: str) -> None:
        """Mark a row as bad whichever frame is chosen, since its own frame is unknown."""
        self._faults.setdefault(row, fault)
        self.frameless.add(row)

    def is_bad(self) -> np.ndarray:
        """Return for each row whether it is marked as bad."""
        bad = np.zeros(len(self.lines), bool)
        bad[list(self._faults)] = True
        return bad

    def without_bad_rows(self, rows: Integers) -> Integers:
        """Return these rows without the bad ones if the user allows that, and otherwise refuse."""
        wrong = self.is_bad()[rows]
        if not (bad := rows[wrong].tolist()):
            return rows
        listed = ", ".join(str(self.lines[row]) for row in bad[:8])
        if len(bad) > 8:
            listed += ", …"
        count = f"{len(bad):,} bad row{'s' if bad[1:] else ''} of {len(rows):,} ({listed})"
        first = f"row {self.lines[bad[0]]}{self._faults[bad[0]]}"
        if self.options.skip_bad_rows and not wrong.all():
            warn(f"{self.source}: left out {count}. In the first, {first}.")
            return rows[~wrong]
        hint = "Fix the table"
        if not wrong.all():
            hint += f", or leave bad rows out with {option('skip_bad_rows', 'true')}"
        raise EllicellError(f"{self.source} has {count}: {first}. {hint}.")
