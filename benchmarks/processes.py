"""Runs `yakkan` as a whole process, and measures it."""

import json
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

YAKKAN = Path(sys.executable).with_name("yakkan")


@dataclass
class Measured:
    seconds: float
    megabytes: float  # The peak over the process and its workers, with shared pages counted once.
    result: dict[str, Any]

    def rate(self, count: str) -> float:
        return self.result[count] / self.seconds


def yakkan(*arguments: object, memory: bool = False) -> Measured:
    """Watching its memory takes some of the machine, so that is done only when asked for."""
    peak, done = 0, threading.Event()

    def watch(process: psutil.Process) -> None:
        nonlocal peak
        while memory and not done.wait(0.5):
            with suppress(psutil.Error):
                sizes = [p.memory_full_info() for p in (process, *process.children(recursive=True))]
                peak = max(peak, sum(getattr(size, "pss", size.rss) for size in sizes))

    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        with subprocess.Popen([YAKKAN, "--json", *map(str, arguments)], stdout=output) as process:
            threading.Thread(target=watch, args=[psutil.Process(process.pid)], daemon=True).start()
        seconds = time.perf_counter() - start
        done.set()
        output.seek(0)
        text = output.read()
    if process.returncode:
        sys.exit(f"yakkan {arguments} failed: {text[-500:].decode(errors='replace')}")
    result = json.loads(text.splitlines()[-1]) if text.startswith(b"{") else {}
    return Measured(seconds, peak / 1e6, result)
