"""Protocols: users' functions that return a run. See docs/studies.md."""

from collections.abc import Collection, Mapping
from typing import Any

from ellicell.formats.trajectory import Trajectory
from ellicell.study.grid import Point
from ellicell.support.checks import suggest_name
from ellicell.support.errors import EllicellError
from ellicell.support.user_function import UserFunction


def argument_names(protocol: UserFunction) -> list[str]:
    """Return the names by which a protocol can be given its arguments."""
    parameters = protocol.signature().parameters.values()
    return [p.name for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]


def with_every(protocol: UserFunction, arguments: Point, every: int | None) -> Point:
    """Return the arguments with `every` added, if it is set and the protocol takes it."""
    if every and "every" in argument_names(protocol):
        return {"every": every} | arguments
    return arguments


def check_arguments(protocol: UserFunction, names: Collection[str]) -> None:
    """Refuse a protocol that cannot be called with these keywords and `replicate`."""
    signature, known = protocol.signature(), argument_names(protocol)
    if not any(each.kind is each.VAR_KEYWORD for each in signature.parameters.values()):
        if "replicate" not in known:
            raise protocol.failure("must take the argument replicate, and pass it to `simulate`")
        if unknown := [name for name in names if name not in known]:
            hint = suggest_name(unknown[0], known)
            raise protocol.failure(f"takes no argument {unknown[0]}. {hint} Nothing was run")
    try:
        signature.bind(**dict.fromkeys(["replicate", *names]))
    except TypeError as error:
        raise protocol.failure(f"cannot be called: {error}. Sweep it, or give it a value") from None


def run_protocol(
    protocol: UserFunction, replicate: int, arguments: Mapping[str, Any]
) -> Trajectory:
    """Call a protocol, and return its run."""
    from ellicell.api.run import Run  # which is slow to import

    run = protocol(**{**arguments, "replicate": replicate})
    if not isinstance(run, Run):
        raise protocol.failure(
            f"returned a {type(run).__name__}, but must return a run, as `simulate` and `join` do"
        )
    return run._trajectory


def reported_steps(saved: list[int], every: int | None) -> list[int]:
    """Return the steps of a protocol's run that get a row, and refuse any that was not `saved`.

    That is the last step and, if `every` is given, the steps at that interval from the first.
    """
    if not every:
        return saved[-1:]
    first = saved[0] if len(saved) > 1 else 0  # a run without `every` has only its last step
    wanted = [*range(first, saved[-1], every), saved[-1]]
    if missing := sorted(set(wanted) - set(saved)):
        raise EllicellError(
            f"every is {every}, but the protocol's run did not save step {missing[0]}. Give each "
            f"`simulate` in it every={every}, let each part but the last be a multiple of that "
            "long, and `join` the parts."
        )
    return wanted
