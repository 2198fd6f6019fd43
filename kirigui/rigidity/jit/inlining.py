"""Tells numba how to compile a kernel's steps: into the kernel alone, and only as part of it.

Left to itself, numba would optimise each step and make machine code of it, and again in each of its
callers, which was half of all the time that compiling took.
"""

import functools
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import compiler, typing
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from kirigui.rigidity.jit import intrinsics, subroutines
from kirigui.rigidity.jit.references import by_reference

# Without its runtime numba counts no references, which would otherwise dominate small functions.
FLAGS = {
    "nrt": False,
    "error_model": "numpy",
    "forceinline": True,  # which spares copying the state tuple
    "no_compile": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
IDLE_PASSES = {"inline_closure_likes", "inline_overloads", "nopython_rewrites"}


class StepLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Code that is only ever linked into other code. If numba renames these hooks, just time is lost."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class StepCompiler(compiler.CompilerBase):  # type: ignore[misc]
    """Numba's passes, less those for closures and array expressions, which no step has."""

    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [(kind, title) for kind, title in pipeline.passes if kind.name() not in IDLE_PASSES]
        pipeline.finalize()
        return [pipeline]


def introduce_steps() -> None:
    """Those of the modules that were imported since the last call."""
    while subroutines.STEPS:
        _introduce(*subroutines.STEPS.pop())
    cpu_target.typing_context.refresh()
    while subroutines.PRIMITIVES:
        primitive: Any = subroutines.PRIMITIVES.pop()
        compiled = getattr(intrinsics, primitive.__name__)
        primitive._numba_type_ = cpu_target.typing_context.resolve_value_type(compiled)


def _introduce(step: Callable[..., Any], source_for: subroutines.Choice) -> None:
    def compiled(kinds: tuple[Any, ...]) -> Any:
        first = getattr(kinds[0], "instance_class", None)
        return _compiled(source_for(first), tuple(map(_widened, kinds)))

    class Template(AbstractTemplate):  # type: ignore[misc]
        """Gives a call's signature."""

        key = staticmethod(step)

        def generic(self, kinds: tuple[Any, ...], _keywords: Any) -> Any:
            signature = compiled(kinds).signature
            return typing.signature(signature.return_type, *signature.args)

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = compiled(signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, signature, values)

    infer_global(step, types.Function(Template))
    lower_builtin(step, types.VarArg(types.Any))(call)


def _widened(kind: Any) -> Any:
    """Otherwise each integer width, and each literal, would compile a copy of its own."""
    return types.int64 if isinstance(kind, types.Integer) else by_reference(types.unliteral(kind))


@functools.cache
def _compiled(function: Callable[..., Any], kinds: tuple[Any, ...]) -> Any:
    flags = compiler.Flags()
    for name, value in FLAGS.items():
        setattr(flags, name, value)
    target = cpu_target.target_context
    library = StepLibrary(target.codegen(), function.__qualname__)
    return compiler.compile_extra(
        cpu_target.typing_context, target, function, kinds, None, flags, {}, library, StepCompiler
    )
