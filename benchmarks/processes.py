"""Runs `yakkan` as a whole process, and measures it."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

YAKKAN = Path(sys.executable).with_name("yakkan")


@dataclass
class Measured:
    seconds: float
    cpu_seconds: float
    megabytes: float  # The peak over the process and its workers, with shared pages counted once.
    result: dict[str, Any]

    @staticmethod
    def together(runs: Iterable["Measured"]) -> "Measured":
        seconds, cpu, megabytes = zip(
            *((r.seconds, r.cpu_seconds, r.megabytes) for r in runs), strict=True
        )
        return Measured(sum(seconds), sum(cpu), max(megabytes), {})

    def rate(self, count: str) -> float:
        return self.result[count] / self.seconds


def _cpu_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


def yakkan(*arguments: object, memory: bool = False, program: Path = YAKKAN) -> Measured:
    """Watching its memory takes some of the machine, so that is done only when asked for."""
    peak, done = 0, threading.Event()

    def watch(process: psutil.Process) -> None:
        nonlocal peak
        while memory and not done.wait(0.5):
            with suppress(psutil.Error):
                sizes = [p.memory_full_info() for p in (process, *process.children(recursive=True))]
                peak = max(peak, sum(getattr(size, "pss", size.rss) for size in sizes))

    with tempfile.TemporaryFile() as output:
        start, cpu = time.perf_counter(), _cpu_of_children()
        with subprocess.Popen([program, "--json", *map(str, arguments)], stdout=output) as process:
            threading.Thread(target=watch, args=[psutil.Process(process.pid)], daemon=True).start()
        seconds = time.perf_counter() - start
        done.set()
        output.seek(0)
        text = output.read()
    if process.returncode:
        sys.exit(f"yakkan {arguments} failed: {text[-500:].decode(errors='replace')}")
    result = json.loads(text.splitlines()[-1]) if text.startswith(b"{") else {}
    return Measured(seconds, _cpu_of_children() - cpu, peak / 1e6, result)
