"""What the networks' trainers share: a repeatable loop, and the export to ONNX."""

import copy
import os
import sys
import time
from pathlib import Path
from typing import Any, Callable, TypeAlias

import cv2
import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

Array: TypeAlias = NDArray[Any]

EXPOSURE, GAMMA, TINT, SATURATION = 0.45, 0.35, 0.08, 0.5  # logarithms of how far a light varies, either way
AVERAGED_SHARE = 0.05  # of the steps: the memory of the weights' running mean
WARM_UP_SHARE = 0.05
LARGEST_GRADIENT = 5.0
MOMENTUM, FEWEST_MUON_ROWS = 0.95, 16
NEWTON_SCHULZ, NEWTON_SCHULZ_STEPS = (3.4445, -4.7750, 2.0315), 5
ADAM_LIKE_STEP = 0.2  # the RMS of a change, over the rate
REPORTS = 20
OPSET = 11


def make_repeatable(seed: int) -> None:
    """One thread, since sums in parallel differ from run to run."""
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(seed)


def recolour(colours: Array, random: np.random.Generator) -> Array:
    """Colours from 0 to 1, in another light and by another camera."""
    def factor(spread: float) -> float:
        return float(np.exp(random.uniform(-spread, spread)))

    grey = np.full((3, 3), 1 / 3)
    mixing = np.diag([factor(TINT) for _ in range(3)]) @ (grey + factor(SATURATION) * (np.eye(3) - grey))
    return np.asarray(cv2.transform(cv2.pow(colours, factor(GAMMA)), factor(EXPOSURE) * mixing))


def convolution(inputs: int, outputs: int, stride: int = 1, dilation: int = 1) -> nn.Module:
    """3 x 3, normalised and rectified. The export folds the normalisation into the weights."""
    return nn.Sequential(nn.Conv2d(inputs, outputs, 3, stride, dilation, dilation, bias=False),
                         nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


def pointwise(inputs: int, outputs: int) -> nn.Module:
    """1 x 1. A dilation changes nothing of that, but keeps PyTorch off a path that is ten times as slow."""
    return nn.Conv2d(inputs, outputs, 1, dilation=2)


def product(a: Tensor, b: Tensor) -> Tensor:
    """By oneDNN, as Debian's PyTorch otherwise multiplies with whatever BLAS there is."""
    return nn.functional.linear(a.contiguous().to_mkldnn(), b.T.contiguous().to_mkldnn()).to_dense()


def orthogonalised(matrix: Tensor) -> Tensor:
    """With all singular values brought near 1, by Newton-Schulz steps."""
    first, third, fifth = NEWTON_SCHULZ
    matrix = matrix / (matrix.norm() + 1e-12)
    for _ in range(NEWTON_SCHULZ_STEPS):
        square = product(matrix, matrix.T)
        matrix = first * matrix + product(third * square + fifth * product(square, square), matrix)
    return matrix


def fit(network: nn.Module, loss_of_batch: Callable[[], Tensor], steps: int, rate: float,
        decay: float) -> nn.Module:
    """Muon (Jordan et al. 2024) for the kernels and Adam for the rest, at a rate that rises and then falls to 0.

    Returns the running mean of the weights.
    """
    kernels = {weights: torch.zeros_like(weights) for weights in network.parameters()
               if weights.dim() > 1 and len(weights) >= FEWEST_MUON_ROWS}
    adam = torch.optim.Adam([weights for weights in network.parameters() if weights not in kernels])
    mean = copy.deepcopy(network)
    pairs = [(kept, now) for kept, now in zip(mean.state_dict().values(), network.state_dict().values())
             if kept.is_floating_point()]
    losses = []
    network.train()
    for step in range(1, steps + 1):
        loss = loss_of_batch()
        network.zero_grad(set_to_none=True)
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), LARGEST_GRADIENT)
        share = step / steps
        pace = adam.param_groups[0]["lr"] = rate * min(share / WARM_UP_SHARE, (1 - share) / (1 - WARM_UP_SHARE))
        adam.step()
        for weights, momentum in kernels.items():
            ahead = weights.grad + MOMENTUM * momentum.mul_(MOMENTUM).add_(weights.grad)
            change = orthogonalised(ahead.flatten(1)).view(weights.shape)
            weights.data.mul_(1 - pace * decay).sub_(pace * ADAM_LIKE_STEP * weights[0].numel() ** 0.5 * change)
        for kept, now in pairs:
            kept.lerp_(now, 1 / max(1, min(step, AVERAGED_SHARE * steps)))
        losses.append(loss.item())
        if step % max(1, steps // REPORTS) == 0:
            print(f"step {step} of {steps}: loss {sum(losses) / len(losses):.4f}, {time.process_time():.0f} s",
                  file=sys.stderr, flush=True)
            losses.clear()
    return mean.eval()


def export(network: nn.Module, example: Tensor, path: Path, any_size: bool = False) -> None:
    """Writes the file whole or not at all."""
    part = path.with_name(path.name + ".part")
    axes = {"input": {2: "height", 3: "width"}} if any_size else None
    torch.onnx.export(network.eval(), example, str(part), opset_version=OPSET, input_names=["input"],
                      output_names=["output"], dynamic_axes=axes)
    os.replace(part, path)
