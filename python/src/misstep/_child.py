"""The one Node.js process that grades for this Python process."""

from __future__ import annotations

import itertools
import json
import logging
import os
import shutil
import subprocess
import threading
from concurrent.futures import Future
from pathlib import Path
from typing import Any

from ._types import MisstepError, to_json

SCRIPT = Path(__file__).parent / "_js" / "dist" / "python-child.js"
HOW_TO_GET_NODE = (
    "Get it from https://nodejs.org, or with: conda install -c conda-forge nodejs. "
    "If it is not on PATH, set MISSTEP_NODE to its path."
)


class ChildEnded(MisstepError):
    pass


def find_node() -> str:
    node = shutil.which(os.environ.get("MISSTEP_NODE") or "node")
    if node is None:
        raise MisstepError(
            f"Misstep needs Node.js 20 or newer, and found none. {HOW_TO_GET_NODE}"
        )
    version = subprocess.run(
        [node, "--version"], capture_output=True, text=True, check=False
    ).stdout.strip()
    major = version.lstrip("v").partition(".")[0]
    if not major.isdigit() or int(major) < 20:
        raise MisstepError(
            f"Misstep needs Node.js 20 or newer, but {node} is {version!r}. {HOW_TO_GET_NODE}"
        )
    return node


class Child:
    """Any number of threads may call it at once: an answer finds its caller by the request's id."""

    def __init__(self) -> None:
        # Unbuffered, so that a fork copies no half-written request. In a session of its own, so that Ctrl+C in a
        # notebook leaves it running; it ends when its input closes.
        self.process = subprocess.Popen(
            [find_node(), str(SCRIPT)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            start_new_session=True,
        )
        self.has_ended = False
        self._ids = itertools.count()
        self._waiting: dict[int, Future[dict[str, Any]]] = {}
        self._writing = threading.Lock()
        threading.Thread(target=self._read, name="misstep", daemon=True).start()

    def call(self, method: str, params: Any) -> dict[str, Any]:
        assert self.process.stdin is not None
        request_id = next(self._ids)
        unwritten = memoryview(
            to_json({"id": request_id, "method": method, "params": params}) + b"\n"
        )
        answer: Future[dict[str, Any]] = Future()
        with self._writing:
            if self.has_ended:
                raise ChildEnded("Misstep's Node.js process has ended.")
            self._waiting[request_id] = answer
            try:
                while unwritten:
                    unwritten = unwritten[self.process.stdin.write(unwritten) :]
            except BaseException as error:
                # Half a request would spoil the next one. The reader tells all who wait.
                self.process.kill()
                if not isinstance(error, OSError):
                    raise
        return answer.result()

    def close_pipes(self) -> None:
        for pipe in (self.process.stdin, self.process.stdout):
            assert pipe is not None
            pipe.close()

    def _read(self) -> None:
        assert self.process.stdout is not None
        pieces: list[bytes] = []
        try:
            while chunk := self.process.stdout.read(1 << 16):
                *ends, rest = chunk.split(b"\n")
                for end in ends:
                    answer = json.loads(b"".join([*pieces, end]))
                    pieces.clear()
                    self._waiting.pop(answer["id"]).set_result(answer)
                pieces.append(rest)
        finally:
            self.process.kill()
            code = self.process.wait()
            with self._writing:
                self.has_ended = True
                self.close_pipes()
            for waiting in self._waiting.values():
                waiting.set_exception(
                    ChildEnded(f"Misstep's Node.js process ended with code {code}.")
                )


_child: Child | None = None
_starting = threading.Lock()


def current() -> Child:
    global _child
    with _starting:
        if _child is None or _child.has_ended:
            _child = Child()
        return _child


def call(method: str, params: Any) -> Any:
    """A request that was under way when the process died is sent once more, to a new one."""
    try:
        answer = current().call(method, params)
    except ChildEnded as error:
        logging.getLogger("misstep").warning("%s Starting another.", error)
        answer = current().call(method, params)
    if "error" in answer:
        raise (ValueError if answer["isBadInput"] else MisstepError)(answer["error"])
    return answer["result"]


def _forget_after_fork() -> None:
    """The process belongs to the parent, and must see its input close when the parent ends."""
    global _child, _starting
    if _child is not None:
        _child.close_pipes()
    _child, _starting = None, threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_after_fork)
