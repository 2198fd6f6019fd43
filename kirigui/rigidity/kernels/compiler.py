"""Compiles kernels with numba, and keeps their machine code. Imported only once one is needed."""

import contextlib
import functools
import hashlib
import os
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.registry import cpu_target
from numba.extending import overload

from kirigui.rigidity.kernels import intrinsics, steps

# Without its runtime numba counts no references, which would otherwise dominate small functions.
OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
INNER_OPTIONS = {**OPTIONS, "no_cpython_wrapper": True, "forceinline": True}

_setting_up = threading.Lock()


@functools.cache
def cache_folder() -> Path | None:
    """A writable folder named after all kernel sources, since numba itself watches only one file.

    The processor is in the name too, as unlike machines may share a home folder.
    """
    paths = sorted(Path(__file__).parent.glob("*.py"))
    sources = b"".join(path.read_bytes() for path in paths)
    processor = cpu_target.target_context.codegen().magic_tuple()
    platform = repr((numba.__version__, sys.implementation.cache_tag, processor))
    digest = hashlib.sha256(sources + platform.encode()).hexdigest()
    root = os.environ.get("KIRIGUI_CACHE") or platformdirs.user_cache_dir("kirigui")
    folder = Path(root, f"kernels-{digest[:16]}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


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


_entry_points: dict[Callable[..., Any], Any] = {}


def entry_point(function: Callable[..., Any]) -> Any:
    """The function as numba's dispatcher, which compiles it, or loads it, for each kind of arguments."""
    with _setting_up:
        if function not in _entry_points:
            _introduce_steps()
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


def _introduce_steps() -> None:
    """Tell numba what to compile where a kernel calls one of the plain functions."""
    cpu_target.typing_context.refresh()
    while steps.INNER:
        function = steps.INNER.pop()
        _compile_as(function, _inlined(function))
    while steps.PRIMITIVES:
        function = steps.PRIMITIVES.pop()
        _compile_as(function, getattr(intrinsics, function.__name__))
    while steps.CHOICES:
        _overload_by_state(*steps.CHOICES.pop())


def _inlined(function: Callable[..., Any]) -> Any:
    """Inlining spares copying the state tuple."""
    dispatcher = numba.njit(**INNER_OPTIONS)(function)
    template_for = dispatcher.get_call_template

    def widened(arguments: Any, keywords: Any) -> Any:
        """Otherwise each integer width, and each literal, would compile a copy of its own."""
        wide = (numba.int64 if isinstance(kind, numba.types.Integer) else kind for kind in arguments)
        return template_for(tuple(wide), keywords)

    dispatcher.get_call_template = widened
    return dispatcher


def _compile_as(function: Any, compiled: Any) -> None:
    function.compiled = compiled  # its type holds it only weakly
    function._numba_type_ = cpu_target.typing_context.resolve_value_type(compiled)


def _overload_by_state(dispatch: Callable[..., Any], choice: Callable[[type], Any]) -> None:
    def choose(state: Any, *arguments: Any) -> Any:
        chosen = choice(state.instance_class)
        return lambda state, *arguments: chosen(state, *arguments)

    overload(dispatch, jit_options={"_nrt": False, "forceinline": True}, strict=False)(choose)
