"""How errors and warnings that the user can act on are reported."""

import importlib
import sys
import warnings
from types import ModuleType
from typing import Any

_INTERNAL_MODULES = (
    "ellicell.",
    "contextlib",
)  # a warning is never attributed to these


class EllicellError(ValueError):
    """Bad input or a run that cannot go on. The message names the cause and what to do."""


class EllicellWarning(UserWarning):
    """Input that can be used, but may not mean what the user thinks."""


def warn(message: str | Warning) -> None:
    """Issue a warning, attributed to the nearest calling line outside this package.

    Text becomes an EllicellWarning. A warning that was caught and is issued again keeps its class.
    """
    frame, level = sys._getframe(), 1
    while frame.f_back and str(frame.f_globals.get("__name__")).startswith(_INTERNAL_MODULES):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, EllicellWarning, stacklevel=level)


def describe(error: EllicellError | OSError | MemoryError) -> str:
    """Return the line that a command prints for a failure that is not a bug."""
    if isinstance(error, MemoryError):
        return "There is not enough memory. Use fewer cells or frames, or a smaller image."
    if isinstance(error, OSError):
        return f"{error.filename or 'Input or output'}: {error.strerror or error}."
    return str(error)


def print_note(message: str) -> None:
    """Print a message to standard error, with any control characters escaped."""
    if message:
        print("".join(c if c.isprintable() else repr(c)[1:-1] for c in message), file=sys.stderr)


def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    """Print a warning as one plain line. This replaces `warnings.showwarning` in commands."""
    print_note(f"Warning: {message}")


def optional(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or raise an error that says which extra to install.

    `purpose` is the start of that message, which goes on with "needs the extra".
    """
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0].replace("_", "-")
        raise EllicellError(
            f"{purpose} needs the extra '{extra}'. Install it with `pip install {package}`, "
            f"or with `pip install '.[{extra}]'` in a checkout."
        ) from None
