"""The columns of an experiment's tables, in which a user's names and values stay what they are."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ellicell.support.text import as_written, exact_text, without_formula

if TYPE_CHECKING:
    from pandas import DataFrame

# Our own columns. No swept parameter may have one of these names.
OF_RUNS = ("replicate", "step", "digest")
OF_MEANS = ("step", "measure", "at", "value", "low", "high", "replicates", "note")
OF_RANKING = ("observed", "distance", "rank")
OF_CELLS = ("box_half_width", "cell", "x", "y", "angle", "a", "b", "colour", "round", "trait")

ALIKE = "no interval, since all replicates end in the same state"


def swept_text(value: Any) -> str:
    """Return a swept value as it stands in a table. Different values have different texts."""
    if value is None:
        return ""
    if isinstance(value, float):
        return exact_text(value)
    if isinstance(value, int):
        return str(value)
    return without_formula(value if isinstance(value, str) else json.dumps(value))


def read_table(path: Path, swept: dict[str, list[Any]]) -> "DataFrame":
    """Read one of an experiment's CSV tables. `swept` has the values of each swept parameter.

    Their columns get those values back, so that "007" stays a word. A list or a dict stays text.
    """
    import pandas as pd

    texts = dict.fromkeys(map(without_formula, (*swept, "measure", "digest")), str)
    table = pd.read_csv(path, dtype=texts, keep_default_na=False, na_values=[""])
    table = table.rename(columns=as_written)
    if "measure" in table:
        table["measure"] = table.measure.fillna("").map(as_written)
    for name, values in swept.items():
        plain = {swept_text(each): each for each in values if not isinstance(each, list | dict)}
        table[name] = [plain.get(text, text) for text in table[name].fillna("")]
    return table
