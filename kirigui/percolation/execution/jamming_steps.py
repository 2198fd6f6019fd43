"""The step at which a run of links jams."""

from bisect import bisect_left

import numpy as np

from kirigui.mechanics.contact.jamming import find_contact
from kirigui.model.graphs import component_labels
from kirigui.model.progress import ProgressCallback
from kirigui.percolation.execution.kernel_runs import Outcome
from kirigui.percolation.settings import Setting

# How many times as many clusters the next look back may meet. The programme's time grows steeply with them.
FEW_CLUSTERS = 300
BOLD_GROWTH = 3
CAUTIOUS_GROWTH = 1.3


def jamming_step(setting: Setting, outcome: Outcome, report: ProgressCallback) -> int:
    """Of the last run, whose clusters were watched: the first step at which contact leaves no motion.

    No link frees a jammed sheet, and one that gains nothing changes nothing. The search works back
    from rigidity, where clusters are few and the linear programme is small.
    """
    assert outcome.watch
    clusters = outcome.watch.watcher.clusters
    tile_count = setting.sheet.tile_count
    ranks = outcome.run.progress_at[: clusters.count.steps]
    gaining_steps = (np.flatnonzero(np.diff(ranks)) + 1).tolist()
    cluster_counts = tile_count - clusters.history["joins"][gaining_steps]
    joins = np.column_stack([clusters.joins["large"], clusters.joins["small"]])

    def is_stuck(step: int) -> bool:
        labels = component_labels(tile_count, joins[: clusters.history["joins"][step]])
        design = setting.design_with(outcome.run.order[:step])
        return find_contact(design, labels, 3 * tile_count - int(ranks[step]), report).is_stuck

    def look_back_from(place: int) -> int:
        count = cluster_counts[place]
        most = count * (BOLD_GROWTH if count < FEW_CLUSTERS else CAUTIOUS_GROWTH)
        return min(int(np.argmax(cluster_counts <= most)), place - 1)

    stuck = len(gaining_steps) - 1
    while (earlier := look_back_from(stuck)) >= 0 and is_stuck(gaining_steps[earlier]):
        stuck = earlier
    return int(gaining_steps[bisect_left(gaining_steps, True, earlier + 1, stuck, key=is_stuck)])
