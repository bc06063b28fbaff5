"""Answers the simulator's frames for one policy file; src/python/process.ts is the other side."""

from __future__ import annotations

import json
import os
import random
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Mapping
from typing import IO, Any

import numpy as np
from numpy.typing import ArrayLike

from ._opened import OpenedFiles
from ._policy import PolicyFile
from ._wire import Arrays, Header, read_frame, write_frame
from .cell import Floats, decode_cells, encode_grouping

Reply = tuple[Header, dict[str, ArrayLike]]


def _end_all() -> None:
    """Ends this process and those that the policy started: the simulator gave them a process group of their own."""
    if sys.platform != "win32" and os.getpgrp() == os.getsid(0):
        os.killpg(0, signal.SIGKILL)
    os._exit(1)


def _watch(parent: int) -> None:
    """A busy policy reads no pipe, and so would not notice that the simulator was killed."""
    while os.getppid() == parent:
        time.sleep(0.2)
    _end_all()


def _encode_answer(answer: Any) -> tuple[list[Any], dict[str, ArrayLike]]:
    """Its diagnostics and the keys that are not used; and its arrays."""
    if isinstance(answer, (dict, Mapping)):
        parts = dict(answer)
    elif isinstance(answer, tuple) and len(answer) in (2, 3) and np.ndim(answer[0]) > 0:
        parts = {"channels": answer[0], "powers": answer[1], "diagnostics": answer[2] if len(answer) == 3 else None}
    else:
        parts = {"channels": answer}
    channels = parts.pop("channels", None)
    groups = parts.pop("groups", None) if channels is None else None
    if channels is None and groups is None:
        raise ValueError('it returned no channels; return one for each user, or {"groups": a list for each channel}')
    arrays = encode_grouping(channels, groups, parts.pop("powers", None))
    diagnostics = parts.pop("diagnostics", None)
    if diagnostics is not None:
        # As from a TypeScript plug-in, a number that is not finite becomes null.
        diagnostics = json.loads(json.dumps(diagnostics, default=_as_list), parse_constant=lambda _: None)
    return [diagnostics, [str(key) for key in parts]], arrays


def _as_list(value: Any) -> Any:
    if not hasattr(value, "tolist"):
        raise TypeError(f"its diagnostics hold a {type(value).__name__}, which cannot be written as JSON")
    return value.tolist()


def _describe_fault(error: BaseException, file: str) -> Header:
    """The cause, the last line reached in the policy's file, and the place in a module beside it if it lies there."""
    places = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    text = str(error)
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        places.append((error.filename, error.lineno))
        text = error.msg
    folder = os.path.join(os.path.dirname(file), "")
    own = [(path, line) for path, line in places if path.startswith(folder) and "site-packages" not in path]
    lines = [line for path, line in places if path == file]
    if lines or own or not text:
        text = f"{type(error).__name__}: {text}" if text else type(error).__name__
    if own and own[-1][0] != file:
        text += f" (in {own[-1][0][len(folder) :]}:{own[-1][1]})"
    if isinstance(error, ModuleNotFoundError):
        text += f"; this Python is {sys.executable}"
    return {"type": "fault", "message": text, "line": lines[-1] if lines else None}


class _Host:
    def __init__(self, file: str, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self.file = file
        self.incoming = incoming
        self.outgoing = outgoing
        self.lock = threading.Lock()
        self.opened = OpenedFiles()
        #: For each cell, its own load of the file, and its function.
        self.cells: list[tuple[PolicyFile, Callable[..., Any]]] = []
        #: The index of the one whose policy is at work.
        self.busy: int | None = None

    def exchange(self, header: Header, arrays: dict[str, ArrayLike]) -> tuple[Header, Arrays]:
        with self.lock:
            try:
                write_frame(self.outgoing, header, arrays)
                return read_frame(self.incoming)
            except (EOFError, OSError):
                _end_all()
                raise

    def ask(self, header: Header, arrays: dict[str, ArrayLike]) -> tuple[Header, Arrays]:
        reply = self.exchange({**header, "cell": self.busy}, arrays)
        if "refused" in reply[0]:
            raise ValueError(reply[0]["refused"])
        return reply

    def regroup(self, order: Header, numbers: Floats) -> Reply:
        answers: list[Any] = []
        arrays: dict[str, ArrayLike] = {}
        for cell in decode_cells(order, numbers):
            self.busy = cell.index
            policy, regroup = self.cells[cell.index]
            policy.activate()
            cell._ask = self.ask
            try:
                answer, own = _encode_answer(regroup(cell))
            finally:
                cell._ask = None
            for name, array in own.items():
                # A copy, since the cells' policies may all answer with one array of some package's.
                arrays[f"{len(answers)}.{name}"] = np.array(array, dtype=np.float64)
            answers.append(answer)
        return {"answers": answers}, arrays

    def close(self) -> Header:
        """An option that no cell's policy read is most likely misspelt, so the run is not what was asked for."""
        for policy, _ in self.cells:
            policy.close()
        unread = sorted(set.intersection(*(policy.options.unread for policy, _ in self.cells)))
        if unread:
            raise ValueError(f'it never read its option "{unread[0]}"; remove that, or declare its options in OPTIONS')
        return {"opened": self.opened.report()}

    def handle(self, order: Header, arrays: Arrays) -> Reply:
        if order["type"] == "regroup":
            return self.regroup(order, arrays["numbers"])
        if order["type"] == "close":
            return self.close(), {}
        own, legacy, plain = np.random.SeedSequence(order.get("seed", 0)).spawn(3)
        if not self.cells:
            # The global generators too, so that a policy that draws from them still repeats.
            np.random.seed(legacy.generate_state(4))
            random.seed(plain.generate_state(4).tobytes())
        policy = PolicyFile(self.file, self.cells[-1][0] if self.cells else None)
        if order["type"] == "describe":
            return policy.describe(), {}
        rng = np.random.default_rng(own)
        self.cells.append((policy, policy.create(order["options"], rng, order["replication"], len(self.cells))))
        return {}, {}


def serve(file: str, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
    # On Windows, Node's job object ends its children with it.
    if sys.platform != "win32":
        threading.Thread(target=_watch, args=(os.getppid(),), daemon=True).start()
    host = _Host(os.path.realpath(file), incoming, outgoing)
    order, arrays = read_frame(incoming)
    while True:
        try:
            reply = host.handle(order, arrays)
        except BaseException as error:  # noqa: BLE001 - sys.exit() in a policy is a fault too
            reply = {**_describe_fault(error, host.file), "cell": host.busy}, {}
        if order["type"] in ("describe", "close"):
            write_frame(outgoing, *reply)
            return
        order, arrays = host.exchange(*reply)
