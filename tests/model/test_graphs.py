"""Connected components, held against SciPy's."""

import numpy as np
from hypothesis import given
from scipy.sparse import coo_array, csgraph

from kirigui.model.graphs import component_labels
from tests.strategies import seeds


@given(seeds)
def test_components_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 300)
    edges = rng.integers(count, size=(rng.integers(2 * count), 2))
    graph = coo_array((np.ones(len(edges)), edges.T), shape=(count, count))
    _, expected = csgraph.connected_components(graph, directed=False)
    assert np.array_equal(component_labels(count, edges), expected)
