"""Elliptic cells that form vessel-like networks: the model of Hayashi et al. (arXiv:2201.03023).

The names in `__all__` are the public interface. The modules below them may change.
"""

import time
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ellicell.support.errors import EllicellError, EllicellWarning

if TYPE_CHECKING:
    from ellicell.api.measure_table import measure, network
    from ellicell.api.motion_table import motion
    from ellicell.api.run import Run, join, load, simulate
    from ellicell.api.sweep import sweep
    from ellicell.terms.exact import cos, sin, uniform
    from ellicell.terms.field import field
    from ellicell.terms.term import cell_term, pair_term

__version__ = "0.3.0"
__all__ = [
    "EllicellError",
    "EllicellWarning",
    "Run",
    "cell_term",
    "cos",
    "field",
    "join",
    "load",
    "measure",
    "motion",
    "network",
    "pair_term",
    "simulate",
    "sin",
    "sweep",
    "uniform",
]

_IMPORTED = time.time()
_HOMES = {
    **dict.fromkeys(("measure", "network"), "ellicell.api.measure_table"),
    "field": "ellicell.terms.field",
    "motion": "ellicell.api.motion_table",
    "sweep": "ellicell.api.sweep",
    **dict.fromkeys(("cell_term", "pair_term"), "ellicell.terms.term"),
    **dict.fromkeys(("cos", "sin", "uniform"), "ellicell.terms.exact"),
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the commands and the Snakefile start quickly."""
    if name in __all__:
        return getattr(import_module(_HOMES.get(name, "ellicell.api.run")), name)
    raise AttributeError(f"module 'ellicell' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
