"""How the model is compiled, and where the machine code is kept.

numba's own cache overlooks an edit to a callee in another file, lets two kinds of processor
overwrite each other's entries, and needs a folder that it can write to. So the cache lives in
the user's cache folder, under a name made from the model's source and the processor.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba
from numba.core import config
from platformdirs import user_cache_dir

from ellicell.support.caches import is_writable, spare_folder
from ellicell.support.interrupts import keeping_ctrl_c

Function = TypeVar("Function", bound=Callable[..., Any])

# No fastmath: it would let the processor decide the rounding. `_nrt=False` drops reference
# counting from the inner loops; in return, compiled code cannot allocate.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_SETTINGS: Any = config
_PACKAGE = Path(__file__).parents[1]

INTERPRETED = bool(_SETTINGS.DISABLE_JIT)  # everything runs as ordinary Python


def _doubles_at_once() -> int:
    """Return how many doubles the engine puts in a vector: 8 with AVX-512, and otherwise 4.

    No result depends on it.
    """
    features = _SETTINGS.CPU_FEATURES
    if features is None:
        with suppress(RuntimeError):  # LLVM cannot tell on every system
            features = llvm.get_host_cpu_features().flatten()
    return 8 if "+avx512f" in (features or "") else 4


WIDTH = _doubles_at_once()


def _cache_folder() -> str | None:
    """Return a writable cache folder for this source and processor, or None if there is none."""
    processor = llvm.get_host_cpu_name(), _SETTINGS.CPU_NAME, _SETTINGS.CPU_FEATURES
    digest = hashlib.sha256(repr((numba.__version__, processor)).encode())
    for name in "model", "engine", "terms":
        for path in sorted((_PACKAGE / name).glob("*.py")):
            digest.update(path.read_bytes())
    digest.update(Path(__file__).read_bytes())
    name = digest.hexdigest()[:16]
    if is_writable(folder := Path(_SETTINGS.CACHE_DIR or user_cache_dir("ellicell"), name)):
        return str(folder)
    if (spare := spare_folder()) and is_writable(spare / name):
        return str(spare / name)
    return None


_FOLDER = _cache_folder()


def inlined(function: Function) -> Function:
    """Compile a function that LLVM inlines into its callers. Only compiled code may call it."""
    return cast(
        Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    )


def _tolerate_cache_errors(dispatcher: Any) -> None:
    """Make a compiled function ignore a cache that cannot be read or written, and recompile.

    This uses numba's private names, and leaves the cache as it is if they are gone.
    """
    cache: Any = getattr(dispatcher, "_cache", None)
    if not all(hasattr(cache, name) for name in ("_load_overload", "save_overload", "flush")):
        return
    # `load_overload` first loads numba's whole compiler, which takes longer than a default run.
    load, save = cache._load_overload, cache.save_overload

    def load_or_none(*arguments: Any) -> Any:
        try:
            return load(*arguments)
        except Exception:  # unpickling a truncated file raises many kinds
            with suppress(OSError):
                cache.flush()
            return None

    def save_if_possible(*arguments: Any) -> None:
        with suppress(Exception):
            save(*arguments)

    cache.load_overload, cache.save_overload = load_or_none, save_if_possible


def compiled_separately(function: Function) -> Function:
    """Compile a function that only compiled code calls, without forcing it inline.

    As a function of its own, it does not compete with its caller for registers.
    """
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined_by_numba(function: Function) -> Function:
    """Have numba inline a function into its callers before compiling them.

    Unlike with `inlined`, it is never compiled by itself, which would compile all that it calls
    again.
    """
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def load_runtime() -> None:
    """Provide the symbols that cached code needs if it allocates or hashes, as a term may."""
    import numba.cpython.hashing  # noqa: F401
    from numba.core.registry import cpu_target
    from numba.core.runtime import rtsys

    rtsys.initialize(cpu_target.target_context)


def cached(function: Function, **options: Any) -> Function:
    """Compile a function with numba's `options`, and keep its machine code in our cache folder.

    Code that needs numba's runtime must call `load_runtime` first.
    """
    usual, _SETTINGS.CACHE_DIR = _SETTINGS.CACHE_DIR, _FOLDER
    try:
        dispatcher = numba.njit(cache=bool(_FOLDER), **options)(function)
    finally:
        _SETTINGS.CACHE_DIR = usual
    _tolerate_cache_errors(dispatcher)
    if not INTERPRETED:
        dispatcher.compile = keeping_ctrl_c()(dispatcher.compile)
    return cast(Function, dispatcher)


def compiled(function: Function) -> Function:
    """Compile a function that Python may call, from several threads at once."""
    return cached(function, nogil=True, **_OPTIONS)


def direct(function: Function) -> Function:
    """Wrap a compiled function to skip numba's check of the argument types, which is slow.

    Every call must then pass the same types as the first.
    """
    entry = None

    def call(*arguments: Any) -> Any:
        nonlocal entry
        if entry is None:
            entry = cast(Any, function).compile(tuple(map(numba.typeof, arguments)))
        return entry(*arguments)

    return function if INTERPRETED else cast(Function, call)
