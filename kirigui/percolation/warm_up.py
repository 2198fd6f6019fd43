"""Compiles or loads what a person is likely to need next, in that order."""

import importlib

from kirigui.model.choices import Method
from kirigui.model.design import new_design
from kirigui.model.progress import Report
from kirigui.percolation.replay import Replay
from kirigui.percolation.settings import Sweep, settings_of
from kirigui.rigidity.advice import complete, hint
from kirigui.rigidity.analysis import analyze
from kirigui.rigidity.cascades import trace_cascade


def warm_up(report: Report) -> None:
    designs = [new_design(3, method=method) for method in Method]
    for design in designs:
        report(0)
        hint(analysis := analyze(design))
        analysis.summary()
        if design.method is not Method.CONNECTION:
            trace_cascade(design)
    for design in designs:
        report(0)
        Replay(settings_of(Sweep(start=design))[0], 0, 0).draw_at(1)
    for module in ("kirigui.mechanics.shear", "scipy.stats"):
        report(0)
        importlib.import_module(module)
    for design in designs:
        complete(design, report=report)
