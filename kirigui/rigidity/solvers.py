"""Each method's solver."""

from collections.abc import Mapping
from typing import Any

from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.options.choices import Method
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.rigidity.cells.solver import CellSolver
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.core.solver import Solver, Tracer
from kirigui.rigidity.links.solver import LinkSolver
from kirigui.rigidity.origami.solver import QuadSolver

SOLVERS: Mapping[Method, Solver] = Method.table(
    "solver",
    {
        Method.CONNECTION: LinkSolver(),
        Method.ANGLE: CellSolver(Method.ANGLE),
        Method.COORDINATE: CellSolver(Method.COORDINATE),
        Method.ORIGAMI: QuadSolver(),
    },
)


def analyze(design: Design, report: ProgressCallback = ignore_progress) -> Analysis:
    return SOLVERS[design.method].analyze(design, report)


def reanalyze(
    design: Design, earlier: Analysis | None, report: ProgressCallback = ignore_progress
) -> Analysis:
    """After an edit."""
    if earlier is None or earlier.design.method is not design.method:
        return analyze(design, report)
    return SOLVERS[design.method].reanalyze(design, earlier, report)


def has_cascades(method: Method) -> bool:
    return SOLVERS[method].tracer is not None


def why_no_cascades(design: Design) -> str | None:
    """Why the design has no cascade to show, if it has none."""
    if has_cascades(design.method):
        return None
    *others, last = (method for method in Method if has_cascades(method))
    able = f"{', '.join(others)} or {last}"
    return f"{design.definition.move_noun}s make no cascade to animate; that takes an {able} design"


def tracer_of(design: Design) -> Tracer[Any]:
    tracer = SOLVERS[design.method].tracer
    if tracer is None:
        raise InputError(why_no_cascades(design))
    return tracer
