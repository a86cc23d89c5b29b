"""A road detector with a place for a network of one's own: replace `segment`.

camber run kitti DRIVE --plugin-path . --use direct=detection.segmenter
"""

from typing import Any, Dict

import camber
import numpy as np
from camber import Message

NEAR, FAR, HALF_WIDTH, CELL = 6.0, 46.0, 10.0, 0.25  # m, of the view from above


class Segmenter(camber.Plugin):
    """Road in each picture, laid onto flat ground for fusion.road."""

    params = {
        "tolerance": camber.Param(25.0, 1, 255, "", "of colour, within which a pixel is like the road just ahead"),
        "reliability": camber.Param(0.7, 0, 1, "", "of a verdict"),
    }
    inputs = {"left": "image", "camera": "camera", "ego": camber.optional("ego")}
    outputs = {"view": "road_view"}
    tolerance: float
    reliability: float

    def start(self) -> None:
        # Load a network here.
        ahead, left = np.meshgrid(np.arange(NEAR, FAR, CELL) + CELL / 2, np.arange(-HALF_WIDTH, HALF_WIDTH, CELL) + CELL / 2)
        self.ground = np.stack([ahead, left, np.zeros_like(ahead)], axis=-1)

    def segment(self, pixels: np.ndarray) -> np.ndarray:
        """From height x width x channels to each pixel's probability of road."""
        height, width = pixels.shape[:2]
        road = np.median(pixels[-height // 8:, width * 2 // 5:width * 3 // 5], axis=(0, 1)).astype(np.float32)
        return np.exp(-np.mean(np.square(pixels - road), axis=-1) / (2 * self.tolerance**2))

    def step(self, left: Message, camera: Message, ego: Message) -> Dict[str, Any]:
        to_vehicle = camera.to_vehicle.reshape(3, 4)
        x, y, depth = np.moveaxis((self.ground - to_vehicle[:, 3]) @ to_vehicle[:, :3], -1, 0)
        u = np.rint(camera.centre_x + camera.focal_x * x / np.maximum(depth, CELL)).astype(int)
        v = np.rint(camera.centre_y + camera.focal_y * y / np.maximum(depth, CELL)).astype(int)
        seen = (depth > CELL) & (u >= 0) & (u < left.width) & (v >= 0) & (v < left.height)
        road = self.segment(left.pixels)[v.clip(0, left.height - 1), u.clip(0, left.width - 1)]
        cells = {"confidence": road * seen, "visibility": seen, "reliability": self.reliability * seen}
        corner = {"x": NEAR, "y": -HALF_WIDTH}
        return {"view": {"sensor": ego.pose if ego else {}, "corner": corner, "resolution": CELL, "cells": cells}}
