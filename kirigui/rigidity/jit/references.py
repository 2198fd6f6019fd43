"""Steps take their named tuples by reference.

Numba would spread an engine over a hundred arguments at each call. That costs nothing at run time,
once the steps are inlined, but it lengthens compiling.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import lower_cast, lower_getattr_generic, models, register_model


class Reference(types.Type):  # type: ignore[misc]
    """The address of a named tuple, whose fields can be read. It is good while the kernel runs."""

    def __init__(self, target: Any) -> None:
        self.target = target
        self.instance_class = target.instance_class
        super().__init__(f"Reference({target})")

    def can_convert_from(self, _context: Any, other: Any) -> Any:
        return Conversion.safe if other == self.target else None

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        """A short name, as it is in those of all the steps that take it."""
        return self.instance_class.__name__, ()


def by_reference(kind: Any) -> Any:
    return Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(Reference)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        fields = dict(zip(kind.target.fields, kind.target.types, strict=True))
        return by_reference(fields.get(name))


@lower_getattr_generic(Reference)  # type: ignore[untyped-decorator]
def _read_field(_context: Any, builder: Any, kind: Reference, address: Any, name: str) -> Any:
    place = kind.target.fields.index(name)
    field = cgutils.gep_inbounds(builder, address, 0, place)
    return field if isinstance(kind.target[place], types.BaseNamedTuple) else builder.load(field)


@lower_cast(types.BaseNamedTuple, Reference)  # type: ignore[untyped-decorator]
def _take_address(_context: Any, builder: Any, _source: Any, _reference: Reference, value: Any) -> Any:
    return cgutils.alloca_once_value(builder, value)
