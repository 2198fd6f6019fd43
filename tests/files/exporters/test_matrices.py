"""Export of the rigidity matrix and the graph of tiles."""

from dataclasses import replace
from xml.etree import ElementTree

import networkx
import numpy as np
from scipy.io import loadmat, mmread

from kirigui import analyze, new_design
from kirigui.files.exporters import matrices
from kirigui.model.designs import patterns


def test_the_matrix_and_the_graph(tmp_path):
    design = patterns.with_random_moves(new_design(5, shape="disk"), 0.5, seed=3)
    summary = analyze(design).summary()
    matrices.write_matrix_market(design, tmp_path / "a.mtx")
    matrices.write_matrix_mat(design, tmp_path / "a.mat")
    matrices.write_graphml(design, tmp_path / "a.graphml")
    matrix = mmread(tmp_path / "a.mtx", spmatrix=False).toarray()
    assert matrix.shape[1] - np.linalg.matrix_rank(matrix) == summary["dof"]
    assert np.array_equal(loadmat(tmp_path / "a.mat", spmatrix=False)["A"].toarray(), matrix)
    graph = networkx.read_graphml(tmp_path / "a.graphml", int, force_multigraph=True)
    assert sorted(map(sorted, graph.edges())) == sorted(link[::2] for link in design.links)
    assert sum(redundant for *_, redundant in graph.edges(data="redundant")) == summary["redundant_links"]


def test_the_graph_s_booleans_are_in_lower_case(tmp_path):
    design = replace(patterns.with_random_moves(new_design(5), 0.5, seed=3), title="True")
    matrices.write_graphml(design, tmp_path / "a.graphml")
    root = ElementTree.parse(tmp_path / "a.graphml")
    key = root.find("{*}key[@attr.type='boolean']").get("id")
    assert {value.text for value in root.iterfind(f".//{{*}}data[@key='{key}']")} == {"true", "false"}
    assert networkx.read_graphml(tmp_path / "a.graphml").name == "True"
