"""What a plugin declares, and what the host does for it."""

from dataclasses import dataclass
from typing import Any, ClassVar, Dict, List, Mapping, Optional, Sequence, Tuple, Union

import numpy as np

OUTPUT, METRIC, LOG, CONCLUDE, FILE, ANNOUNCE = range(6)
WARNING, INFO, NOTE = 1, 2, 4

Event = Tuple[int, str, float, bytes]


class BadInput(Exception):
    """Refuses an input file or a parameter, with exit status 2. Name the file, the place and the cause."""


@dataclass(frozen=True)
class Param:
    """A parameter. With no default, the config must give it; the kind follows from the default unless it is named."""

    default: Any = None
    min: Optional[float] = None
    max: Optional[float] = None
    unit: str = ""
    doc: str = ""
    kind: Optional[str] = None
    choices: Optional[Sequence[str]] = None


@dataclass(frozen=True)
class Port:
    """A message type, such as "ego" or "example.headway/1", with flags."""

    type: str
    optional: bool = False
    many: bool = False
    truth: bool = False
    privileged: bool = False


def optional(type_name: str) -> Port:
    """An input that is None while it is unwired or unwritten."""
    return Port(type_name, optional=True)


def many(type_name: str) -> Port:
    """An input that is a list of Received, one for each producer that has written."""
    return Port(type_name, many=True)


class Plugin:
    """One node. The class's docstring is its summary, and each parameter becomes an attribute.

    `step` and `finish` get the inputs as keyword arguments, whose arrays hold until they return. `step` returns the
    outputs by name, as dictionaries or messages, or None. With a method `advance`, which returns each tick's time or
    None at the end, the node owns the clock.
    """

    params: ClassVar[Mapping[str, Any]] = {}
    inputs: ClassVar[Mapping[str, Union[str, Port]]] = {}
    outputs: ClassVar[Mapping[str, Union[str, Port]]] = {}
    metrics: ClassVar[Mapping[str, Tuple[str, str]]] = {}  # unit and meaning

    name: str
    tick: int
    time: float
    random: np.random.Generator  # seeded by the run and the node's name
    _events: List[Event]
    _fresh: Dict[str, bool]

    def start(self) -> None:
        """Once, before the first tick: reads files."""

    def fresh(self, name: str) -> bool:
        """Whether an input was written since the last step."""
        return self._fresh[name]

    def metric(self, name: str, value: float) -> None:
        self._events.append((METRIC, name, float(value), b""))

    def warn(self, text: str) -> None:
        self._events.append((LOG, text, WARNING, b""))

    def inform(self, text: str) -> None:
        self._events.append((LOG, text, INFO, b""))

    def note(self, text: str) -> None:
        """Puts a mark on the report's timeline."""
        self._events.append((LOG, text, NOTE, b""))

    def conclude(self, reached: bool, why: str = "") -> None:
        """Ends the run after this tick."""
        self._events.append((CONCLUDE, why, bool(reached), b""))

    def announce(self, name: str) -> None:
        """In start: a file that the node will write."""
        self._events.append((ANNOUNCE, name, 0, b""))

    def write_file(self, name: str, content: Union[str, bytes]) -> None:
        """Into the output folder. It gets its name when the run has finished."""
        self._events.append((FILE, name, 0, content.encode() if isinstance(content, str) else bytes(content)))
