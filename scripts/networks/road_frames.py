"""Labelled frames in KITTI's road layout, seen as the fan of plugins/detection/network/fan.h."""

from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import cv2
import numpy as np

from training import Array, recolour

ROWS, COLUMNS, CHANNELS = 96, 320, 7
MODEL_ELEVATION = 1.65  # m: a fan shows the ground that a camera at this height would see
LOWEST_DIP, ROW_GROWTH = 0.30, 1.7
NEAR_SPAN, FAR_SPAN = 0.9, 0.35
HALF_HEIGHT = 0.3  # m, which the height's channel gives as one half
FARTHEST, NEAREST, SIDE = 46.0, 6.0, 10.0  # m: what the benchmark scores

# How far a frame is varied, either way.
ZOOM, STRETCH = 0.22, 0.12  # logarithms
YAW, PITCH, ROLL = 0.14, 0.007, 0.03  # rad
SHIFT = 1.6  # m, sideways
BEND = 0.006  # the yaw that it adds, times the dip
BEND_DIP = 0.03  # keeps a bend finite at the horizon
NOISE = 0.02
SHADOW_CHANCE, DARKEST_SHADOW = 0.4, 0.35
STEREO_CHANCE = 0.65
HEIGHT_OFFSET = 0.1  # of the height's channel


@dataclass
class Frame:
    name: str
    pixels: Array  # red, green, blue, and the height as a byte
    labels: Array  # 255 where labelled; 255 on the road
    has_height: bool
    ray_to_pixel: Array  # from (right, dip, 1)


def fan_rays(rows: int, columns: int) -> tuple[Array, Array]:
    """Each cell's ray: how far right and down it goes for a metre ahead."""
    down = ((np.arange(rows) + 0.5) / rows)[:, None]
    across = 2 * (np.arange(columns) + 0.5) / columns - 1
    right = across * (NEAR_SPAN - (NEAR_SPAN - FAR_SPAN) * (1 - down) ** 2)
    dip = LOWEST_DIP * np.expm1(ROW_GROWTH * down) / np.expm1(ROW_GROWTH) + 0 * right
    return right.astype(np.float32), dip.astype(np.float32)


RIGHT, DIP = fan_rays(ROWS, COLUMNS)
PLACES = np.stack(np.meshgrid(2 * (np.arange(ROWS) + 0.5) / ROWS - 1, 2 * (np.arange(COLUMNS) + 0.5) / COLUMNS - 1,
                              indexing="ij"), -1).astype(np.float32)


def scored_area() -> Array:
    """The square metres of the benchmark's view in each cell."""
    ahead = MODEL_ELEVATION / DIP
    area = -np.gradient(ahead, axis=0) * np.gradient(RIGHT * ahead, axis=1)
    return np.where((ahead > NEAREST) & (ahead < FARTHEST) & (np.abs(RIGHT * ahead) < SIDE), area, 0)


def read_frame(folder: Path, image: Path, disparities: Optional[Path]) -> Frame:
    rows = (line.split() for line in (folder / "calib" / f"{image.stem}.txt").read_text().splitlines())
    calibration = {row[0].rstrip(":"): np.array(row[1:], float) for row in rows if row}
    left, right = calibration["P2"].reshape(3, 4), calibration["P3"].reshape(3, 4)
    to_road = calibration["Tr_cam_to_road"].reshape(3, 4)
    elevation = -to_road[1, 3]
    turn = left[:, :3] @ calibration["R0_rect"].reshape(3, 3) @ to_road[:, :3].T

    colours = cv2.imread(str(image))[..., ::-1]
    labels = cv2.imread(str(folder / "gt_image_2" / (image.stem.replace("_", "_road_", 1) + ".png")))
    height = np.zeros(colours.shape[:2])
    disparity_file = disparities / f"{image.stem}.png" if disparities else None
    has_height = disparity_file is not None and disparity_file.exists()
    if has_height:
        disparity = cv2.imread(str(disparity_file), cv2.IMREAD_UNCHANGED) / 256
        v, u = np.indices(disparity.shape)
        dip = np.tensordot(np.linalg.inv(turn)[1], [u, v, np.ones_like(u)], 1)
        height = np.where(disparity > 0, elevation - dip * (left[0, 3] - right[0, 3]) / disparity.clip(1e-3), 0)
    squashed = np.rint(128 + 127 * height / (np.abs(height) + HALF_HEIGHT)).astype(np.uint8)
    return Frame(image.stem, np.dstack([colours, squashed]), np.ascontiguousarray(labels[..., [2, 0]]), has_height,
                 turn @ np.diag([1, elevation / MODEL_ELEVATION, 1]))


def look(frame: Frame, right: Array, dip: Array) -> tuple[Array, Array, Array]:
    """Colours from 0 to 1, the height's channel, and the labels. A cell is the mean of 2 x 2 pixels."""
    places = cv2.perspectiveTransform(np.dstack([right, dip]), frame.ray_to_pixel)
    places = cv2.resize(places, None, fx=2, fy=2)
    pixels, labels = (cv2.resize(cv2.remap(source, places, None, cv2.INTER_NEAREST, borderValue=outside),
                                 (COLUMNS, ROWS), interpolation=cv2.INTER_AREA).astype(np.float32)
                      for source, outside in ((frame.pixels, (0, 0, 0, 128)), (frame.labels, 0)))
    return pixels[..., :3] / 255, (pixels[..., 3] - 128) / 127, labels / 255


def channels(colours: Array, height: Optional[Array]) -> Array:
    fan = np.zeros((ROWS, COLUMNS, CHANNELS), np.float32)
    fan[..., :3], fan[..., 5:] = colours, PLACES
    if height is not None:
        fan[..., 3], fan[..., 4] = height, 1
    return fan


def plain_view(frame: Frame, stereo: bool) -> tuple[Array, Array]:
    colours, height, labels = look(frame, RIGHT, DIP)
    return channels(colours, height if stereo and frame.has_height else None), labels


def relight(colours: Array, random: np.random.Generator) -> Array:
    lit = recolour(colours, random)
    if random.random() < SHADOW_CHANCE:
        blots = random.standard_normal((random.integers(3, 24), random.integers(3, 16)), np.float32)
        shade = np.clip(6 * cv2.resize(blots, (COLUMNS, ROWS), interpolation=cv2.INTER_CUBIC) - 2, 0, 1)
        lit *= 1 - (1 - random.uniform(DARKEST_SHADOW, 1)) * shade[..., None]
    lit += random.uniform(0, NOISE) * random.standard_normal((ROWS, COLUMNS, 1), np.float32)
    return np.asarray(lit.clip(0, 1))


def varied_view(frame: Frame, random: np.random.Generator) -> tuple[Array, Array]:
    """As from another place on a road that bends otherwise, in another light; perhaps mirrored."""
    def within(spread: float) -> float:
        return random.uniform(-spread, spread)

    zoom, mirror = float(np.exp(within(ZOOM))), 1 if random.random() < 0.5 else -1
    right = mirror * zoom * RIGHT + within(YAW) + within(SHIFT) / MODEL_ELEVATION * DIP
    right += within(BEND) / (DIP + BEND_DIP)
    dip = zoom * float(np.exp(within(STRETCH))) * DIP + within(PITCH) + within(ROLL) * RIGHT
    colours, height, labels = look(frame, right, dip)
    height += within(HEIGHT_OFFSET) * (1 - np.abs(height)) ** 2
    stereo = frame.has_height and random.random() < STEREO_CHANCE
    return channels(relight(colours, random), height if stereo else None), labels
