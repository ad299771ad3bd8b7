"""The frames of docs/reference/protocol.md."""

from __future__ import annotations

import json
import math
import os
import struct
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, NoReturn

from ._child import Child
from ._errors import InputError

VERSION = 1
START_MARK = b"\xffSBM"
END_MARK = b"\xffEND"
MAX_REQUEST_TEXT = 16 << 20
MAX_REPLY_TEXT = 500 << 20
MAX_DATA = 1 << 31

OPEN, SOLVE, CANCEL, CLOSE, STREAM = range(1, 6)
HELLO, DONE, PROGRESS, RESULT, ERROR = range(101, 106)


class Reply(NamedTuple):
    type: int
    json: dict[str, Any]
    data: bytes


def named_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Keywords under the server's names: cross_check becomes crossCheck, and from_ becomes from. None is left out."""

    def server_name(keyword: str) -> str:
        first, *rest = keyword.split("_")
        return first + "".join(word.capitalize() for word in rest)

    return {server_name(keyword): value for keyword, value in options.items() if value is not None}


def _plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{value!r} is no number, text, path, list or dict")


def encode(frame_type: int, content: Mapping[str, Any], data: Sequence[bytes] = ()) -> list[bytes]:
    try:
        text = json.dumps(content, allow_nan=False, default=_plain).encode()
    except (TypeError, ValueError) as error:
        raise InputError(f"an option cannot be sent: {error}") from None
    length = sum(map(len, data))
    if len(text) > MAX_REQUEST_TEXT:
        raise InputError(f"the labels and options are beyond the limit of {MAX_REQUEST_TEXT >> 20} MiB")
    if length > MAX_DATA:
        raise InputError(f"the problem is beyond the limit of {MAX_DATA >> 20} MiB")
    return [START_MARK + struct.pack("<4I", VERSION, frame_type, len(text), length) + text, *data, END_MARK]


class Channel:
    """Frames to and from a child."""

    def __init__(self, child: Child) -> None:
        self._child = child
        self._buffer = bytearray()

    def send(self, frame: Sequence[bytes]) -> None:
        for piece in frame:
            self._child.write(piece)

    def receive(self) -> Reply:
        self._find_start_mark()
        (version,) = struct.unpack("<I", self._take(4))
        if version != VERSION:
            self._child.abandon("version", f"the simulator speaks protocol {version}, but this client speaks {VERSION}")
        frame_type, text_length, data_length = struct.unpack("<3I", self._take(12))
        if text_length > MAX_REPLY_TEXT or data_length > MAX_DATA:
            self.malformed()
        text, data = self._take(text_length), self._take(data_length)
        if self._take(len(END_MARK)) != END_MARK:
            self.malformed()
        try:
            return Reply(frame_type, dict(json.loads(text)), data)
        except (TypeError, ValueError):
            self.malformed()

    def malformed(self) -> NoReturn:
        self._child.abandon("protocol", "the simulator sent a malformed frame")

    def _find_start_mark(self) -> None:
        """Whatever comes before it is stray output, and counts among the child's last words."""
        buffer = self._buffer
        while not buffer.startswith(START_MARK):
            if START_MARK.startswith(buffer):
                buffer += self._child.read(math.inf)
                continue
            candidate = buffer.find(START_MARK[:1], 1)
            self._child.remember(self._take(candidate if candidate > 0 else len(buffer)))
        self._take(len(START_MARK))

    def _take(self, length: int) -> bytes:
        while len(self._buffer) < length:
            self._buffer += self._child.read(self._child.stall_seconds)
        taken = bytes(self._buffer[:length])
        del self._buffer[:length]
        return taken
