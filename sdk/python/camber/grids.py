"""Between Camber's tiled grids and dense arrays, whose row 0 is the southern one."""

from typing import Any, Dict, Tuple

import numpy as np

from .messages import Message

SIDE = 32  # cells, of a tile


def grid_array(grid: Message, layer: int = 0) -> Tuple[np.ndarray, Tuple[float, float]]:
    """A layer over all tiles, and the x and y of its south-west corner."""
    if not grid.tiles:
        return np.zeros((0, 0), np.float32), (0.0, 0.0)
    columns, rows = [tile.column for tile in grid.tiles], [tile.row for tile in grid.tiles]
    west, south = min(columns), min(rows)
    shape = (SIDE * (max(rows) - south + 1), SIDE * (max(columns) - west + 1))
    cells = np.full(shape, grid.background[layer], np.float32)
    for tile in grid.tiles:
        x, y = SIDE * (tile.column - west), SIDE * (tile.row - south)
        cells[y:y + SIDE, x:x + SIDE] = tile.cells[layer]
    return cells, (west * SIDE * grid.resolution, south * SIDE * grid.resolution)


def grid_of(cells: np.ndarray, corner: Tuple[float, float], resolution: float, background: float = 0) -> Dict[str, Any]:
    """A grid to put out, from rows by columns, or layers of those. It replaces the tiles that it touches."""
    layers = np.asarray(cells, np.float32).reshape((-1,) + np.shape(cells)[-2:])
    (west, left), (south, below) = (divmod(round(value / resolution), SIDE) for value in corner)
    margins = ((0, 0), (below, -(below + layers.shape[1]) % SIDE), (left, -(left + layers.shape[2]) % SIDE))
    layers = np.pad(layers, margins, constant_values=background)
    tiles = [
        {"column": west + x // SIDE, "row": south + y // SIDE, "cells": layers[:, y:y + SIDE, x:x + SIDE]}
        for y in range(0, layers.shape[1], SIDE)
        for x in range(0, layers.shape[2], SIDE)
    ]
    return {"resolution": resolution, "background": [background] * len(layers), "tiles": tiles}
