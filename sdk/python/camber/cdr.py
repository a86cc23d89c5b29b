"""Numbers and texts in little-endian CDR."""

import struct
from typing import Any, Dict, Tuple

CODES = {
    "bool": "?", "int8": "b", "uint8": "B", "int16": "h", "uint16": "H", "int32": "i", "uint32": "I",
    "int64": "q", "uint64": "Q", "float32": "f", "float64": "d",
}
NUMBERS: Dict[str, struct.Struct] = {kind: struct.Struct("<" + code) for kind, code in CODES.items()}


class Reader:
    def __init__(self, data: memoryview) -> None:
        self.data = data
        self.at = 0

    def align(self, size: int) -> None:
        self.at += -self.at % size

    def numbers(self, layout: struct.Struct, alignment: int) -> Tuple[Any, ...]:
        at = self.at + -self.at % alignment
        self.at = at + layout.size
        return layout.unpack_from(self.data, at)

    def number(self, kind: str) -> Any:
        layout = NUMBERS[kind]
        return self.numbers(layout, layout.size)[0]

    def text(self) -> str:
        size = self.number("uint32")
        self.at += size
        return str(self.data[self.at - size:self.at - 1], "utf-8", "replace")


class Writer:
    def __init__(self) -> None:
        self.data = bytearray()

    def raw(self, content: Any, alignment: int) -> None:
        self.data += bytes(-len(self.data) % alignment)
        self.data += content

    def number(self, kind: str, value: Any) -> None:
        layout = NUMBERS[kind]
        self.raw(layout.pack(value), layout.size)

    def text(self, value: str) -> None:
        content = value.encode("utf-8", "replace") + b"\0"
        self.number("uint32", len(content))
        self.data += content
