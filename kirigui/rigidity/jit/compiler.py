"""Compiles kernels with numba, and keeps their machine code. Imported only once one is needed."""

import contextlib
import functools
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from kirigui.rigidity.jit import cache, inlining, subroutines

OPTIONS = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


@functools.cache
def cache_folder() -> Path | None:
    """Named after the processor too, as unlike machines may share a home folder."""
    processor = cpu_target.target_context.codegen().magic_tuple()
    platform = repr((numba.__version__, sys.implementation.cache_tag, processor))
    shared = cache.folder()
    return shared / cache.digest(platform.encode()) if shared else None


class ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A damaged or unwritable cache costs a compilation, never the program."""

    def load_overload(self, signature: object, context: object) -> Any:
        try:
            loaded = super().load_overload(signature, context)
        except Exception:  # damaged pickles raise nearly anything
            with contextlib.suppress(OSError):
                self.flush()
            return None
        # Two processes that save at the same moment can give different signatures one file name.
        if loaded is not None and loaded.signature.args != signature:
            return None
        return loaded

    def save_overload(self, signature: object, compiled: object) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(signature, compiled)


class CompileWatch(event.Listener):  # type: ignore[misc]
    """Keeps `steps.COMPILING`. Compilations nest, but take turns under numba's lock."""

    _depth = 0

    def on_start(self, _: object) -> None:
        self._depth += 1
        subroutines.COMPILING.set()

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if not self._depth:
            subroutines.COMPILING.clear()


event.register("numba:compile", CompileWatch())
_entry_points: dict[Callable[..., Any], Any] = {}


def entry_point(function: Callable[..., Any]) -> Any:
    """The function as numba's dispatcher, which compiles it, or loads it, for each kind of arguments."""
    with global_compiler_lock:
        if function not in _entry_points:
            inlining.introduce_steps()
            _entry_points[function] = _cached(function)
        return _entry_points[function]


def bound(function: Callable[..., Any], *state: Any) -> Callable[[int], int]:
    types = (*map(numba.typeof, state), numba.int64)
    return functools.partial(entry_point(function).compile(types), *state)


def _cached(function: Callable[..., Any]) -> Any:
    dispatcher = numba.njit(**OPTIONS)(function)
    folder = cache_folder()
    if folder and not numba.config.DISABLE_JIT:
        theirs = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder)
        try:
            dispatcher._cache = ForgivingCache(function)
        finally:
            numba.config.CACHE_DIR = theirs
    return dispatcher
