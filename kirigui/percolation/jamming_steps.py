"""The step at which a run of links jams."""

from bisect import bisect_left

import numpy as np

from kirigui.mechanics.jamming import find_contact
from kirigui.model.graphs import component_labels
from kirigui.model.progress import Report
from kirigui.percolation.running import Outcome
from kirigui.percolation.settings import Setting

STRIDE_GROWTH = 3


def jamming_step(setting: Setting, outcome: Outcome, report: Report) -> int:
    """Of the last run, whose clusters were watched: the first step at which contact leaves no motion.

    No link frees a jammed sheet, and one that gains nothing changes nothing. The search works back
    from rigidity, where clusters are few and the linear programme is small.
    """
    assert outcome.watch
    clusters = outcome.watch.watcher.clusters
    tile_count = setting.sheet.tile_count
    ranks = outcome.run.progress_at[: clusters.count.steps]
    gaining_steps = (np.flatnonzero(np.diff(ranks)) + 1).tolist()
    joins = np.column_stack([clusters.joins["large"], clusters.joins["small"]])

    def is_stuck(step: int) -> bool:
        labels = component_labels(tile_count, joins[: clusters.history["joins"][step]])
        design = setting.design_with(outcome.run.order[:step])
        return find_contact(design, labels, 3 * tile_count - int(ranks[step]), report).is_stuck

    stuck = len(gaining_steps) - 1
    stride = 1
    while stuck >= stride and is_stuck(gaining_steps[stuck - stride]):
        stuck -= stride
        stride *= STRIDE_GROWTH
    first = bisect_left(gaining_steps, True, max(stuck - stride + 1, 0), stuck, key=is_stuck)
    return int(gaining_steps[first])
