"""Decorators that mark kernels, and the rule for whether a call runs compiled or as plain Python.

Loading numba takes most of a second and compiling takes many, while a small design is analysed long before.
So, as in a tiered JIT compiler, each kernel counts its own work, separately for each set of argument types:

1. A kernel that has been compiled runs compiled.
2. A call that may take long is compiled first.
3. A *light* call, which is sure to be short, is interpreted until the kernel has done HOT_WORK in that way.
   After that it is compiled, unless it would have to wait for another thread, or numba does not work.
"""

import contextlib
import enum
import functools
import sys
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from kirigui.model.errors import InputError
from kirigui.rigidity.jit.memory import interpreter_view
from kirigui.rigidity.jit.subroutines import AnyFunction, Function

# A call's work is the length of its longest array. Interpreted, a unit takes from 1 to 200 µs.
MAX_LIGHT_WORK = 2048  # the sites of about 23 × 23 tiles
HOT_WORK = 50_000  # for the slower kernels, this takes about as long as compiling them would
MAX_CAUSE_LENGTH = 120  # characters of numba's own error message that the user is shown


class Mode(enum.Enum):
    """Whether the numeric kernels run as plain Python, compiled by numba, or TIERED.

    TIERED, the default, interprets short calls until a kernel has been used enough to be worth compiling.
    Tests force the others.
    """

    TIERED = enum.auto()
    INTERPRETED = enum.auto()
    COMPILED = enum.auto()


@dataclass
class _Variant:
    """The state of one numba kernel for one set of argument types.

    It holds the work done as plain Python so far, and the compiled code or the reason why compiling failed.
    """

    interpreted_work: int = 0
    machine_code: AnyFunction | None = None
    why_not_compiled: str | None = None  # the message of a compilation that failed


_mode = Mode.TIERED
_variants: defaultdict[tuple["Kernel", object], _Variant] = defaultdict(_Variant)
_compiler_lock = threading.Lock()
_threads_compiling_ahead: set[threading.Thread] = set()
_compiling = threading.Event()


class Kernel:
    """Wraps a function of arrays so that each call runs either as plain Python or compiled by numba.

    `light_work` takes a call's arguments. It returns the rough cost of interpreting the call, in array
    elements, or None if the call may be long and must be compiled. Compiled code releases the GIL.
    """

    def __init__(self, function: AnyFunction, light_work: Callable[..., int | None]) -> None:
        functools.update_wrapper(self, function)
        self.function = function
        self._light_work = light_work

    def __call__(self, *arguments: Any) -> Any:
        return self.select_code(arguments)(*arguments)

    def select_code(self, arguments: tuple[Any, ...]) -> AnyFunction:
        """Return the function that is to carry out a call with these arguments, compiling it if need be.

        Raises InputError if the call needs numba, and numba cannot be imported or cannot compile.
        """
        if _mode is Mode.INTERPRETED:
            return self._interpret
        variant = _variants[self, _type_key(arguments)]
        if variant.machine_code:
            return variant.machine_code
        must_compile = _mode is Mode.COMPILED or threading.current_thread() in _threads_compiling_ahead
        work = None if must_compile else self._light_work(*arguments)
        if work is None:
            with _compiler_lock:
                return self._compile(variant, arguments)
        is_hot = variant.interpreted_work >= HOT_WORK
        if is_hot and not _threads_compiling_ahead and _compiler_lock.acquire(blocking=False):
            try:
                with contextlib.suppress(InputError):
                    return self._compile(variant, arguments)
            finally:
                _compiler_lock.release()
        variant.interpreted_work += work
        return self._interpret

    def _interpret(self, *arguments: Any) -> Any:
        """Run the kernel as plain Python, and return its result."""
        return self.function(*interpreter_view(arguments))

    def _compile(self, variant: _Variant, arguments: tuple[Any, ...]) -> AnyFunction:
        """Compile the function for the types of `arguments`, store the code in `variant`, and return it.

        A failure raises InputError, and is recorded in `variant` so that it is not tried again.
        """
        if variant.why_not_compiled:
            raise InputError(variant.why_not_compiled)
        problem = "cannot be imported"
        try:
            from kirigui.rigidity.jit import compiler

            problem = "failed to compile"
            if compiler.is_disabled():
                variant.machine_code = self._interpret
            else:
                variant.machine_code = compiler.compile_kernel(self.function, arguments, _compiling.set)
        except MemoryError:
            raise
        except Exception as error:  # a broken installation can raise nearly anything
            variant.why_not_compiled = _describe_failure(problem, error)
            raise InputError(variant.why_not_compiled) from error
        finally:
            _compiling.clear()
        return variant.machine_code


def kernel(function: Function) -> Function:
    """Decorate a function of arrays so that numba compiles it at its first call.

    Use this where a call can be long even on a small sheet.
    """
    return cast(Function, Kernel(function, lambda *_: None))


def light_kernel(function: Function) -> Function:
    """Decorate a function that makes about one pass over its arrays, to be compiled by numba if needed.

    It runs as plain Python until it gets a long array, or has been called often.
    """

    def light_work(*arguments: Any) -> int | None:
        """Return the length of a call's longest array, or None if that is too long to run as plain Python."""
        length = _longest_array_length(arguments)
        return length if length <= MAX_LIGHT_WORK else None

    return cast(Function, Kernel(function, light_work))


def light_kernel_if(is_light: Callable[..., bool]) -> Callable[[Function], Function]:
    """Return a decorator for a function of arrays that numba compiles only if needed.

    It runs as plain Python while `is_light(*arguments)` is true, until it has been called often.
    """

    def mark(function: Function) -> Function:
        """Wrap the function so that the calls that `is_light` accepts can run without being compiled."""
        return cast(Function, Kernel(function, lambda *each: MAX_LIGHT_WORK if is_light(*each) else None))

    return mark


def bind_arguments(kernel: Any, *state: Any) -> Callable[..., int]:
    """Return a numba `Kernel` with its first arguments fixed to `state`. The rest must be integers.

    This is like `functools.partial`, for use in a Python loop. A kernel examines its arguments at every call,
    which takes tens of microseconds, whereas the result has examined the fixed ones once and for all.
    """
    integers = [0] * (kernel.function.__code__.co_argcount - len(state))
    code = kernel.select_code((*state, *integers))
    return code.bind(*state) if hasattr(code, "bind") else functools.partial(code, *state)


@contextlib.contextmanager
def compiling_ahead() -> Iterator[None]:
    """Make numba compile every kernel that this thread calls in the `with` block, even for short calls.

    Meanwhile short calls on other threads run as plain Python, rather than wait for the compiler.
    """
    _threads_compiling_ahead.add(threading.current_thread())
    try:
        yield
    finally:
        _threads_compiling_ahead.discard(threading.current_thread())


def is_compiling() -> bool:
    """Return whether some thread is compiling a kernel. Loading one from the cache does not count."""
    return _compiling.is_set()


@contextlib.contextmanager
def execution_mode(mode: Mode) -> Iterator[None]:
    """Force all numba kernels, on every thread, to run in this mode within the `with` block.

    This is meant for tests, to compare interpreted and compiled code.
    """
    global _mode
    previous, _mode = _mode, mode
    try:
        yield
    finally:
        _mode = previous


def reset_tiers() -> None:
    """Forget which numba kernels are compiled and how much each has run, as in a new process.

    It is for tests.
    """
    _variants.clear()


def _type_key(value: Any) -> object:
    """Return a dictionary key that stands for numba's type of a value, without importing numba."""
    if isinstance(value, np.ndarray):
        flags = value.flags
        return value.dtype, value.ndim, flags.c_contiguous, flags.f_contiguous, flags.writeable
    if isinstance(value, tuple):
        return type(value), *map(_type_key, value)
    if isinstance(value, np.generic):
        return np.generic, value.dtype
    if isinstance(value, int) and value.bit_length() >= 64:
        return np.uint64
    return type(value)


def _longest_array_length(arguments: tuple[Any, ...]) -> int:
    """Return the length of the longest array among the arguments and the fields of tuple arguments, or 0.

    Arrays that are nested more deeply do not count, because they are preallocated and mostly empty.
    """
    fields = (field for each in arguments for field in (each if isinstance(each, tuple) else [each]))
    return max((len(field) for field in fields if isinstance(field, np.ndarray)), default=0)


def _describe_failure(problem: str, error: Exception) -> str:
    """Return one line that tells the user what is wrong with numba, and how to mend it.

    `problem` is a phrase such as "failed to compile", and `error` is the exception that was raised.
    """
    first_line = str(error).strip().partition("\n")[0][:MAX_CAUSE_LENGTH]
    return (
        f"sweeps and large sheets need numba, which {problem} ({type(error).__name__}: {first_line}); "
        f"run `{sys.executable} -m pip install --force-reinstall numba`, "
        "or install the version in kirigui's constraints.txt, and start again"
    )
