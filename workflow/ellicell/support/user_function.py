"""A function that a user hands us: a measure, a protocol or a figure."""

import inspect
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ellicell.support.checks import suggest_name
from ellicell.support.errors import EllicellError
from ellicell.support.user_files import PrivateImports, cause_of, last_line, read_source, run_source

# For messages: a name that each kind of function might have, and its argument.
_EXAMPLES = {
    "measure": ("height", "run"),
    "protocol": ("wound", "replicate"),
    "figure": ("mine", "rows"),
}


class Files(dict[str, tuple[dict[str, Any], PrivateImports]]):
    """The files that have been run, by name: what each defines, and its imports."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Files, ()  # another process runs them for itself


@dataclass(frozen=True)
class UserFunction:
    """A user's function. A call turns any failure into an EllicellError with the user's line."""

    kind: str  # measure, protocol or figure
    name: str
    function: Callable[..., Any]
    # The rest is set only for a function that was given as the `text` file.py:function.
    text: str = ""
    files: Files | None = None
    imports: PrivateImports | None = None  # the user's modules that its file imports

    def __reduce__(self) -> tuple[Any, ...]:
        return user_function, (self.text or self.function, self.kind, self.files)

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        try:
            with self.imports or nullcontext():
                return self.function(*arguments, **keywords)
        except (Exception, SystemExit) as error:
            raise self.failure(f"raised {cause_of(error):.300}", error) from None

    def failure(self, what: str, error: BaseException | None = None) -> EllicellError:
        """Return an error with the function's file, line and name, followed by the text `what`.

        The line is the one at which `error` was raised, or else the function's first.
        """
        inner = inspect.unwrap(getattr(self.function, "func", self.function))  # as a partial has it
        place = ""
        if code := getattr(inner, "__code__", None) or getattr(inner.__call__, "__code__", None):
            line = error and last_line(error, code.co_filename)
            place = f"{code.co_filename}, line {line or code.co_firstlineno}: "
        end = "" if what.endswith("?") else "."
        return EllicellError(f"{place}the {self.kind} {self.name} {what}{end}")

    def signature(self) -> inspect.Signature:
        try:
            return inspect.signature(self.function)
        except ValueError:  # compiled code may not tell its arguments
            return inspect.signature(lambda *arguments, **keywords: None)

    def check_one_argument(self, meaning: str) -> None:
        """Refuse a function that cannot be called with one argument, which `meaning` describes."""
        try:
            self.signature().bind(meaning)
        except TypeError:
            raise self.failure(f"must take one argument, {meaning}") from None


def is_in_a_file(name: str) -> bool:
    """Is this text meant as `file.py:function`?"""
    return ":" in name or name.endswith(".py")


def _from_file(text: str, kind: str, files: Files) -> UserFunction:
    """Load the function that `text` names as `file.py:function`.

    The file is run, and entered in `files`, unless it is there already. `kind` is measure, protocol
    or figure.
    """
    path, _, name = text.strip().rpartition(":")
    example, argument = _EXAMPLES[kind]
    if not path or not name.isidentifier():
        raise EllicellError(
            f"The {kind} {text} must be a file and a function, as in my.py:{example}."
        )
    if path not in files:
        imports = PrivateImports(Path(path).resolve().parent)
        files[path] = run_source(read_source(path, f"{kind}s"), path, imports), imports
    namespace, imports = files[path]
    if not callable(namespace.get(name)):
        known = [key for key, value in namespace.items() if inspect.isfunction(value)]
        hint = (
            suggest_name(name, known) if known else f"Write one, as in `def {name}({argument}):`."
        )
        raise EllicellError(f"{path} has no function {name}. {hint}")
    return UserFunction(kind, name, namespace[name], text, files, imports)


def user_function(given: Any, kind: str, files: Files | None = None) -> UserFunction:
    """Return a UserFunction for a Python function, or for the text `file.py:function`.

    Calls that share `files` run each file only once.
    """
    if isinstance(given, str):
        return _from_file(given, kind, Files() if files is None else files)
    if not callable(given):
        raise EllicellError(
            f"The {kind} is {given!r:.80}, but must be a function, or its file and name, as in "
            f'"my.py:{_EXAMPLES[kind][0]}".'
        )
    name = getattr(getattr(given, "func", given), "__name__", type(given).__name__)
    return UserFunction(kind, name, given)
