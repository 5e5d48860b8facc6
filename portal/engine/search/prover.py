"""The handle on the ILP's process. A process, because only killing it stops HiGHS on time."""

import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from threading import Thread
from typing import BinaryIO

from portal.engine.findings import Finding, Found
from portal.engine.problem import Problem


class Prover:
    def __init__(self, problem: Problem, seed: int) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._requests: SimpleQueue[bytes] = SimpleQueue()
        self._findings: SimpleQueue[Finding | None] = SimpleQueue()
        self._threads: list[Thread] = []
        self._task = replace(problem, rules=dict(problem.rules)), seed
        self.is_starting, self.has_ended = True, False

    def start(self) -> None:
        """Once is enough. The process builds its program, and then waits for the first offer."""
        if self._process:
            return
        self._process = process = subprocess.Popen(
            [sys.executable, "-P", "-m", "portal.engine.ilp.process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ
            | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)), "OMP_NUM_THREADS": "1"},
            # Ctrl-C is for the caller to answer.
            process_group=0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._threads = [
            Thread(target=self._write, args=(process.stdin,), daemon=True),
            Thread(target=self._read, args=(process.stdout,), daemon=True),
        ]
        for thread in self._threads:
            thread.start()
        self._requests.put(pickle.dumps(self._task))

    def _write(self, pipe: BinaryIO) -> None:
        with suppress(OSError), pipe:
            while request := self._requests.get():
                pipe.write(request)
                pipe.flush()

    def _read(self, pipe: BinaryIO) -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
            while True:
                self._findings.put(pickle.load(pipe))
                self.is_starting = False
        self._findings.put(None)
        self.is_starting = False

    def offer(self, found: Found | None) -> None:
        """The first offer starts the proof; later ones spare it a search for what is already known."""
        self._requests.put(pickle.dumps(found))

    def findings(self) -> Iterator[Finding]:
        with suppress(Empty):
            while finding := self._findings.get_nowait():
                yield finding
            self.has_ended = True

    def close(self) -> None:
        if not self._process:
            return
        self._process.kill()
        self._requests.put(b"")
        self._process.wait()
        for thread in self._threads:
            thread.join()
