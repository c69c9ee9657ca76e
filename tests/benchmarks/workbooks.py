"""Time and peak memory of a full recalculation of each workbook, each in a fresh process.

python tests/benchmarks/workbooks.py [--engine libreoffice] [--repeats N] [BOOK ...]

The time is that of the whole `xlrel calc` command, Python's start and the imports included. Linux and macOS only.
"""

import argparse
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

WORKBOOKS = Path(__file__).parents[2] / "workbooks"
SECONDS, MEGABYTES = 10, 500


def measure(book, engine):
    """Seconds on the clock, seconds of processor time, and the peak megabytes of the largest process."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "xlrel", "calc", str(book), "--engine", engine]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{book.name} failed; see: xlrel calc {book} --engine {engine}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - started, usage.ru_utime + usage.ru_stime, peak_bytes / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("books", metavar="BOOK", nargs="*", type=Path, default=sorted(WORKBOOKS.glob("*.xlsx")))
    parser.add_argument("--engine", default="builtin")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print("| Workbook | Seconds | Processor seconds | Peak MB |\n|---|---|---|---|")
    too_heavy = []
    for book in options.books:
        runs = [measure(book, options.engine) for _ in range(options.repeats)]
        seconds, processor, megabytes = map(statistics.median, zip(*runs, strict=True))
        print(f"| {book.stem} | {seconds:.1f} | {processor:.1f} | {megabytes:.0f} |", flush=True)
        if seconds > SECONDS or megabytes > MEGABYTES:
            too_heavy.append(book.stem)
    if too_heavy:
        sys.exit(f"Over {SECONDS} s or {MEGABYTES} MB: {', '.join(too_heavy)}")


if __name__ == "__main__":
    main()
