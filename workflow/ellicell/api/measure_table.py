"""`ellicell.measure`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ellicell.api.run import Measures, Run, Traits, as_source, log_note, measured
from ellicell.formats.options import advice_for_python
from ellicell.support.errors import EllicellError

_NO_OPTIONS = ("sources", "mistyped")


def measure(
    *sources: str | Path | Run | pd.DataFrame | np.ndarray,
    measures: Measures | None = None,
    step: int | str | None = None,
    frame: int | str | Mapping[str, Any] | None = None,
    pixel_size: float | None = None,
    invert: bool = False,
    vessel: int | str | Sequence[int | str] | None = None,
    network: bool = True,
    box_sides: Sequence[float] | None = None,
    second_box_sides: Sequence[float] | None = None,
    closing: float | None = None,
    smallest_mesh: float | None = None,
    spur: float | None = None,
    smallest_piece: float | None = None,
    lacunarity_box: float | None = None,
    cluster_gap: float | None = None,
    neighbours: int | None = None,
    traits: Traits = None,
    scale: float | None = None,
    format: str | None = None,
    columns: str | Mapping[str, str] | None = None,
    object: str | None = None,
    sheet: str | int | None = None,
    skip_bad_rows: bool = False,
    **mistyped: Any,
) -> pd.DataFrame:
    """A row of measures for each run, table of cells or mask. An array is a mask.

        dimension       −slope of log N(s) on log s, where N(s) squares of side s meet the pattern
        lacunarity      ⟨M²⟩ / ⟨M⟩², where M is the pattern's area in a gliding square
        extent          L_t: the largest distance between two cells, or with a supply from 0
        nematic_order   |⟨exp 2iψ⟩|

    docs/measures.md defines the other columns, and all that `measures` can name in their place,
    such as ["mixing", "speed", "msd"]. A run is measured at its last step, or at the saved one that
    `step` or `frame` names. With "all", each saved step or page of a stack gets a row.

    A measure can also be your own function of a Run, or "file.py:function". It returns a number,
    which gets the function's name, or a dict of numbers. If it fails, it is left empty, with a
    warning that names its line.

    Lengths and areas, the options' too, are in the row's `unit`: model units for cells and pixels
    for a mask, or µm if `pixel_size` gives a pixel's side in µm. `invert` takes a mask's dark part
    as vessel; `vessel` names its values or colours. `network=False` skips the slow measures, whose
    settings are `closing`, `smallest_mesh`, `spur`, `smallest_piece` and `lacunarity_box`. Other
    measures have `second_box_sides`, `cluster_gap` and `neighbours`. The options of `load` say how
    to read a table. An option that counts for none of the sources gets a warning.
    """
    options = {name: value for name, value in locals().items() if name not in _NO_OPTIONS}
    return measured(sources, options | mistyped)


@advice_for_python()
def network(source: str | Path | Run | pd.DataFrame | np.ndarray, **settings: Any) -> pd.DataFrame:
    """The traced network of a run or a mask: a row for each `kind`, tip or junction, at `x`, `y`.

        tips = ellicell.network(run).query("kind == 'tip'")

    These are what `measure` counts with the same `settings`: `step`, `closing`, `smallest_mesh`,
    `spur`, `smallest_piece`, `pixel_size`, and its options for reading a mask or a table.

    x and y are those of `run.cells`. For a mask they are the column and the row, as `imshow` has
    them, times `pixel_size` if that is given.
    """
    from ellicell.api.measure_request import request
    from ellicell.api.measure_source import trace_source, warn_of_options

    asked = request(settings)
    if asked.every_frame or asked.named or not asked.network:
        raise EllicellError(
            "network traces one step, and takes no measures. For those, use `ellicell.measure`."
        )
    found = trace_source(as_source(source, Run, np.ndarray), asked)
    log_note(found.note)
    warn_of_options([found], asked)
    table = pd.DataFrame(found.rows, columns=["kind", "x", "y"])
    return table.astype({"kind": str, "x": float, "y": float})
