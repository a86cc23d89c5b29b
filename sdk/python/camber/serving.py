"""A plugin's side of the protocol in docs/protocol.md."""

import json
import mmap
import socket
import struct
from typing import Any, Dict, List, NamedTuple, Tuple

import numpy as np

from .cdr import Reader, Writer
from .loading import explain, load
from .messages import Codec, Message, Received, WrongOutput
from .plugin import OUTPUT, BadInput, Event, Plugin

SOCKET, ARENA = 3, 4
MARK = b"CMB\x01"
START, ADVANCE, STEP, FINISH, ANSWER, END = range(6)
OK, IDLE, ENDED, FAILED, BAD_INPUT = range(5)
MANY = 2

FRAME, CALL, FLAGS, PLACE = (struct.Struct(layout) for layout in ("<4sI", "<I4xQQdQ", "<???", "<QQ"))


class Input(NamedTuple):
    port: int
    node: str
    output: str
    type: str
    present: bool
    fresh: bool
    changed: bool
    offset: int
    size: int


class Server:
    plugin: Plugin

    def __init__(self, path: str) -> None:
        self.path = path
        self.events: List[Event] = []
        self.arena = memoryview(b"")
        self.messages: Dict[int, Message] = {}

    def start(self, greeting: Dict[str, Any], seed: int) -> None:
        self.codec = Codec(greeting["types"])
        self.inputs, self.outputs = greeting["inputs"], greeting["outputs"]
        self.plugin = plugin = load(self.path)()
        vars(plugin).update({name: greeting["params"].get(name) for name in plugin.params})
        plugin.name, plugin.tick, plugin.time = greeting["node"], 0, 0.0
        plugin.random, plugin._events, plugin._fresh = np.random.default_rng(seed), self.events, {}
        plugin.start()

    def take_inputs(self, reader: Reader, arena_size: int) -> Dict[str, Any]:
        if arena_size > len(self.arena):
            self.arena = memoryview(mmap.mmap(ARENA, arena_size, prot=mmap.PROT_READ))
        taken: Dict[str, Any] = {port["name"]: [] if port["flags"] & MANY else None for port in self.inputs}
        self.plugin._fresh = dict.fromkeys(taken, False)
        for index in range(reader.number("uint32")):
            given = Input._make((
                reader.number("uint32"), reader.text(), reader.text(), reader.text(),
                *reader.numbers(FLAGS, 1), *reader.numbers(PLACE, 8),
            ))
            if not given.present or given.type not in self.codec.types:
                continue
            if given.changed:
                self.messages[index] = self.codec.read(Reader(self.arena[given.offset:]), given.type)
            name = self.inputs[given.port]["name"]
            self.plugin._fresh[name] |= given.fresh
            if isinstance(taken[name], list):
                taken[name].append(Received(given.node, given.output, given.type, given.fresh, self.messages[index]))
            else:
                taken[name] = self.messages[index]
        return taken

    def give_outputs(self, given: Any) -> None:
        if not isinstance(given, dict):
            raise WrongOutput(f"step must return a dictionary of outputs, or None, not {type(given).__name__}")
        names = [port["name"] for port in self.outputs]
        for name, message in given.items():
            if name not in names:
                raise WrongOutput(f"unknown output '{name}'; there are {', '.join(names) or 'none'}")
            writer = Writer()
            self.codec.write(writer, self.outputs[names.index(name)]["type"], message, name)
            self.events.append((OUTPUT, "", names.index(name), writer.data))

    def answer(self, reader: Reader) -> Tuple[int, float]:
        call, seed, tick, time, arena_size = reader.numbers(CALL, 8)
        text = reader.text()
        if call == START:
            self.start(json.loads(text), seed)
            return OK, 0
        self.plugin.tick, self.plugin.time = tick, time
        if call == ADVANCE:
            coming = getattr(self.plugin, "advance")()
            return (ENDED, 0) if coming is None else (OK, float(coming))
        callback = getattr(self.plugin, "step" if call == STEP else "finish", None)
        given = callback(**self.take_inputs(reader, arena_size)) if callback else None
        if given is None:
            return IDLE, 0
        self.give_outputs(given)
        return OK, 0

    def reply_to(self, request: bytes) -> bytes:
        status, time, failure = FAILED, 0.0, ""
        try:
            status, time = self.answer(Reader(memoryview(request)))
        except WrongOutput as cause:
            failure = f"{self.path}: {cause}"
        except Exception as cause:
            status, failure = BAD_INPUT if isinstance(cause, BadInput) else FAILED, explain(cause, self.path)
        writer = Writer()
        writer.number("uint32", status)
        writer.number("float64", time)
        writer.text(failure)
        writer.number("uint32", len(self.events))
        for kind, text, number, content in self.events:
            writer.number("uint32", kind)
            writer.text(text)
            writer.number("float64", number)
            writer.number("uint32", len(content))
            writer.raw(content, 1)
        self.events.clear()
        return FRAME.pack(MARK, len(writer.data)) + writer.data


def serve(path: str) -> None:
    server = Server(path)
    with socket.socket(fileno=SOCKET) as peer, peer.makefile("rb") as stream:
        peer.set_inheritable(False)
        while len(header := stream.read(FRAME.size)) == FRAME.size:
            request = stream.read(FRAME.unpack(header)[1])
            if request[0] == END:
                return
            peer.sendall(server.reply_to(request))
