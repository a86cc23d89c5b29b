"""Value iteration with softmin, and the paths that follow from it, as functions with a gradient.

With Z = exp(-value), a sweep is Z(s) = sum over moves of exp(-cost) Z(next): linear. So its fixed point comes from
one sparse factorisation for all of a picture's paths, and so does the gradient.
"""

from typing import Any

import numpy as np
import torch
from scipy import sparse
from scipy.sparse.linalg import splu
from torch import Tensor

from training import Array

MOVES = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)]  # in columns and rows
CHEAPEST_MOVE = 2.0  # below 1.75 the softmin rewards endless detours, and the values have no fixed point


class Lattice:
    """The moves between a grid's cells."""

    def __init__(self, rows: int, columns: int) -> None:
        move, row, column = np.indices((len(MOVES), rows, columns)).reshape(3, -1)
        across, up = np.array(MOVES)[move].T
        self.inside = np.flatnonzero((0 <= row + up) & (row + up < rows) & (0 <= column + across) & (column + across < columns))
        self.source = (row * columns + column)[self.inside]
        self.target = self.source + (up * columns + across)[self.inside]
        self.length = np.hypot(across, up)[self.inside]
        self.cells = rows * columns


class Visits(torch.autograd.Function):
    """For each pair of a start and a goal, how often a path between them is expected in each cell."""

    @staticmethod
    def forward(context: Any, *inputs: Any, **_: Any) -> Tensor:
        chances, lattice, starts, goals = inputs
        moves = sparse.csc_matrix((chances.numpy(), (lattice.source, lattice.target)), (lattice.cells,) * 2)
        # Without pivoting nothing cancels, so even the least Z is exact.
        solver = splu(sparse.identity(lattice.cells, format="csc") - moves, "MMD_AT_PLUS_A", 0,
                      options={"SymmetricMode": True})
        pairs = np.arange(len(starts))
        ends = np.zeros((2, lattice.cells, len(starts)))
        ends[0, starts, pairs] = ends[1, goals, pairs] = 1
        from_start, to_goal = solver.solve(ends[0], "T"), solver.solve(ends[1])
        to_goal /= to_goal[starts, pairs]
        context.kept = lattice, solver, from_start, to_goal
        return torch.from_numpy(from_start * to_goal)

    @staticmethod
    def backward(context: Any, *gradients: Any) -> Any:
        lattice, solver, from_start, to_goal = context.kept
        wanted = gradients[0].numpy()
        earlier = solver.solve(wanted * from_start, "T") - from_start * (wanted * from_start * to_goal).sum(axis=0)
        later = solver.solve(wanted * to_goal)
        change = (np.einsum("ij,ij->i", earlier[lattice.source], to_goal[lattice.target])
                  + np.einsum("ij,ij->i", from_start[lattice.source], later[lattice.target]))
        return torch.from_numpy(change), None, None, None


def visits(costs: Tensor, starts: Array, goals: Array) -> Tensor:
    """`costs` is moves x rows x columns, each 1 or more. The ends are cells' numbers. Returns cells x pairs."""
    lattice = Lattice(*costs.shape[1:])
    chances = torch.exp(-CHEAPEST_MOVE * costs.double().flatten()[lattice.inside] * torch.from_numpy(lattice.length))
    return Visits.apply(chances, lattice, starts, goals)
