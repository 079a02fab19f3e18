"""Time and peak memory of `yakkan import readings`.

    yakkan --db big.db simulate --supply-points 1000000 --months 3
    python benchmarks/imports.py big.db

It imports a shuffled CP932 file of this month's readings, so the ledger is changed. Only the import
is measured, as a process of its own. Needs Linux or macOS.
"""

import argparse
import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from pathlib import Path

from yakkan.domain.batches import batches
from yakkan.projections import supply_points

YAKKAN = str(Path(sys.executable).with_name("yakkan"))


def write_readings(ledger: Path, file: Path) -> int:
    """One for each meter in use, dated today."""
    from yakkan.application import Ledger

    rows: list[tuple[str, date, object]] = []
    with Ledger.open(ledger) as opened, opened.runtime.reading() as reader:
        supplied = supply_points.VIEW.where(reader.tx, supply_points.VIEW.c.customer.is_not(None))
        for batch in batches((row.key for row in supplied), 500):
            reader.load(batch)
            for site in filter(None, map(reader.site_at, batch)):
                last = [mark.dial for mark in site.point.marks() if mark.dial is not None][-1]
                full = 10 ** (site.point.registration.meter_digits or 10)
                rows.append((site.point.id, reader.today, (last + 20) % full))
            reader.forget()
    random.Random(1).shuffle(rows)
    with file.open("w", encoding="cp932", newline="") as out:
        csv.writer(out).writerows([("供給地点特定番号", "検針日", "指示数"), *rows])
    return len(rows)


def timed_import(ledger: Path, file: Path) -> dict[str, object]:
    started = time.perf_counter()
    command = [YAKKAN, "--db", ledger, "--json", "import", "readings", file]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        result = json.loads(process.stdout.read())
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, result
    cpu = usage.ru_utime + usage.ru_stime
    return {
        "imported": result["imported"],
        "unchanged": result["unchanged"],
        "seconds": round(time.perf_counter() - started, 1),
        "cpu_seconds": round(cpu, 1),
        "rows_per_cpu_second": round((result["imported"] + result["unchanged"]) / cpu),
        "peak_mb": usage.ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ledgers", type=Path, nargs="+")
    for ledger in parser.parse_args().ledgers:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "readings.csv"
            with ProcessPoolExecutor(1) as apart:  # A child's peak memory starts from its parent's.
                rows = apart.submit(write_readings, ledger, file).result()
            print(json.dumps({"rows": rows} | timed_import(ledger, file)), flush=True)


if __name__ == "__main__":
    main()
