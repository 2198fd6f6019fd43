"""Compiles the kernels, and imports the slow modules, before the user of the window needs them."""

import importlib
import math

import numpy as np

from kirigui.model.designs.design import new_design
from kirigui.model.designs.patterns import with_all_moves
from kirigui.model.options.choices import Method
from kirigui.model.progress import ProgressCallback
from kirigui.percolation.replay import Replay
from kirigui.percolation.sweeps import Sweep, expand_sweep
from kirigui.rigidity.completion.advice import complete, hint
from kirigui.rigidity.jit.entry_points import compiling_ahead
from kirigui.rigidity.links.rigidity import FEWEST_TILES_TO_UPDATE
from kirigui.rigidity.solvers import SOLVERS, analyze, reanalyze


@compiling_ahead()
def warm_up(report: ProgressCallback) -> None:
    """Compile or load the numba kernels of every method by running them on tiny designs.

    The likeliest need comes first: analysis and hints, edits of a large sheet, sweeps, the slow imports for
    dragging and statistics, and then completing a design to rigidity. `report` is called between the stages,
    so that it can cancel the work by raising.
    """
    designs = [new_design(3, method=method) for method in Method]
    for design in (*designs, *map(with_all_moves, designs)):  # some kernels run only once there are moves
        report(0)
        analysis = analyze(design)
        hint(analysis)
        analysis.summary()
        if tracer := SOLVERS[design.method].tracer:
            tracer.trace(design)
    report(0)
    large = new_design(1 + math.isqrt(FEWEST_TILES_TO_UPDATE))
    analysis = analyze(large)
    for links in ([0, 1], [0]):  # adding and removing links run different kernels
        analysis = reanalyze(large.with_moves(np.array(links, int)), analysis)
    for design in designs:
        report(0)
        setting = expand_sweep(Sweep(start=design))[0]
        Replay(setting, seed=0, number=0).draw_at(1)
    for module in ("kirigui.mechanics.dragging.sliding", "kirigui.mechanics.dragging.shear", "scipy.stats"):
        report(0)
        importlib.import_module(module)
    for design in designs:
        complete(design, report=report)
