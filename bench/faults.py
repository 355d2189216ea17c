#!/usr/bin/env python3
"""Plays seeded schedules of faults against every kind of job, over TLS, and compares the tables with the local run's. Needs root.

usage: faults.py [FIRST_SEED [LAST_SEED]]     (default: 1 100)
The logs of a schedule that fails are kept. IONWEAVE_AT_ONCE schedules run side by side (4).
"""
import json
import os
import resource
import shutil
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

from fault_jobs import Job, every_kind, make_certificates
from fault_schedule import Outcome, Schedule
from harness import new_folder, program, show
from testbed import Failure, isolated, require_namespaces


def play_inside(seed: str, job: str, folder: str) -> None:
    schedule = Schedule(int(seed), Job(Path(job)), Path(folder))
    try:
        schedule.play()
    except Failure as failure:
        schedule.outcome.failure = str(failure)
    schedule.bed.close()
    print(json.dumps(asdict(schedule.outcome)))


def play(seed: int, job: Job) -> Outcome:
    folder = tempfile.mkdtemp(prefix=f"ionweave-faults-{seed}-")
    ended = isolated(seed, job.folder, folder)
    outcome = Outcome(0, failure=ended.stderr or "The driver died.") if ended.returncode else Outcome(**json.loads(ended.stdout))
    faults = ", ".join(f"{kind} at {stored}" for kind, stored in outcome.faults)
    verdict = f"FAILED: {outcome.failure} See {folder}" if outcome.failure else "same tables"
    print(f"seed {seed}, {job.folder.name}, {outcome.tasks} tasks: {faults}; samplers lost {outcome.samplers_lost}: {verdict}", flush=True)
    if not outcome.failure:
        shutil.rmtree(folder)
    return outcome


def main(first: int = 1, last: int = 0) -> None:
    require_namespaces()
    os.environ["IONWEAVE"] = program()
    folder = new_folder()
    make_certificates(folder)
    jobs = every_kind(folder)
    seeds = range(first, (last or (first if sys.argv[1:] else 100)) + 1)
    with ThreadPoolExecutor(int(os.environ.get("IONWEAVE_AT_ONCE", "4"))) as pool:
        outcomes = list(pool.map(lambda seed: play(seed, jobs[seed % len(jobs)]), seeds))

    dropped = [packets for outcome in outcomes for packets in outcome.dropped_packets]
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    show("faults", dict(sorted(Counter(kind for outcome in outcomes for kind, _ in outcome.faults).items())))
    show("effects", {"link_faults": len(dropped), "that_dropped_packets": sum(packets > 0 for packets in dropped),
                     "samplers_lost": sum(outcome.samplers_lost for outcome in outcomes),
                     "cpu_minutes": (usage.ru_utime + usage.ru_stime) / 60})
    passed = sum(not outcome.failure for outcome in outcomes)
    print(f"{passed} of {len(outcomes)} schedules ended with the local run's tables, with every fault mid-job.")
    sys.exit(passed < len(outcomes))


if __name__ == "__main__":
    if sys.argv[1:2] == ["inside"]:
        play_inside(*sys.argv[2:])
    elif len(sys.argv) <= 3 and all(argument.isdigit() for argument in sys.argv[1:]):
        main(*map(int, sys.argv[1:]))
    else:
        sys.exit(__doc__)
