"""Connected components of graphs held as index tables, too large for networkx at a click."""

import numpy as np

from kirigui.model.arrays import Ints


def component_labels(node_count: int, edges: Ints) -> Ints:
    """Label the components 0, 1, ... in the order of their first nodes."""
    from scipy.sparse import coo_array, csgraph  # a sweep on rectangles starts without SciPy

    graph = coo_array((np.ones(len(edges), bool), (edges[:, 0], edges[:, 1])), shape=(node_count, node_count))
    labels: Ints = csgraph.connected_components(graph, directed=False)[1]
    return labels


def label_count(labels: Ints) -> int:
    return int(labels.max(initial=-1)) + 1
