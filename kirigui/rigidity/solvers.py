"""The table of each method's solver, and the functions that pass a design to the solver of its method."""

from collections.abc import Mapping
from typing import Any

from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.options.choices import Method
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.rigidity.cells.solver import CellSolver
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.core.solver import CascadeTracer, Solver
from kirigui.rigidity.links.solver import LinkSolver
from kirigui.rigidity.origami.solver import OrigamiSolver

SOLVERS: Mapping[Method, Solver] = Method.table(
    "solver",
    {
        Method.CONNECTION: LinkSolver(),
        Method.ANGLE: CellSolver(Method.ANGLE),
        Method.COORDINATE: CellSolver(Method.COORDINATE),
        Method.ORIGAMI: OrigamiSolver(),
    },
)


def analyze(design: Design, report: ProgressCallback = ignore_progress) -> Analysis:
    """Return the `Analysis` of a design: its DOF, its rigid parts and what each further move would do.

    `report` is called now and then with the share of the work that is done, and may raise to cancel.

    >>> from kirigui import new_design
    >>> analyze(new_design(1, 2).with_links([[0, 1, 1, 0]])).dof
    4
    """
    return SOLVERS[design.method].analyze(design, report)


def reanalyze(
    design: Design, earlier: Analysis | None, report: ProgressCallback = ignore_progress
) -> Analysis:
    """Return what `analyze` would, but reuse the analysis from before an edit where that is quicker."""
    if earlier is None or earlier.design.method is not design.method:
        return analyze(design, report)
    return SOLVERS[design.method].reanalyze(design, earlier, report)


def has_cascades(method: Method) -> bool:
    """Return whether, under this method, fixing one tile, hole or origami quad can make others rigid."""
    return SOLVERS[method].tracer is not None


def why_no_cascades(design: Design) -> str | None:
    """Return why the design has no cascade (rigidity spreading from tile to tile) to animate, or None."""
    if has_cascades(design.method):
        return None
    *others, last = (method for method in Method if has_cascades(method))
    able = f"{', '.join(others)} or {last}"
    return f"{design.definition.move_noun}s make no cascade to animate; that takes an {able} design"


def tracer_of(design: Design) -> CascadeTracer[Any]:
    """Return the object that traces how rigidity spreads from cell to cell under the design's method.

    A cell is a tile, a hole or an origami quad. Raise `InputError` for links, which make no such cascade.
    """
    tracer = SOLVERS[design.method].tracer
    if tracer is None:
        raise InputError(why_no_cascades(design))
    return tracer
