import itertools

import numpy as np
import pytest

from bionomic.keys.grid import Bounds, Grid
from bionomic.keys.settings import Economics


def test_a_range_has_both_ends_and_round_values():
    assert list(Bounds().parse({"from": 0, "to": 0.2, "step": 0.05}).values()) == [
        0,
        0.05,
        0.1,
        0.15,
        0.2,
    ]
    assert list(Bounds().parse({"from": 3e-7, "to": 1e-7, "count": 3}).values()) == [
        3e-7,
        2e-7,
        1e-7,
    ]


def test_cells_are_the_product_with_the_last_axis_fastest():
    keys = {"price": [1, 2], "cost": [3, 4, 5], "discount_rate": [0, 0.1]}
    grid = Grid.of(Economics(**keys))
    cells = grid.cells(np.arange(grid.size))
    assert list(zip(*cells.values(), strict=True)) == list(itertools.product(*keys.values()))


@pytest.mark.parametrize("most", [1, 7, 500])
def test_a_thinned_grid_is_part_of_the_whole_and_keeps_its_centre(most):
    span = {"from": 0, "to": 1, "count": 1000}
    grid = Grid.of(Economics(price=span, cost=span | {"count": 37}, discount_rate=[0, 0.1]))
    thin = grid.thinned(most)
    assert most / 4 <= thin.size <= most
    for key, axis in thin.axes.items():
        assert grid.centre[key] in axis.values()
        assert set(axis.values()) <= set(grid.axes[key].values())
