"""camber run lap CIRCUIT --plugin-path . --use steer=control.aim"""

import math
from typing import Any, Dict

import camber
from camber import Message


class Aim(camber.Plugin):
    """Steers with the bend, and back to the path."""

    params = {"gain": camber.Param(1.5, 0, 10, "1/s", "pull towards the path")}
    inputs = {"path": "path", "ego": "ego", "vehicle": "vehicle"}
    outputs = {"steering": "steering"}
    metrics = {"offset": ("m", "left of the path")}
    gain: float

    def step(self, path: Message, ego: Message, vehicle: Message) -> Dict[str, Any]:
        error = camber.path_error(path, ego.pose)
        bend = math.atan(vehicle.wheelbase * error.curvature)
        pull = math.atan2(self.gain * error.lateral, abs(ego.speed) + 1)
        self.metric("offset", error.lateral)
        return {"steering": {"angle": bend - 0.5 * (error.heading + pull)}}
