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
from typing import Any, cast

import llvmlite
import numba
import numpy as np
from llvmlite import binding
from numba.core import event
from numba.extending import overload

from kirigui.rigidity.jit import cache
from kirigui.rigidity.jit.subroutines import AnyFunction, list_implementations
from kirigui.rigidity.jit.wrappers import flatten, generate_wrapper

KERNEL_OPTIONS = {"nogil": True, "error_model": "numpy"}
# Inlining spares copying an engine's named tuple at each call, and lets numba see that the
# arrays from `wrappers.py` need no reference counting.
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


class CompiledKernel:
    """The machine code of a kernel for one set of argument types. It does not check that a call has those."""

    def __init__(self, dispatcher: AnyFunction) -> None:
        self._dispatcher = dispatcher

    def __call__(self, *arguments: Any) -> Any:
        return self._dispatcher(*flatten(arguments))

    def bind(self, *state: Any) -> AnyFunction:
        """Return the compiled function with its first arguments fixed to `state`.

        The rest must be scalars. The fixed arrays are converted to addresses just once, and the result keeps
        them alive.
        """
        call: Any = functools.partial(self._dispatcher, *flatten(state))
        call.state = state  # the arrays must outlive their addresses
        return cast(AnyFunction, call)


_compiled_kernels: dict[tuple[AnyFunction, str], CompiledKernel] = {}  # by function and argument types


class _CompileListener(event.Listener):  # type: ignore[misc]
    """A numba event listener that calls a function whenever numba starts to compile something."""

    def __init__(self, on_compile: Callable[[], None]) -> None:
        self._on_compile = on_compile

    def on_start(self, _event: object) -> None:
        """Call the listener's function, since numba has started to compile something."""
        self._on_compile()

    def on_end(self, _event: object) -> None:
        """Do nothing when a compilation ends. Numba requires this method."""


def is_disabled() -> bool:
    """Return whether NUMBA_DISABLE_JIT asks for all code to be interpreted, as for debugging."""
    return bool(numba.config.DISABLE_JIT)


def compile_kernel(
    function: AnyFunction, arguments: tuple[Any, ...], on_compile: Callable[[], None]
) -> CompiledKernel:
    """Return a kernel as machine code for arguments of the same types as these.

    The code comes from the cache if possible. Otherwise `on_compile` is called, and the code is compiled and
    saved. Trouble with the cache costs only time.
    """
    argument_types = str(numba.typeof(arguments))
    if (function, argument_types) not in _compiled_kernels:
        for subroutine, implementation in list_implementations():
            _register_subroutine(subroutine, implementation)
        with event.install_listener("numba:compile", _CompileListener(on_compile)):
            dispatcher = _load_or_compile(function, arguments, argument_types)
        _compiled_kernels[function, argument_types] = CompiledKernel(dispatcher)
    return _compiled_kernels[function, argument_types]


def _load_or_compile(function: AnyFunction, arguments: tuple[Any, ...], argument_types: str) -> Any:
    """Return a numba dispatcher that runs `function` on flattened arguments of the same types as these.

    `argument_types` names those types, for the key of the disk cache. If the cache fails, the code is
    compiled without it.
    """
    entry = cache.entry_folder(function, f"{describe_platform()} {argument_types}")
    # Numba names its symbols after the function, and those of separate processes must not clash.
    wrapper = generate_wrapper(function, arguments, f"{function.__name__}_{entry.name if entry else ''}")
    signature = tuple(map(numba.typeof, flatten(arguments)))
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
    """Tell numba, just once, to compile calls of the function `subroutine` from `implementation`.

    That is the function itself, or one of its `singledispatch` overloads. Parameters that are annotated `int`
    become int64.
    """
    parameters = inspect.signature(implementation).parameters
    # Arguments come from fields of many types, and arithmetic on unsigned ones would give other results.
    widened = {name: numba.int64 for name, each in parameters.items() if each.annotation in (int, "int")}

    def choose_implementation(*argument_types: Any) -> object:
        """Return the implementation if it is the one for these numba types, and otherwise None."""
        first_class = getattr(argument_types[0], "instance_class", object)
        if subroutine is not implementation and subroutine.dispatch(first_class) is not implementation:
            return None
        for name, given in zip(parameters, argument_types, strict=False):
            if given in OTHER_INTEGERS and name not in widened:
                raise TypeError(f"{implementation.__name__} must annotate {name} as int, as it gets {given}")
        return implementation

    options = {**SUBROUTINE_OPTIONS, "locals": widened}
    overload(subroutine, jit_options=options, strict=False)(choose_implementation)
