"""A sheet's numbering does not depend on where its vertices lie."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from kirigui import Design, InputError, analyze, new_design
from kirigui.files.importers.precision import tiling_from_polygons
from kirigui.model.designs import patterns


def polygons_of(points):
    return tuple(tuple(map(tuple, tile)) for tile in points.tolist())


@pytest.fixture
def rotating_squares():
    lattice = patterns.with_alternating_links(new_design(4))
    return Design(tiling_from_polygons(polygons_of(lattice.sheet.points))).with_links(lattice.links)


def moved(design, points):
    polygons = polygons_of(points)
    precision = tiling_from_polygons(polygons).precision
    return replace(design, sheet=replace(design.sheet, polygons=polygons, precision=precision))


def test_moving_a_vertex_onto_another_renumbers_nothing(rotating_squares):
    sheet = rotating_squares.sheet
    points = sheet.points.copy()
    points[(points == (1, 1)).all(axis=2)] = (2, 1)
    assert len(tiling_from_polygons(polygons_of(points)).sites) > len(sheet.sites), "new corners meet"

    after = moved(rotating_squares, points)
    assert np.array_equal(after.sheet.points, points)
    assert np.array_equal(after.sheet.sites, sheet.sites)
    assert np.array_equal(after.sheet.topology.vertices, sheet.topology.vertices)
    assert after.links == rotating_squares.links


def test_the_analysis_follows_the_moved_vertices(rotating_squares):
    sheet = rotating_squares.sheet
    shifts = np.random.default_rng(0).integers(-1, 2, (25, 2)) / 4
    points = sheet.points + shifts[sheet.topology.vertices]
    imported_afresh = Design(tiling_from_polygons(polygons_of(points))).with_links(rotating_squares.links)
    assert analyze(rotating_squares).dof == 9
    assert analyze(moved(rotating_squares, points)).dof == analyze(imported_afresh).dof < 9


def test_polygons_must_have_the_corners_of_the_topology(rotating_squares):
    sheet = rotating_squares.sheet
    with pytest.raises(ValueError, match="topology"):
        replace(sheet, polygons=(sheet.polygons[0][:3], *sheet.polygons[1:]))


def test_bars_follow_the_pins_and_repeat_none(rotating_squares):
    sheet = rotating_squares.sheet
    pin = tuple(sheet.sites[0].tolist())
    with_bars = sheet.with_bars(((15, 2, 0, 0), pin, (0, 0, 15, 2)))
    assert with_bars.sites.tolist() == [*sheet.sites.tolist(), [0, 0, 15, 2]]
    assert np.flatnonzero(with_bars.is_bar).tolist() == [len(sheet.sites)]
    assert with_bars != sheet and pickle.loads(pickle.dumps(with_bars)) == with_bars
    with pytest.raises(InputError, match="no tile 16"):
        sheet.with_bars(((0, 0, 16, 0),))
