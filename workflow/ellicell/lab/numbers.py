"""The numbers in a column that pandas left as text, and a table's decimal mark."""

import numpy as np
import pandas as pd

from ellicell.model.geometry import Floats

# Thousands may be set off by a space, an apostrophe, or the mark that is not the decimal one.
_GAPS = " \xa0\u2009\u202f'’"
_NUMBER = {
    mark: rf"[-+−]?(?:(?:[1-9][0-9]{{0,2}}(?:[{_GAPS}{other}][0-9]{{3}})+|[0-9]+)"
    rf"(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+−]?[0-9]+)?"
    for mark, other in (".,", ",.")
}
_PLAIN = {mark: str.maketrans(f"{mark}−", ".-", _GAPS + other) for mark, other in (".,", ",.")}


def is_numeric(column: pd.Series) -> bool:
    """Return whether pandas holds the column as numbers."""
    return column.dtype.kind in "iuf"


def texts_of(column: pd.Series) -> pd.Series:
    """Return a column as text without spaces at the ends, and "" where it is empty."""
    return column.astype(object).where(column.notna(), "").map(str).astype(object).str.strip()


def numbers_of(column: pd.Series, mark: str) -> Floats:
    """Return the number in each row, or NaN. Text is read with the given decimal mark."""
    if column.dtype == np.float32:  # it counts as the short decimal that pandas prints
        with np.printoptions(legacy=False):
            return column.to_numpy().astype(str).astype(float)
    if is_numeric(column):
        return column.to_numpy(float, copy=True, na_value=np.nan)
    values, texts = np.full(len(column), np.nan), texts_of(column)
    is_float = np.array([isinstance(each, float) for each in column.tolist()], bool)
    values[is_float] = column[is_float].to_numpy(float)
    fits = texts.str.fullmatch(_NUMBER[mark]).to_numpy(bool) & ~is_float
    values[fits] = texts[fits].str.translate(_PLAIN[mark]).to_numpy(float)
    return values


def marks_in(column: pd.Series, may_have_thousands: bool) -> dict[str, int]:
    """Return the first row that shows each decimal mark, by its label in the column's index.

    The keys are "." and ",", and also ".?" and ",?" where the mark could set off thousands.
    """
    texts, first = texts_of(column), {}
    for mark, other in ".,", ",.":
        marked = texts[texts.str.contains(mark, regex=False)]
        marked = marked[marked.str.fullmatch(_NUMBER[mark])]
        doubtful = marked.str.fullmatch(_NUMBER[other]) & may_have_thousands
        for key, rows in (mark, marked.index[~doubtful]), (f"{mark}?", marked.index[doubtful]):
            if len(rows):
                first[key] = rows[0]
    return first
