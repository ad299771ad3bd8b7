"""The simulator's process and its three pipes."""

from __future__ import annotations

import contextlib
import math
import os
import re
import select
import signal
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn, Union

from ._errors import Reason, ServerError

Command = Union[str, "os.PathLike[str]", Sequence[Union[str, "os.PathLike[str]"]]]

# For the child to end once its input has closed. The server gives itself one second.
GRACE_SECONDS = 3.0
# How often to ask whether the child lives, since its own children may hold its pipes open.
TICK_MS = 100
LAST_WORDS_BYTES = 3000
CHUNK_BYTES = 1 << 16


def _default_command() -> str:
    packaged = os.path.normpath(Path(__file__).resolve().parent / "../../../../dist/api/cli/main.js")
    return os.environ.get("SBM_COMMAND") or (packaged if os.path.isfile(packaged) else "sbm")


def _words_of(command: Command | None) -> list[str]:
    given = command or _default_command()
    words = [os.fspath(word) for word in ([given] if isinstance(given, (str, os.PathLike)) else given)]
    # A script need not be executable.
    return ["node", *words, "serve"] if words[0].endswith(".js") else [*words, "serve"]


class Child:
    def __init__(self, stall_seconds: float) -> None:
        self.stall_seconds = stall_seconds
        self.deadline = math.inf
        self._owner = os.getpid()
        self._process: subprocess.Popen[bytes] | None = None
        self._inputs: list[int] = []
        self._outputs: list[int] = []
        self._last_words = b""

    @property
    def is_ours(self) -> bool:
        """False in a fork of the process that started it."""
        return self._owner == os.getpid()

    def start(self, command: Command | None) -> None:
        words = _words_of(command)
        theirs: list[int] = []
        try:
            # We keep the child's end too: while a reader exists no write raises SIGPIPE, however it is handled.
            self._inputs.extend(os.pipe())
            for _ in ("stdout", "stderr"):
                reader, writer = os.pipe()
                self._outputs.append(reader)
                theirs.append(writer)
            for descriptor in (self._inputs[1], *self._outputs):
                os.set_blocking(descriptor, False)
            # In a session of its own, so that Ctrl-C at a prompt spares an idle device.
            self._process = subprocess.Popen(
                words, stdin=self._inputs[0], stdout=theirs[0], stderr=theirs[1], start_new_session=True
            )
        except OSError as error:
            lacks_sbm = isinstance(error, FileNotFoundError) and words[0] != "node"
            hint = "; set SBM_COMMAND to what `sbm bindings command` prints" if lacks_sbm else ""
            self.abandon("start", f"cannot start {words[0]}: {error.strerror}{hint}")
        finally:
            _close_all(theirs)

    def write(self, data: bytes) -> None:
        rest = memoryview(data)
        while rest:
            self._wait_for(self._inputs[1], select.POLLOUT, self.stall_seconds)
            with contextlib.suppress(BlockingIOError):
                rest = rest[os.write(self._inputs[1], rest) :]

    def read(self, stall_seconds: float) -> bytes:
        """At least one byte."""
        self._wait_for(self._outputs[0], select.POLLIN, stall_seconds)
        return os.read(self._outputs[0], CHUNK_BYTES) or self._died()

    def remember(self, words: bytes) -> None:
        self._last_words = (self._last_words + words)[-LAST_WORDS_BYTES:]

    def abandon(self, reason: Reason, cause: str) -> NoReturn:
        self.end()
        words = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", self._last_words.decode(errors="replace").rstrip())
        error = ServerError(f"{cause}; its last words:\n{words}" if words else cause)
        error.reason = reason
        raise error from None

    def end(self) -> None:
        """Closes the child's input, lets it tidy up, kills it if it will not end, and releases every descriptor."""
        process = self._process if self.is_ours and self._outputs else None
        try:
            _close_all(self._inputs)
            deadline = time.monotonic() + GRACE_SECONDS
            while process and time.monotonic() < deadline:
                ended = process.poll() is not None
                dropped, words = map(_read_now, self._outputs)
                self.remember(words)
                if not (dropped or words):
                    if ended:
                        break
                    time.sleep(0.002)
        finally:
            _close_all(self._outputs)
            if process and process.poll() is None:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.wait()

    def _wait_for(self, descriptor: int, event: int, stall_seconds: float) -> None:
        """Keeps the child's standard error from filling meanwhile."""
        assert self._process
        stall_deadline = time.monotonic() + stall_seconds
        complaints = self._outputs[1]
        watched = select.poll()
        watched.register(descriptor, event)
        watched.register(complaints, select.POLLIN)
        while time.monotonic() <= self.deadline:
            # Asked first: what a child wrote before it ended can still be read.
            ended = self._process.poll() is not None
            ready = dict(watched.poll(0 if ended else TICK_MS))
            if complaints in ready:
                words = _read_now(complaints)
                self.remember(words)
                if not words:
                    watched.unregister(complaints)
            if descriptor in ready:
                return
            if ended:
                self._died()
            if time.monotonic() > stall_deadline:
                self.abandon("timeout", "the simulator does not respond")
        self.abandon("timeout", "the simulator did not answer in time")

    def _died(self) -> NoReturn:
        assert self._process
        self.end()
        status = self._process.returncode
        how = f"by signal {-status}" if status < 0 else f"with status {status}"
        self.abandon("died", f"the simulator ended {how}")


def _read_now(descriptor: int) -> bytes:
    try:
        return os.read(descriptor, CHUNK_BYTES)
    except BlockingIOError:
        return b""


def _close_all(descriptors: list[int]) -> None:
    while descriptors:
        os.close(descriptors.pop())
