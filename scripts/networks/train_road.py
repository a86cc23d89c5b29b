#!/usr/bin/python3
"""Trains the road network of detection.network on labelled frames in KITTI's road layout.

Each step varies a few frames, splices some of them, and lowers the cross-entropy, weighted towards the cells
that cover much ground. The same arguments give the same file on the same machine.
"""

import argparse
import re
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

import road_frames
from road_frames import CHANNELS, COLUMNS, ROWS, Frame
from training import Array, convolution, export, fit, make_repeatable, pointwise

WIDTHS = (16, 32, 64, 80)  # channels at a half, a quarter, an eighth and a sixteenth of the fan's size
DILATIONS = (1, 2, 3)
BATCH, RATE, DECAY = 6, 4e-3, 0.1
SPLICE_CHANCE = 0.4
AREA_POWER, LEAST_WEIGHT = 0.6, 0.25  # of a cell's weight in the loss, whose mean in the scored view is 1


class RoadNetwork(nn.Module):
    """A U-Net (Ronneberger et al. 2015) with dilated layers at its bottom. It gives the log-odds of road."""

    def __init__(self) -> None:
        super().__init__()
        self.down = nn.ModuleList(nn.Sequential(convolution(before, width, stride=2), convolution(width, width))
                                  for before, width in zip((CHANNELS,) + WIDTHS, WIDTHS[:-1]))
        self.bottom = convolution(WIDTHS[-2], WIDTHS[-1], stride=2)
        self.context = nn.ModuleList(convolution(WIDTHS[-1], WIDTHS[-1], dilation=step) for step in DILATIONS)
        self.narrow = nn.ModuleList(pointwise(below, width) for width, below in zip(WIDTHS, WIDTHS[1:]))
        self.up = nn.ModuleList(convolution(width, width) for width in WIDTHS[:-1])
        self.verdict = pointwise(WIDTHS[0], 1)

    def forward(self, features: Tensor) -> Tensor:
        skips = []
        for level in self.down:
            features = level(features)
            skips.append(features)
        features = self.bottom(features)
        for layer in self.context:
            features = features + layer(features)
        for skip, narrow, level in reversed(list(zip(skips, self.narrow, self.up))):
            features = level(skip + functional.interpolate(narrow(features), scale_factor=2.0))
        return self.verdict(features)


def log_odds(network: nn.Module, fans: Array) -> Tensor:
    coarse = network(torch.from_numpy(fans).permute(0, 3, 1, 2))
    return functional.interpolate(coarse.contiguous(), (ROWS, COLUMNS), mode="bilinear", align_corners=False)[:, 0]


def batch_of(frames: list[Frame], random: np.random.Generator) -> tuple[Array, Array]:
    """A spliced fan takes one side from its neighbour, so that a road's edges must be seen, not remembered."""
    views = [road_frames.varied_view(frames[i], random) for i in random.choice(len(frames), BATCH)]
    fans, labels = (np.stack(part) for part in zip(*views))
    for i in np.flatnonzero(random.random(BATCH) < SPLICE_CHANCE):
        seam = int(COLUMNS * random.uniform(0.35, 0.65))
        fans[i, :, seam:], labels[i, :, seam:] = (part[:, seam:] for part in views[i - 1])
    return fans, labels


def train(frames: list[Frame], steps: int, seed: int) -> nn.Module:
    random = np.random.default_rng(seed)
    network = RoadNetwork().to(memory_format=torch.channels_last)
    weights = road_frames.scored_area() ** AREA_POWER
    weights = torch.from_numpy(np.maximum(weights / weights[weights > 0].mean(), LEAST_WEIGHT))

    def loss_of_batch() -> Tensor:
        fans, labels = batch_of(frames, random)
        labelled, road = torch.from_numpy(labels).unbind(-1)
        return functional.binary_cross_entropy_with_logits(log_odds(network, fans), road, weights * labelled)

    return fit(network, loss_of_batch, steps, RATE, DECAY)


def max_f(network: nn.Module, frames: list[Frame], stereo: bool) -> float:
    """Nearly the benchmark's figure: over the fan's cells, each by its area."""
    fans, labels = (np.stack(part) for part in zip(*(road_frames.plain_view(frame, stereo) for frame in frames)))
    with torch.no_grad():
        order = np.argsort(-log_odds(network, fans).numpy().ravel())
    area = (road_frames.scored_area() * labels[..., 0]).ravel()[order].astype(float)
    hits = np.cumsum(area * (labels[..., 1].ravel()[order] > 0.5))
    return float(np.max(200 * hits / (np.cumsum(area) + hits[-1])))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with image_2, gt_image_2 and calib")
    parser.add_argument("model", type=Path, help="the ONNX file to write")
    parser.add_argument("--disparities", type=Path, help="disparity/, as `camber run stereo` writes it")
    parser.add_argument("--hold-out", default="^$", help="a pattern for the frames to score, and not learn from")
    parser.add_argument("--steps", type=int, default=10000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    make_repeatable(options.seed)

    frames = [road_frames.read_frame(options.folder, image, options.disparities)
              for image in sorted((options.folder / "image_2").glob("*.[jp][pn]g"))]
    held_out = [frame for frame in frames if re.search(options.hold_out, frame.name)]
    learnt = [frame for frame in frames if not re.search(options.hold_out, frame.name)]
    if not learnt:
        parser.error(f"{options.folder}: image_2 has no frame to learn from")
    network = train(learnt, options.steps, options.seed)
    export(network, torch.zeros(1, CHANNELS, ROWS, COLUMNS), options.model)
    if held_out:
        print(f"MaxF on {len(held_out)} frames held out: {max_f(network, held_out, True):.2f}; "
              f"with one camera {max_f(network, held_out, False):.2f}")


if __name__ == "__main__":
    main()
