"""The search for the step at which a run of links jams, that is, at which contact leaves it no motion."""

from bisect import bisect_left

import numpy as np

from kirigui.mechanics.contact.jamming import find_contact
from kirigui.model.graphs import component_labels
from kirigui.model.progress import ProgressCallback
from kirigui.percolation.execution.kernel_runs import KernelOutcome
from kirigui.percolation.settings import Setting

# The time of the contact linear programme grows steeply with the number of clusters. So each probe further
# back may multiply that number by BOLD_GROWTH while it is below FEW_CLUSTERS, and by CAUTIOUS_GROWTH after.
FEW_CLUSTERS = 300
BOLD_GROWTH = 3
CAUTIOUS_GROWTH = 1.3


def jamming_step(setting: Setting, outcome: KernelOutcome, report: ProgressCallback) -> int:
    """Return the first step of the outcome's last run at which contact between tiles leaves no motion.

    The run must have tracked its clusters. No link frees a jammed sheet, and a link that removes no DOF
    changes nothing, so only the steps that raised the rank are searched. The search gallops back from
    rigidity, where clusters are few and the linear programme of contact is small, and then bisects. `report`
    is called now and then, so that it can cancel by raising.
    """
    assert outcome.tracking
    clusters = outcome.tracking.tracker.clusters
    tile_count = setting.sheet.tile_count
    ranks = outcome.run.progress_at[: clusters.count.steps]
    gaining_steps = (np.flatnonzero(np.diff(ranks)) + 1).tolist()
    cluster_counts = tile_count - clusters.history["joins"][gaining_steps]
    joins = np.column_stack([clusters.joins["large"], clusters.joins["small"]])

    def is_stuck(step: int) -> bool:
        """Return whether the sheet is jammed or rigid after this step."""
        labels = component_labels(tile_count, joins[: clusters.history["joins"][step]])
        design = setting.design_with(outcome.run.order[:step])
        return find_contact(design, labels, 3 * tile_count - int(ranks[step]), report).is_stuck

    def next_probe(index: int) -> int:
        """Return the index in `gaining_steps` to probe next, before this one; −1 if there is none."""
        count = cluster_counts[index]
        max_count = count * (BOLD_GROWTH if count < FEW_CLUSTERS else CAUTIOUS_GROWTH)
        return min(int(np.argmax(cluster_counts <= max_count)), index - 1)

    stuck = len(gaining_steps) - 1
    while (earlier := next_probe(stuck)) >= 0 and is_stuck(gaining_steps[earlier]):
        stuck = earlier
    first_stuck = bisect_left(gaining_steps, True, earlier + 1, stuck, key=is_stuck)
    return int(gaining_steps[first_stuck])
