"""Copying users' functions to another process."""

import sys
from collections.abc import Iterable
from contextlib import ExitStack
from typing import Any

import cloudpickle  # type: ignore[import-untyped]

from ellicell.support.user_files import is_library


def pickled(values: Iterable[Any]) -> list[bytes]:
    """Pickle each value, with the user's code as it is in memory.

    Pickle would otherwise store only the name of what the user's modules define, and the other
    process would read their files, which may have other code or constants by now.
    """
    registered = cloudpickle.list_registry_pickle_by_value()
    with ExitStack() as undo:
        for name, module in list(sys.modules.items()):
            if module and not is_library(name) and name == module.__name__ not in registered:
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
        return [cloudpickle.dumps(value) for value in values]
