#!/usr/bin/python3
"""Trains the network of detection.costs on aerial pictures and the paths taken in them (Rehder et al. 2017).

Each step turns a scene, computes its costs, plans its paths by value iteration with softmin, and lowers the
cross-entropy between the cells that the plans visit and those that the people did.
"""

import argparse
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from route_scenes import CELL, PIXEL, Scene, read_scene, varied
from training import export, fit, make_repeatable, pointwise
from value_iteration import MOVES, visits

WIDTH, DILATIONS, DROPOUT = 16, (1, 2, 1, 2), 0.2
DEAREST = 2.5  # times the cheapest cost
DIRECTION_SHARE = 0.25  # of a move's own term in its cost, beside the term that all moves share
PATHS, RATE, DECAY = 5, 8e-3, 0.1
TRODDEN_WEIGHT = 5.0  # of the second loss
LEAST_CHANCE = 1e-4  # that a plan has of any cell, so that one stray path does not decide a step


class CostNetwork(nn.Module):
    """Residual blocks, every other one dilated. It gives each cell's cost for each move."""

    def __init__(self) -> None:
        super().__init__()
        self.first = nn.Sequential(nn.Conv2d(3, WIDTH, 6, 2, 2), nn.ReLU(), nn.Dropout2d(DROPOUT))
        self.blocks = nn.ModuleList(nn.Conv2d(WIDTH, WIDTH, 3, 1, step, step) for step in DILATIONS)
        self.last = nn.Sequential(nn.Dropout2d(DROPOUT), pointwise(WIDTH, 1 + len(MOVES)))

    def forward(self, picture: Tensor) -> Tensor:
        features = self.first(4 * (picture - 0.5))
        for block in self.blocks:
            features = features + block(features).relu()
        terms = self.last(features)
        return 1 + (DEAREST - 1) * torch.sigmoid(terms[:, :1] + DIRECTION_SHARE * terms[:, 1:])


def path_loss(costs: Tensor, scene: Scene) -> Tensor:
    cells = [(path * PIXEL / CELL).astype(int) @ (1, costs.shape[2]) for path in scene.paths]
    expected = visits(costs, np.array([path[0] for path in cells]), np.array([path[-1] for path in cells]))
    taken = torch.zeros_like(expected)
    for i, path in enumerate(cells):
        taken[path, i] = 1
    passed = 1 - torch.exp(-expected)  # the paper's (2), for steps of small chances
    return ((expected * (1 - taken) - taken * torch.log(passed + LEAST_CHANCE)).sum() / taken.sum()).float()


def trodden_loss(costs: Tensor, scene: Scene) -> Tensor:
    """The paths alone say nothing of ground far from them. This asks that untrodden ground be dear."""
    trodden = nn.functional.avg_pool2d(torch.from_numpy(scene.trodden)[None], 2)[0]
    dearness = ((costs.mean(0) - 1) / (DEAREST - 1)).clamp(LEAST_CHANCE, 1 - LEAST_CHANCE)
    return -((trodden * torch.log(1 - dearness)).mean() / trodden.mean()
             + ((1 - trodden) * torch.log(dearness)).mean() / (1 - trodden).mean()) / 2


def loss_in(network: nn.Module, scene: Scene) -> Tensor:
    costs = network(torch.from_numpy(scene.picture)[None].permute(0, 3, 1, 2))[0]
    return path_loss(costs, scene) + TRODDEN_WEIGHT * trodden_loss(costs, scene)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", type=Path, help="the ONNX file to write")
    parser.add_argument("folders", type=Path, nargs="+", help="each with aerial.yaml, its picture, and objects.csv")
    parser.add_argument("--steps", type=int, default=250)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    make_repeatable(options.seed)

    scenes = [scene for scene in map(read_scene, options.folders) if scene.paths]
    if not scenes:
        parser.error("nobody in these folders goes anywhere")
    random, network = np.random.default_rng(options.seed), CostNetwork()
    trained = fit(network, lambda: loss_in(network, varied(scenes[random.integers(len(scenes))], PATHS, random)),
                  options.steps, RATE, DECAY)
    export(trained, torch.zeros(1, 3, 32, 32), options.model, any_size=True)


if __name__ == "__main__":
    main()
