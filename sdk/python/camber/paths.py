"""A vehicle's place on a path."""

import math
from typing import NamedTuple

import numpy as np

from .messages import Message


class PathError(NamedTuple):
    lateral: float  # m, positive when the vehicle is left of the path
    heading: float  # rad, the vehicle's yaw less the path's
    curvature: float  # 1/m, of the path there


def path_error(path: Message, pose: Message) -> PathError:
    """On the arc through the path's nearest point; all zero for an empty path."""
    points = path.points
    if not len(points):
        return PathError(0.0, 0.0, 0.0)
    near = points[np.argmin((points.x - pose.x) ** 2 + (points.y - pose.y) ** 2)]
    east, north, cosine, sine = pose.x - near.x, pose.y - near.y, math.cos(near.yaw), math.sin(near.yaw)
    along, left = cosine * east + sine * north, cosine * north - sine * east
    heading = math.remainder(pose.yaw - near.yaw - near.curvature * along, math.tau)
    return PathError(left - near.curvature * along**2 / 2, heading, near.curvature)
