"""Aerial pictures with the paths that people took in them, turned and lit at random."""

import csv
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
import yaml

from training import Array, recolour

PIXEL = 0.4  # m, of the network's input, as in plugins/detection/costs/plugin.c
CELL = 2 * PIXEL  # m, of its output
SHORTEST_PATH = 8.0  # m, from end to end
LONGEST_DETOUR = 1.8  # a path's length over that; who wanders more has no goal
ZOOM = 0.15  # logarithm, either way
TRODDEN_WIDTH = 7  # pixels, of a path
MARGIN = 12  # cells that are kept around the paths


@dataclass
class Scene:
    picture: Array  # from 0 to 1, with its first row in the south
    trodden: Array  # 1 near any path, else 0
    paths: list[Array]  # in pixels from its corner, with points half a pixel apart


def resampled(points: Array, spacing: float) -> Array:
    along = np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))]
    places = np.linspace(0, along[-1], int(along[-1] / spacing) + 2)
    return np.column_stack([np.interp(places, along, column) for column in points.T])


def has_goal(points: Array) -> bool:
    reach = np.linalg.norm(points[-1] - points[0])
    return bool(reach >= SHORTEST_PATH and np.linalg.norm(np.diff(points, axis=0), axis=1).sum() <= LONGEST_DETOUR * reach)


def read_scene(folder: Path) -> Scene:
    about = yaml.safe_load((folder / "aerial.yaml").read_text())
    picture = cv2.imread(str(folder / about["image"]))[::-1, :, ::-1].astype(np.float32) / 255
    scale = about["resolution"] / PIXEL
    x, y, yaw = about["origin"]
    turn = np.array([[np.cos(yaw), -np.sin(yaw)], [np.sin(yaw), np.cos(yaw)]])
    tracks = defaultdict(list)
    with open(folder / "objects.csv", newline="") as file:
        for row in csv.DictReader(file):
            tracks[row["id"]].append([float(row[name]) for name in "txy"])
    paths = [(np.array(sorted(rows))[:, 1:] - (x, y)) @ turn for rows in tracks.values()]
    picture = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    paths = [resampled(path / PIXEL, 0.5) for path in paths if has_goal(path)]
    trodden = np.zeros(picture.shape[:2], np.float32)
    cv2.polylines(trodden, [path.astype(np.int32) for path in paths], False, 1, TRODDEN_WIDTH)
    return Scene(picture, trodden, paths)


def varied(scene: Scene, count: int, random: np.random.Generator) -> Scene:
    """With so many of its paths, and cut to them. It is never mirrored, since people keep to one side."""
    yaw, zoom = random.uniform(-np.pi, np.pi), np.exp(random.uniform(-ZOOM, ZOOM))
    turn = zoom * np.array([[np.cos(yaw), -np.sin(yaw)], [np.sin(yaw), np.cos(yaw)]])
    paths = [scene.paths[i] @ turn.T for i in random.permutation(len(scene.paths))[:count]]
    corner = np.vstack(paths).min(axis=0) - 2 * MARGIN
    size = 2 * (np.ptp(np.vstack(paths), axis=0) // 2 + 2 * MARGIN).astype(int)
    centres = np.column_stack([turn, turn @ (0.5, 0.5) - 0.5 - corner])  # OpenCV counts from a pixel's centre
    picture, trodden = (cv2.warpAffine(layer, centres, tuple(size.tolist()), borderMode=cv2.BORDER_REFLECT)
                        for layer in (scene.picture, scene.trodden))
    return Scene(recolour(picture, random).clip(0, 1), trodden, [path - corner for path in paths])
