"""Inferring the `Sweep` behind saved results, so that the window can show their settings."""

from dataclasses import replace
from itertools import product

import numpy as np

from kirigui.model.options.choices import DEFAULT_SIZE, Grid, Propagation, Shape
from kirigui.percolation.results import Results
from kirigui.percolation.sweeps import Sweep, propagation_and_replacement


def infer_sweep(results: Results) -> Sweep:
    """Reconstruct a `Sweep` request from results, with every method, sheet, rule and k that they hold.

    The number of runs, the seed, any starting design and the choice of measures are recovered too.
    `propagation` (how far rigidity spreads after a move), `replacement` (whether a step may draw a candidate
    twice) and `as_published` are set to reproduce the results, or left at their defaults if no values do. A
    user's rule function is carried over as its name.
    """
    settings = [series.setting for series in results.series]
    sheets = [setting.sheet.description() for setting in settings]
    first = settings[0]
    shapes = [shape for shape in Shape if any(sheet["shape"] == shape for sheet in sheets)]
    methods = list(dict.fromkeys(setting.method for setting in settings))
    sweep = Sweep(
        methods=methods,
        sizes=list(dict.fromkeys(each.sheet.size for each in settings if each.sheet.has_rows))
        or DEFAULT_SIZE,
        ks=list(dict.fromkeys(setting.k for setting in settings)),
        rules=list(dict.fromkeys(setting.rule for setting in settings)),
        runs=results.runs,
        seed=results.seed,
        shapes=shapes or Shape.RECTANGLE,
        grid=sheets[0]["grid"] if first.sheet.has_rows else Grid.SQUARE,
        start=first.design_with(np.array(first.start, int)) if first.start or not shapes else None,
        clusters=any(series.plan.clusters for series in results.series),
        jamming=any(series.plan.jamming for series in results.series),
    )
    variants = {(setting.method, setting.propagation, setting.replacement) for setting in settings}
    for propagation, replacement, as_published in product(
        (None, *Propagation), (None, True, False), (False, True)
    ):
        varied = replace(sweep, propagation=propagation, replacement=replacement, as_published=as_published)
        if variants == {
            (method, *propagation_and_replacement(varied, method, methods)) for method in methods
        }:
            return varied
    return sweep
