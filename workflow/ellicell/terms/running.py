"""An engine with what users add to the model: terms, traits, fields and pinned cells."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ellicell.engine.run import Engine
from ellicell.model.geometry import Floats
from ellicell.model.setup import Setup
from ellicell.model.starts import supplied
from ellicell.model.state import Cells
from ellicell.terms.record import TermRecord
from ellicell.terms.term import Term
from ellicell.terms.traits import Defaults


class ExtendedEngine(Engine):
    """An engine that also keeps the fields, and the cells' traits in the order of `state()`."""

    def __init__(
        self,
        setup: Setup,
        replicate: int,
        state: Cells | None,
        threads: int = 1,
        *,
        engine: str,
        terms: Sequence[Term],
        records: Sequence[TermRecord],
        defaults: Defaults,
        field_starts: Mapping[str, Floats],
        pinned: str | None = None,
    ) -> None:
        """Set up the traits, fields, terms and pinned cells, and then the engine itself.

        Traits are values that each cell has of its own. They are kept in a table with a row for
        each trait, further rows for the fields, and a column for each cell, including those yet to
        be supplied. `defaults` names the traits, each with its value for cells that `state` gives
        none. `records` holds the values of the terms' parameters, and `pinned` names the trait that
        marks the cells which neither move nor turn.
        """
        cells_now, cells_to_come = 0, setup.cells
        if state is not None:
            cells_now = len(state)
            cells_to_come = (
                setup.cells - supplied(setup, state.step) if setup.start == "supply" else 0
            )
        self._traits: dict[str, Floats] = {}
        self._fields, rows = None, len(defaults)
        if any(term.grid for term in terms):
            from ellicell.terms.coupling import Fields

            saved_fields = {} if state is None else state.fields
            most_cells = cells_now + cells_to_come
            self._fields = Fields(terms, records, setup, field_starts, saved_fields, most_cells)
            rows += len(self._fields.rows)
        table = np.empty((rows, cells_now + cells_to_come))
        for row, (name, default) in zip(table[: len(defaults)], defaults.items(), strict=True):
            self._traits[name] = row
            row[:] = default
            if state is not None and name in state.traits:
                row[:cells_now] = state.traits[name]
        compiled_terms = pins = None
        if terms:
            from ellicell.terms.compiling import Terms

            compiled_terms = Terms(
                terms, records, setup, replicate, list(defaults), table, self._fields
            )
        if pinned is not None:
            from ellicell.engine.pinning import Pins

            pins = Pins(self._traits[pinned])
        super().__init__(setup, replicate, state, threads, engine, compiled_terms, pins=pins)

    def state(self) -> Cells:
        """Return a copy of the cells as they stand, with their traits and the fields."""
        cells = super().state()
        traits = {name: row[: len(cells)].copy() for name, row in self._traits.items()}
        return replace(cells, traits=traits, fields=self._fields.values() if self._fields else {})
