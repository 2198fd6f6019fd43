"""How kernels are compiled, and where the machine code is kept."""

import contextlib
import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core.caching import FunctionCache
from numba.extending import overload
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Records: TypeAlias = NDArray[Any]

CACHE_LINE = 64

# Without its runtime numba counts no references, which would otherwise dominate small functions.
OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
INNER_OPTIONS = {**OPTIONS, "no_cpython_wrapper": True}


@functools.cache
def cache_folder() -> Path | None:
    """A writable folder named after all kernel sources: numba itself watches only one file."""
    paths = sorted(Path(__file__).parent.glob("*.py"))
    sources = b"".join(path.read_bytes() for path in paths)
    digest = hashlib.sha256(sources + numba.__version__.encode()).hexdigest()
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


def kernel(function: Function) -> Function:
    """Compile an entry point, callable from Python and cached on disk."""
    dispatcher = numba.njit(**OPTIONS)(function)
    folder = cache_folder()
    if folder and not numba.config.DISABLE_JIT:
        theirs = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder)
        try:
            dispatcher._cache = ForgivingCache(function)
        finally:
            numba.config.CACHE_DIR = theirs
    return cast(Function, dispatcher)


def inner(function: Function) -> Function:
    """Compile a step that only kernels call. Inlining spares copying the state tuple."""
    dispatcher = numba.njit(**INNER_OPTIONS, forceinline=True)(function)
    template_for = dispatcher.get_call_template

    def widened(arguments: Any, keywords: Any) -> Any:
        """Otherwise each integer width, and each literal, would compile a copy of its own."""
        wide = (numba.int64 if isinstance(kind, numba.types.Integer) else kind for kind in arguments)
        return template_for(tuple(wide), keywords)

    dispatcher.get_call_template = widened
    return cast(Function, dispatcher)


def bound(compiled: Any, *state: Any) -> Callable[[int], int]:
    """A kernel of some state and one integer, quick to call: numba would look up the types each time."""
    if numba.config.DISABLE_JIT:
        return functools.partial(compiled, *state)
    types = (*map(numba.typeof, state), numba.int64)
    return functools.partial(compiled.compile(types), *state)


def by_state(implementations: dict[type, Any], otherwise: Any = None) -> Callable[..., Any]:
    """One function for several engines, chosen at compile time by its first argument's class."""

    def dispatch(state: Any, *arguments: Any) -> Any:
        return implementations.get(type(state), otherwise)(state, *arguments)

    def choose(state: Any, *arguments: Any) -> Any:
        chosen = implementations.get(state.instance_class, otherwise)
        return lambda state, *arguments: chosen(state, *arguments)

    overload(dispatch, jit_options={"_nrt": False, "forceinline": True}, strict=False)(choose)
    return dispatch


def counters(*names: str) -> Any:
    """Named integers that kernels can change in place, as they cannot change a tuple's fields."""
    fields = [(name, np.int64) for name in names]
    table = np.zeros(1, fields).view(np.recarray)
    return table[0]


def record_type(*fields: tuple[Any, ...]) -> np.dtype[Any]:
    return np.dtype(list(fields), align=True)


def records(count: int, kind: np.dtype[Any]) -> Records:
    """Not initialised, and starting on a cache line, so that a record of 64 bytes takes just one."""
    size = count * kind.itemsize
    memory = np.empty(size + CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % CACHE_LINE
    return memory[start : start + size].view(kind)
