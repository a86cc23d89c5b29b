"""Messages by their descriptions. Arrays of numbers, and of structs that hold only numbers, are NumPy arrays."""

import struct
from types import SimpleNamespace
from typing import Any, Dict, List, Mapping, NamedTuple, Optional, Tuple

import numpy as np

from .cdr import CODES, Reader, Writer

# By type: an array, and the fields or sizes that give its shape; -1 takes the rest.
SHAPES: Dict[str, Tuple[str, Tuple[Any, ...]]] = {
    "camber.image/1": ("pixels", ("height", "width", "channels")),
    "camber.raster/1": ("values", ("height", "width")),
    "camber.road_view/1": ("cells", ("rows", "columns")),
    "camber.point_cloud/1": ("values", (-1, 4)),
    "camber.tile/1": ("cells", (-1, 32, 32)),
}


class Message(SimpleNamespace):
    """A message's fields, as attributes. Named values are strings."""


class Received(NamedTuple):
    """One producer of an input that takes many."""

    node: str
    port: str
    type: str
    fresh: bool
    message: Message


class WrongOutput(Exception):
    pass


class Field(NamedTuple):
    name: str
    kind: str
    shape: str
    extent: int = 0
    type: Optional[str] = None
    choices: Optional[str] = None


class Codec:
    def __init__(self, types: Mapping[str, List[Dict[str, Any]]]) -> None:
        self.types = {name: [Field(**field) for field in fields] for name, fields in types.items()}
        self.records: Dict[str, Optional[np.dtype]] = {}

    def record_of(self, name: str) -> Optional[np.dtype]:
        """A struct of plain numbers whose first is the widest, so that in an array all lie alike."""
        if name not in self.records:
            parts: List[Tuple[str, Any]] = []
            for field in self.types[name]:
                part = self.record_of(field.type) if field.type else CODES.get(field.kind)
                if part is None or field.choices or field.shape != "single" or (field.type and _padding(part)):
                    self.records[name] = None
                    return None
                parts.append((field.name, part))
            record = np.dtype(parts, align=True)
            self.records[name] = record if record[0].alignment == record.alignment else None
        return self.records[name]

    def element_of(self, field: Field) -> Optional[np.dtype]:
        if field.type:
            return self.record_of(field.type)
        return np.dtype(CODES[field.kind]) if field.kind in CODES else None

    def read(self, reader: Reader, name: str) -> Message:
        values = {}
        for field in self.types[name]:
            values[field.name] = self._read_one(reader, field) if field.shape == "single" else self._read_all(reader, field)
        if name in SHAPES:
            array, sizes = SHAPES[name]
            if len(values[array]):
                values[array] = values[array].reshape([values.get(size, size) for size in sizes])
        return Message(**values)

    def _read_one(self, reader: Reader, field: Field) -> Any:
        if field.type:
            return self.read(reader, field.type)
        if field.kind == "string":
            return reader.text()
        value = reader.number(field.kind)
        names = field.choices.split("|") if field.choices else []
        return names[value] if names and 0 <= value < len(names) else value

    def _read_all(self, reader: Reader, field: Field) -> Any:
        count = reader.number("uint32") if field.shape == "counted" else field.extent
        element = self.element_of(field)
        if element is None:
            return [self._read_one(reader, field) for _ in range(count)]
        if count:
            reader.align(element.alignment)
        array = np.frombuffer(reader.data, element, count, reader.at if count else 0)
        reader.at += count and array.nbytes - _padding(element)
        return array.view(np.recarray) if field.type else array

    def write(self, writer: Writer, name: str, message: Any, path: str) -> None:
        """Fields that are left out are zero."""
        values = _fields_of(message, path)
        fields = self.types[name]
        for unknown in sorted(values.keys() - {field.name for field in fields}):
            raise WrongOutput(f"{path} has no field '{unknown}'; {name} has {', '.join(f.name for f in fields)}")
        if name in SHAPES:
            self._settle_shape(name, values, path)
        for field in fields:
            value, where = values.get(field.name), f"{path}.{field.name}"
            try:
                (self._write_one if field.shape == "single" else self._write_all)(writer, field, value, where)
            except (TypeError, ValueError, OverflowError, struct.error) as cause:
                wanted = (field.choices or field.type or field.kind) + ("" if field.shape == "single" else "[]")
                raise WrongOutput(f"{where} must be {wanted}, not {_sketch(value)} ({cause})") from None

    def _settle_shape(self, name: str, values: Dict[str, Any], path: str) -> None:
        array, sizes = SHAPES[name]
        given = values.get(array, [])
        shape = np.shape(next(iter(given.values())) if isinstance(given, dict) else given)
        for size, extent in zip(sizes, shape + (1,) if len(shape) > 1 else ()):
            if isinstance(size, str):
                values.setdefault(size, extent)
        wanted = [int(values.get(size, 0)) if isinstance(size, str) else size for size in sizes]
        count, unit = int(np.prod(shape)), abs(int(np.prod(wanted)))
        agree = all(size in (-1, extent) for size, extent in zip(wanted, shape if len(shape) > 1 else ()))
        if not agree or (count % unit if -1 in wanted else count != unit):
            raise WrongOutput(f"{path}.{array} has the shape {shape}, and must have {tuple(wanted)}")

    def _write_one(self, writer: Writer, field: Field, value: Any, path: str) -> None:
        if field.type:
            self.write(writer, field.type, {} if value is None else value, path)
        elif field.kind == "string":
            writer.text("" if value is None else str(value))
        elif field.choices and isinstance(value, str):
            writer.number(field.kind, field.choices.split("|").index(value))
        elif np.ndim(value):
            raise ValueError("it is one number")
        else:
            writer.number(field.kind, 0 if value is None else value)

    def _write_all(self, writer: Writer, field: Field, values: Any, path: str) -> None:
        element = self.element_of(field)
        values = [0] * (field.shape == "fixed" and field.extent) if values is None else values
        if element is not None and (not field.type or isinstance(values, (np.ndarray, dict))):
            values = _records(values, element) if field.type else np.ascontiguousarray(values, element).ravel()
        if field.shape == "counted":
            writer.number("uint32", len(values))
        elif len(values) != field.extent:
            raise ValueError(f"it has {field.extent} numbers")
        if element is None or not isinstance(values, np.ndarray):
            for index, value in enumerate(values):
                self._write_one(writer, field, value, f"{path}[{index}]")
        elif len(values):
            writer.raw(values.view(np.uint8).data[:values.nbytes - _padding(element)], element.alignment)


def _padding(element: Any) -> int:
    """Bytes after a record's last number, which CDR leaves out at the end of an array."""
    if not element.names:
        return 0
    last, offset = element.fields[element.names[-1]][:2]
    return int(element.itemsize - offset - last.itemsize)


def _records(columns: Any, element: np.dtype) -> np.ndarray:
    """From a structured array, or from a dictionary of columns."""
    names = list(columns) if isinstance(columns, dict) else columns.dtype.names
    if not names:
        raise ValueError("its columns need names")
    records = np.zeros(np.broadcast(*(columns[name] for name in names)).shape, element)
    for name in names:
        records[name] = columns[name]
    return records.ravel()


def _fields_of(message: Any, path: str) -> Dict[str, Any]:
    if isinstance(message, np.void) and message.dtype.names:
        return {name: message[name] for name in message.dtype.names}
    if isinstance(message, (dict, SimpleNamespace)):
        return dict(message if isinstance(message, dict) else vars(message))
    raise WrongOutput(f"{path} must be a dictionary of fields, not {_sketch(message)}")


def _sketch(value: Any) -> str:
    return f"an array of the shape {value.shape}" if isinstance(value, np.ndarray) else repr(value)[:60]
