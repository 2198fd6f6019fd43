"""Compiles kernels with numba, or loads them from the cache. It is imported only once that is needed.

Nothing here is safe for two threads at once, so `entry_points.py` calls it under a lock.
"""

import contextlib
import functools
import inspect
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import binding
from numba.core import event
from numba.extending import overload

from kirigui.rigidity.jit import cache
from kirigui.rigidity.jit.intrinsics import element_pointer
from kirigui.rigidity.jit.subroutines import AnyFunction, list_implementations

KERNEL_OPTIONS = {"nogil": True, "error_model": "numpy"}
# Inlining spares copying an engine's named tuple at each call, and `_borrowed` relies on it.
SUBROUTINE_OPTIONS = {"forceinline": True, "error_model": "numpy"}
# These variables change the machine code that numba makes.
CODE_VARIABLES = (
    "NUMBA_BOUNDSCHECK",
    "NUMBA_CPU_FEATURES",
    "NUMBA_CPU_NAME",
    "NUMBA_ENABLE_AVX",
    "NUMBA_OPT",
)
OTHER_INTEGERS = {numba.int8, numba.int16, numba.int32, numba.uint8, numba.uint16, numba.uint32, numba.uint64}

_compiled_kernels: dict[tuple[AnyFunction, tuple[Any, ...]], AnyFunction] = {}  # by function and signature


class _CompileListener(event.Listener):  # type: ignore[misc]
    """A numba event listener that calls a function whenever numba starts to compile something."""

    def __init__(self, on_compile: Callable[[], None]) -> None:
        self._on_compile = on_compile

    def on_start(self, _event: object) -> None:
        self._on_compile()

    def on_end(self, _event: object) -> None:
        pass


def is_disabled() -> bool:
    """Return whether NUMBA_DISABLE_JIT asks for all code to be interpreted, as for debugging."""
    return bool(numba.config.DISABLE_JIT)


def compile_kernel(
    function: AnyFunction, arguments: tuple[Any, ...], on_compile: Callable[[], None]
) -> AnyFunction:
    """Return a kernel as machine code for arguments of the same types as these.

    The code comes from the cache if possible. Otherwise `on_compile` is called, and the code is compiled and
    saved. Trouble with the cache costs only time.
    """
    signature = tuple(map(numba.typeof, arguments))
    if (function, signature) not in _compiled_kernels:
        for subroutine, implementation in list_implementations():
            _register_subroutine(subroutine, implementation)
        with event.install_listener("numba:compile", _CompileListener(on_compile)):
            _compiled_kernels[function, signature] = _load_or_compile(function, arguments, signature)
    return _compiled_kernels[function, signature]


def _load_or_compile(function: AnyFunction, arguments: tuple[Any, ...], signature: tuple[Any, ...]) -> Any:
    """Return numba's dispatcher for one signature of a kernel, doing without the cache if that fails."""
    entry = cache.entry_folder(function, f"{describe_platform()} {signature}")
    # Numba names its symbols after the function, and those of separate processes must not clash.
    wrapper = _generate_wrapper(function, arguments, f"{function.__name__}_{entry.name if entry else ''}")
    if entry:
        with contextlib.suppress(Exception), cache.working_copy(entry) as folder:
            return _compile_with_cache(wrapper, signature, folder)
    return numba.njit([signature], **KERNEL_OPTIONS)(wrapper)


def _compile_with_cache(function: AnyFunction, signature: tuple[Any, ...], folder: Path) -> Any:
    """Compile or load a function with `folder` as NUMBA_CACHE_DIR, and then restore the user's setting."""
    previous = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        return numba.njit([signature], cache=True, **KERNEL_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = previous


def describe_platform() -> str:
    """Return the versions, processor and settings that machine code depends on.

    They are part of the cache's key, because different machines may share a home folder.
    """
    versions = [sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__]
    processor = [binding.get_process_triple(), binding.get_host_cpu_name()]
    with contextlib.suppress(RuntimeError):  # LLVM cannot list the features of every processor
        processor.append(binding.get_host_cpu_features().flatten())
    return repr((versions, processor, [os.environ.get(name) for name in CODE_VARIABLES]))


@functools.cache
def _register_subroutine(subroutine: Any, implementation: AnyFunction) -> None:
    """Tell numba, just once, to compile calls of a subroutine from one of its implementations."""
    parameters = inspect.signature(implementation).parameters
    # Arguments come from fields of many types, and arithmetic on unsigned ones would give other results.
    widened = {name: numba.int64 for name, each in parameters.items() if each.annotation in (int, "int")}

    def choose_implementation(*argument_types: Any) -> AnyFunction | None:
        first_class = getattr(argument_types[0], "instance_class", object)
        if subroutine is not implementation and subroutine.dispatch(first_class) is not implementation:
            return None
        for name, given in zip(parameters, argument_types, strict=False):
            if given in OTHER_INTEGERS and name not in widened:
                raise TypeError(f"{implementation.__name__} must annotate {name} as int, as it gets {given}")
        return implementation

    options = {**SUBROUTINE_OPTIONS, "locals": widened}
    overload(subroutine, jit_options=options, strict=False)(choose_implementation)


def _generate_wrapper(function: AnyFunction, arguments: tuple[Any, ...], name: str) -> Any:
    """Return a function with this name that calls a kernel on `_borrowed` views of arguments like these.

    Its source is generated, because numba cannot loop over the fields of a named tuple to build another.
    """
    namespace = {
        "__name__": __name__,
        "carray": numba.carray,
        "element_pointer": element_pointer,
        "kernel": numba.njit(inline="always")(function),
    }
    parameters = [f"argument_{index}" for index in range(len(arguments))]
    views = [_borrowed(value, each, namespace) for value, each in zip(arguments, parameters, strict=True)]
    source = f"def {name}({', '.join(parameters)}): return kernel({', '.join(views)})"
    exec(compile(source, __file__, "exec"), namespace)  # numba caches only functions that name a real file
    return namespace[name]


def _borrowed(value: Any, expression: str, namespace: dict[str, Any]) -> str:
    """Return source code that rebuilds a value from views of its arrays that are not reference counted.

    `expression` is source code for the value. The classes that the result names are added to `namespace`.
    Counting references would make a run with links half as slow again, and would leak the arrays whenever a
    kernel raises. The views are safe, since the caller holds the arrays and kernels return none.
    """
    if isinstance(value, np.ndarray) and value.flags.c_contiguous:
        return f"carray(element_pointer({expression}, {expression}.ctypes.data), {expression}.shape)"
    if not isinstance(value, tuple):
        return expression
    fields = "".join(
        _borrowed(field, f"{expression}[{index}]", namespace) + ", " for index, field in enumerate(value)
    )
    if type(value) is tuple:
        return f"({fields})"
    class_name = f"class_{len(namespace)}"
    namespace[class_name] = type(value)
    return f"{class_name}({fields})"
