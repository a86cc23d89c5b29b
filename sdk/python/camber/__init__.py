"""Camber plugins in Python. A file FAMILY.NAME.py with one subclass of Plugin is a plugin; see docs/python.md."""

from .grids import grid_array, grid_of
from .messages import Message, Received
from .paths import PathError, path_error
from .plugin import BadInput, Param, Plugin, Port, many, optional

__all__ = [
    "BadInput", "Message", "Param", "PathError", "Plugin", "Port", "Received",
    "grid_array", "grid_of", "many", "optional", "path_error",
]
