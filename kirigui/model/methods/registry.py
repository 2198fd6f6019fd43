"""The table of the methods' definitions, and the questions that are asked across it.

A method's other parts are listed in `rigidity/solvers.py`, `mechanics/dragging/motions.py` and
`gui/drawing/design_scene.py`.
"""

from collections.abc import Callable

from kirigui.model.methods import cells, links, origami
from kirigui.model.methods.definition import MethodDefinition, Study
from kirigui.model.options.choices import Method, Preset, Propagation
from kirigui.model.sheets.sheet import Sheet

DEFINITIONS = Method.table(
    "definition",
    {
        Method.CONNECTION: links.CONNECTION,
        Method.ANGLE: cells.ANGLE,
        Method.COORDINATE: cells.COORDINATE,
        Method.ORIGAMI: origami.ORIGAMI,
    },
)
# Every key under which a design file can list moves, by its name.
MOVE_KEYS = {key.name: key for definition in DEFINITIONS.values() for key in definition.moves.keys}
STUDIES = Preset.table(
    "study", {study.preset: study for definition in DEFINITIONS.values() for study in definition.studies}
)


def why_method_unavailable(sheet: Sheet, method: Method) -> str | None:
    """Return why this method of making a sheet rigid cannot be used on the sheet, or None if it can."""
    needed = DEFINITIONS[method].moves.unmet_requirement(sheet)
    return f"the {method} method needs {needed}" if needed else None


def methods_on(sheet: Sheet) -> list[Method]:
    """Return the methods of making a sheet rigid (links, fixed angles and so on) that this sheet allows."""
    return [method for method in Method if not why_method_unavailable(sheet, method)]


def usable_method(sheet: Sheet, wanted: Method) -> Method:
    """Return the wanted method if the sheet allows it, or else the first method that the sheet allows."""
    return methods_on(sheet)[0] if why_method_unavailable(sheet, wanted) else wanted


def methods_where(predicate: Callable[[MethodDefinition], object]) -> list[Method]:
    """Return the methods of making a sheet rigid for whose `MethodDefinition` the predicate is true."""
    return [method for method in Method if predicate(DEFINITIONS[method])]


def methods_in(study: Study) -> list[Method]:
    """Return the methods that a published study covers."""
    return methods_where(lambda definition: study in definition.studies)


def one_wave_methods() -> str:
    """Return the names of the methods whose runs can spread rigidity just one step after each move.

    They are joined by "or", for an error message.
    """
    return " or ".join(methods_where(lambda definition: Propagation.ONE_WAVE in definition.propagations))
