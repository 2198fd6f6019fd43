"""Connected components of graphs that are held as index tables, where networkx would be too slow."""

import numpy as np

from kirigui.model.arrays import Ints


def component_labels(node_count: int, edges: Ints) -> Ints:
    """Return each node's connected component, given the edges as [edge, 2].

    The components are numbered 0, 1, ... in the order of their first nodes. SciPy can do this, but its set-up
    takes a millisecond of every click, and its import a third of a second of every start.
    """
    roots = np.arange(node_count)
    one, other = edges.T.astype(roots.dtype)
    while len(one):
        np.minimum.at(roots, np.maximum(one, other), np.minimum(one, other))
        while not np.array_equal(higher := roots[roots], roots):
            roots = higher
        is_open = roots[one] != roots[other]
        one = roots[one[is_open]]
        other = roots[other[is_open]]
    is_root = roots == np.arange(node_count)
    labels: Ints = np.cumsum(is_root)[roots] - 1
    return labels


def label_count(labels: Ints) -> int:
    """Return the number of groups, given each item's group as a label 0, 1, ...: the highest label plus 1."""
    return int(labels.max(initial=-1)) + 1
