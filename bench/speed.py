#!/usr/bin/env python3
"""Times whole runs of the published program against their targets. Prints medians, and exits with 1 on a miss.

usage: speed.py [REPEATS]
"""
import os
import subprocess
import sys
import time
from statistics import median

from harness import DATA, new_folder, program, record, show, standards_job

JOBS = {
    "std1 negative, db-1000": (standards_job("std1", "negative"), 2, 1000),
    "liver positive, HMDB": (["annotate", DATA / "samples/liver-positive.csv", "--polarity", "positive", "--db", DATA / "libraries/hmdb.tsv.gz"], 10, 1000),
}


def measure(job: list[object], seed: int) -> tuple[float, float, float, bool]:
    """Wall seconds, CPU seconds, peak megabytes, and whether every chain converged."""
    out, command = new_folder(), program()
    start = time.perf_counter()
    process = subprocess.Popen([command, *map(str, job), "--seed", str(seed), "--out", out], stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        sys.exit(f"{job} failed")
    return seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000, record(out)["converged"]


if __name__ == "__main__":
    missed = False
    for name, (arguments, max_seconds, max_megabytes) in JOBS.items():
        # Each repeat has its own seed, because the seed decides how far chains are extended.
        wall, cpu, megabytes, converged = zip(*(measure(arguments, seed + 1) for seed in range(int(sys.argv[1]) if sys.argv[1:] else 5)))
        met = median(wall) <= max_seconds and median(megabytes) <= max_megabytes
        missed |= not met
        show(name, {"seconds": median(wall), "slowest": max(wall), "cpu_seconds": median(cpu), "megabytes": round(median(megabytes)),
                    "converged": f"{sum(converged)}/{len(converged)}", "target": f"{max_seconds} s {'met' if met else 'MISSED'}"})
    sys.exit(missed)
